"""Models and objectives that are plain functions, against the bundled kernels, pvlib and SciPy."""

import logging
import math
import pickle
from functools import partial

import numpy as np
import pytest
from pvlib import singlediode
from scipy import special

from pvbench import Bounds, Curve, CurveSet, InputError, OptimiserError, Problem, algorithms, load_dataset, run_trial
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import model_of, objective_of, start_search
from pvbench.usercode.function import PlainFunction

CURVE_OBJECTIVES = ("residual_rmse", "current_rmse", "current_mae", "nsse", "voltage_rmse")
NAMES = ("photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt")
RTC = dict(zip(NAMES, (0.7607755, 3.23021e-7, 1.481185, 0.03637709, 53.71853), strict=True))


def diode_current(junction, saturation, nNsVth):
    return saturation * (np.exp(junction / nNsVth) - 1)


def compiled(v, i, vt, photocurrent, saturation_current, ideality, *, resistance_series, resistance_shunt):
    u = v + i * resistance_series
    return photocurrent - diode_current(u, saturation_current, ideality * vt) - u / resistance_shunt - i


def on_arrays(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    """Numba does not know SciPy. The sign is the other way round."""
    u = v + i * resistance_series
    return i + saturation_current * special.expm1(u / (ideality * vt)) + u / resistance_shunt - photocurrent


def wrong_on_arrays(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    """Given arrays, it raises nothing and returns the right shape, but sums over the points."""
    u = v + i * resistance_series
    return photocurrent - np.sum([saturation_current * special.expm1(u / (ideality * vt)), u / resistance_shunt]) - i


def costs(problem, count):
    search = start_search(problem, count)
    return search.evaluate(np.random.default_rng(1).uniform(search.lower, search.upper, (count, search.dimension)))


@pytest.mark.parametrize("objective", CURVE_OBJECTIVES)
@pytest.mark.parametrize("bounds", ["literature", "derived"])
@pytest.mark.parametrize(("model", "count"), [(compiled, 2000), (on_arrays, 30), (wrong_on_arrays, 3)])
def test_the_diode_equation_costs_what_the_bundled_model_does(model, count, bounds, objective):
    own, bundled = (Problem("pwp201", model=m, objective=objective, bounds=bounds) for m in (model, "single_diode"))
    assert model_of(own).compiled == (model is compiled) and own.limits == bundled.limits
    assert costs(own, count) == pytest.approx(costs(bundled, count), rel=1e-9)


def test_an_equation_gives_the_circuits_curve_and_key_points():
    (own,), (circuit,) = Problem(model=compiled).circuits(RTC), Problem().circuits(RTC)
    voltage, current = np.linspace(-5, 1.5, 14).reshape(2, 7), np.linspace(-3, 2, 9)
    assert own.current(voltage) == pytest.approx(circuit.current(voltage), rel=1e-12)
    assert own.voltage(current) == pytest.approx(circuit.voltage(current), rel=1e-11)
    assert own.residual(voltage, 0.3) == pytest.approx(circuit.residual(voltage, 0.3), rel=1e-12)
    assert vars(own.key_points()) == pytest.approx(vars(circuit.key_points()), rel=1e-7)


def test_an_equation_need_not_be_a_circuit_and_may_be_undefined_at_the_data():
    def ellipse(voltage, current, thermal_voltage, isc, voc):
        return math.sqrt(isc**2 - current**2) - isc * voltage / voc

    voltage = np.linspace(0.1, 0.9, 9)
    curve = Curve(voltage, 2 * np.sqrt(1 - voltage**2), cells=1, temperature=25)
    problem = Problem(
        curve, model=ellipse, objective="current_rmse", bounds=Bounds(limits={"isc": (1, 3), "voc": (0.5, 2)})
    )
    best = run_trial(problem, algorithms.DE(), runs=1, budget=4000).best
    assert (best["isc"], best["voc"]) == pytest.approx((2, 1), rel=1e-4)
    assert problem.cost({"isc": 2, "voc": 0.8}) == math.inf  # no root above 0.8 V


@pytest.mark.parametrize("seed", range(5))
def test_bishop_agrees_with_pvlib(seed):
    rng = np.random.default_rng(seed)
    extra = {"d2mutau": rng.uniform(0, 2), "NsVbi": rng.uniform(24, 40), "breakdown_factor": rng.uniform(0, 0.1)}
    extra |= {"breakdown_voltage": rng.uniform(-60, -30), "breakdown_exp": rng.uniform(2, 5)}
    parameters = dict(zip(NAMES, (1.03, 3.5e-6, 1.35, 1.2, 300), strict=True)) | extra
    elements = (1.03, 3.5e-6, 1.2, 300, 1.35 * thermal_voltage(45, 36))
    current, voltage, _ = singlediode.bishop88(
        np.linspace(0.9 * extra["breakdown_voltage"], 18, 40), *elements, **extra
    )

    for objective in ("residual_rmse", "current_rmse", "voltage_rmse"):
        exact = Problem(Curve(voltage, current, cells=36, temperature=45), model="bishop", objective=objective)
        assert exact.cost(parameters) < 1e-11 * np.abs(current).max()
    # From far-off starting values, since this curve has no reverse bias.
    (solved,) = Problem("pwp201", model="bishop").circuits(parameters)
    assert solved.current(voltage) == pytest.approx(current, rel=1e-10)
    assert solved.voltage(current) == pytest.approx(voltage, rel=1e-10)
    # The maximum of pvlib's own curve. With breakdown, its bishop88_mpp stops slightly short of that.
    fine = np.array(singlediode.bishop88(np.linspace(10, 16, 600_001), *elements, **extra))
    imp, vmp, pmp = fine[:, fine[2].argmax()]
    points = solved.key_points()
    assert (points.imp, points.vmp, points.pmp) == pytest.approx((imp, vmp, pmp), rel=1e-6)


def test_bishop_fits_at_least_as_well_as_the_diode_that_it_contains():
    trial = run_trial(Problem(model="bishop"), algorithms.LSHADE(), runs=2, budget=100_000)
    assert trial.values.min() <= 9.8603e-4 and trial.target.best_value is None and not trial.setup.own_code


def test_voltage_rmse_agrees_with_pvlib():
    curve, (iph, i0, n, rs, rsh) = load_dataset("rtc_france"), RTC.values()
    solved = singlediode.bishop88_v_from_i(curve.current, iph, i0, rs, rsh, n * thermal_voltage(33))
    expected = np.sqrt(np.mean((solved - curve.voltage) ** 2))
    assert Problem(objective="voltage_rmse").cost(RTC) == pytest.approx(expected, rel=1e-6)


def power_mean(measured, fitted, power=1.0):
    measured -= fitted  # It may change what it is given.
    return np.mean(np.abs(measured) ** power) ** (1 / power)


@pytest.mark.parametrize(
    ("loss", "is_compiled", "bundled"),
    [
        (power_mean, True, "current_mae"),
        (partial(power_mean, power=2.0), True, "current_rmse"),
        (lambda measured, fitted: special.cbrt(np.abs(measured - fitted).mean() ** 3), False, "current_mae"),
    ],
)
def test_an_objective_gets_the_points_of_all_curves(loss, is_compiled, bundled):
    curves = CurveSet([load_dataset("rtc_france"), Curve([0, 0.3, 0.5], [0.7, 0.69, 0.5], cells=1, temperature=50)])
    for dataset, model in ((curves, compiled), ("pwp201", "double_diode")):
        own, expected = (Problem(dataset, model=model, objective=each) for each in (loss, bundled))
        assert objective_of(own).compiled == is_compiled
        assert costs(pickle.loads(pickle.dumps(own)), 20) == pytest.approx(costs(expected, 20), rel=1e-12)


def test_running_in_python_is_said_once(caplog):
    def own(measured, fitted):
        return special.erf(measured - fitted).std()

    with caplog.at_level(logging.WARNING, "pvbench"):
        for dataset in ("rtc_france", "pwp201"):
            run_trial(Problem(dataset, objective=own), algorithms.DE(), runs=2, budget=20, workers=1)
    assert caplog.text.count("the objective own, so it runs in Python") == 1


def test_a_function_named_like_a_bundled_part_gets_no_proof():
    def residual_rmse(measured, fitted):
        return np.abs(measured - fitted).max()

    trial = run_trial(Problem(objective=residual_rmse), algorithms.DE(), runs=1, budget=20)
    assert trial.target.best_value is trial.target.lower_bound is None


def test_diodes_of_an_equation_are_not_renumbered():
    def unlike(v, i, vt, ideality_1, ideality_2):
        return ideality_1 - 1.2 - v * ideality_2 - i

    best = run_trial(Problem(model=unlike), algorithms.DE(), runs=1, budget=2000).best
    assert best["ideality_1"] > best["ideality_2"] and best["residual_rmse"] == pytest.approx(best["value"])


def picky(v, i, vt, photocurrent):
    if photocurrent > 0.9:
        raise ValueError("too bright")
    return photocurrent - i


def picky_in_python(v, i, vt, photocurrent):
    return special.cbrt(picky(v, i, vt, photocurrent) ** 3)


@pytest.mark.parametrize("model", [picky, picky_in_python])
def test_an_error_during_a_run_points_at_the_users_line(model):
    problem, line = Problem(model=model), r'raised ValueError: too bright\n.*, in picky\n +raise ValueError\("too'
    assert model_of(problem).compiled == (model is picky)
    with pytest.raises(OptimiserError, match=f"The model {model.__name__} {line}"):
        run_trial(problem, algorithms.DE(), runs=2, budget=500, workers=1)
    for compute in (problem.cost, lambda parameters: problem.circuits(parameters)[0].current(0.1)):
        with pytest.raises(InputError, match=line):
            compute({"photocurrent": 0.95})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": lambda v, i, vt: 0}, r"<lambda> must take \(voltage, current, thermal_voltage\).*\(v, i, vt\)"),
        ({"model": lambda current, voltage, thermal_voltage, a: 0}, "must take"),
        ({"model": lambda v, i, photocurrent, ideality: 0}, "must take"),
        ({"model": lambda v, i, vt, *others: 0}, "must take"),
        ({"model": lambda v, i, vt, seed: 0}, "cannot have a parameter 'seed'"),
        ({"model": lambda v, i, vt, leak: 0}, r"no limits for leak of the model <lambda>.*Bounds\(limits="),
        ({"model": lambda v, i, vt, ideality: ideality + i**2}, "<lambda> has no root"),
        ({"model": lambda v, i, vt, ideality: ideality - v}, "has no root"),
        ({"model": lambda v, i, vt, ideality: 1 / (i - ideality)}, "has no root"),
        ({"model": lambda v, i, vt, ideality: 1.0 if i > ideality else -1.0}, "has no root"),
        ({"model": lambda v, i, vt, ideality: None}, "must return one number, not None"),
        ({"model": lambda v, i, vt, ideality: 1 / 0}, "ZeroDivisionError.*\n.*test_equations.py"),
        ({"model": partial(picky, photocurrent=1)}, "give it equal limits"),
        ({"model": compiled, "objective": "six_equation_cost"}, "scores only circuits"),
        ({"objective": lambda errors: 0}, r"must take \(measured, fitted\)"),
        ({"objective": lambda measured, fitted, width: 0}, "Give width a value"),
        ({"objective": partial(power_mean, powr=2)}, "Did you mean power"),
        ({"objective": lambda measured, fitted: measured - fitted}, r"not an array of shape \(26,\)"),
        ({"objective": lambda measured, fitted: measured[26]}, "IndexError"),
        ({"objective": lambda measured, fitted: -math.inf}, "has no minimum"),
        ({"dataset": lambda: [1, 2]}, "must return a pvbench.Curve"),
        ({"dataset": lambda: {}["x"]}, "KeyError.*\n.*test_equations.py"),
        ({"dataset": lambda path: None}, r"needs path=\.\.\."),
        ({"bounds": lambda: {}}, r"must take \(dataset\)"),
        ({"bounds": lambda dataset: {"ideality": (2, 1)}}, "crossed"),
    ],
)
def test_an_unusable_function_is_refused_with_its_name_and_the_cause(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**arguments)


def test_a_functions_hash_follows_what_it_computes_and_nothing_else():
    def hash_of(source):
        exec(source, namespace := {"__name__": "unsaved"})
        return PlainFunction(namespace["own"]).snapshot.hash

    source = (
        "import numpy as np\nGAIN = np.ones(2000)\ndef half(x): return x / 2\ndef own(x, y=1): return half(x) * GAIN[y]"
    )
    same = ["\n\n# A comment.\n" + source + "\ndef other(): pass", source.replace("y=1):", 'y=1):\n "Docs."\n')]
    edits = [("x / 2", "x / 3"), ("x / 2", "x // 2"), ("y=1", "y=2"), ("def half", "GAIN[1000] = 2\ndef half")]
    assert {hash_of(each) for each in same} == {hash_of(source)}
    assert len({hash_of(source), *(hash_of(source.replace(*edit)) for edit in edits)}) == 1 + len(edits)
