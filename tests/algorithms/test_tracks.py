"""What a method may see of a problem, and the methods that need more than its cost."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from algorithms.landscapes import run, sphere
from scipy import optimize
from sweeps import stored

from pvbench import Bounds, Curve, CurveSet, InputError, OptimiserError, Problem, algorithms, load_dataset, run_trial
from pvbench.adapters import Matlab
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of

NEAR_BEST = np.array([0.76, 3e-7, 1.48, 0.036, 54])
TWO_CURVES = CurveSet([load_dataset("rtc_france"), Curve([0, 0.3, 0.5], [0.7, 0.69, 0.5], cells=1, temperature=50)])


def own_diode(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    u = v + i * resistance_series
    return photocurrent - saturation_current * np.expm1(u / (ideality * vt)) - u / resistance_shunt - i


@pytest.mark.parametrize("model", ["single_diode", own_diode])
def test_the_errors_are_those_of_pvlib_and_of_the_equation(model):
    curve, (iph, i0, n, rs, rsh) = load_dataset("rtc_france"), NEAR_BEST
    elements = iph, i0, rs, rsh, n * thermal_voltage(33)
    expected = {
        "residual_rmse": own_diode(curve.voltage, curve.current, thermal_voltage(33), *NEAR_BEST),
        "current_rmse": pvlib.pvsystem.i_from_v(curve.voltage, *elements) - curve.current,
        "voltage_rmse": pvlib.pvsystem.v_from_i(curve.current, *elements) - curve.voltage,
    }
    for objective, errors in expected.items():
        search = start_search(Problem(model=model, objective=objective), 1)
        assert search.errors(NEAR_BEST) == pytest.approx(errors, abs=1e-10)


@pytest.mark.parametrize("objective", ["residual_rmse", "current_rmse", "voltage_rmse"])
@pytest.mark.parametrize(("dataset", "model", "count"), [("pwp201", "triple_diode", 25), (TWO_CURVES, own_diode, 29)])
def test_their_root_mean_square_is_the_cost_and_each_point_costs_one_evaluation(dataset, model, count, objective):
    search = start_search(Problem(dataset, model=model, objective=objective, bounds="derived"), 100)
    points = np.random.default_rng(0).uniform(search.lower, search.upper, (20, search.dimension))
    points[0] = search.upper + 1
    costs = search.evaluate(points)
    assert outcome_of(search).track == "cost"
    errors = search.errors(points)
    assert errors.shape == (20, count) and np.isposinf(errors[0]).all()
    assert np.sqrt(np.mean(errors**2, axis=1)) == pytest.approx(costs, rel=1e-12)
    assert search.remaining == 60 and outcome_of(search).track == "errors"


class Uses:
    def __init__(self, what):
        self.what = what

    def minimize(self, search, rng):
        if self.what == "errors":
            search.errors(search.upper)
        is_last_run = rng.bit_generator.seed_seq.spawn_key == (1,)
        limits = search.problem.limits if self.what == "model" and is_last_run else None
        search.evaluate(search.point_of({name: max(ends) for name, ends in limits.items()}) if limits else search.upper)


@pytest.mark.parametrize("what", ["cost", "errors", "model"])
def test_a_trial_has_the_track_of_the_run_that_saw_most(what):
    assert run_trial(Problem(bounds="derived"), Uses(what), runs=2, budget=9, workers=1).track == what


def test_an_objective_that_is_no_root_mean_square_says_so(cli):
    with pytest.raises(OptimiserError, match="not a root mean square"):
        run_trial(Problem(objective="current_mae"), Uses("errors"), runs=1, workers=1)
    with pytest.raises(InputError, match="fits only one to three diodes"):
        run_trial(Problem(model=own_diode), algorithms.VariableProjection())
    done = cli("run", "algorithm=levenberg_marquardt", "objective=nsse")
    assert done.status == 2 and "not a root mean square" in done.err
    done = cli("run", "-m", "algorithm=glob(l*)", "objective=nsse", "--dry-run")
    assert done.status == 0 and "left out" in done.err and done.out.count("runs:") == 1


def test_the_store_keeps_the_track_and_a_report_warns_of_a_mixture(cli):
    cli("run", "-m", "algorithm=de,levenberg_marquardt", "runs=2", "budget=2000", "stop_gap=1e-3")
    by_cost, by_errors = stored()
    assert (by_cost.track, by_errors.track) == ("cost", "errors")
    assert (by_errors.values <= 1.001 * 9.860219e-4).all() and (by_errors.runs["evaluations"] < 2000).all()
    assert by_errors.runs["evaluations"].tolist() == by_errors.traces.groupby("seed")["evaluations"].max().tolist()
    warnings = cli("report", "--figures", 0).err
    assert "levenberg_marquardt saw the errors" in warnings and "Runs stopped within 0.001" in warnings
    assert set(pd.read_csv("report/default/summary.csv")["track"]) == {"cost", "errors"}


@pytest.mark.parametrize("objective", ["residual_rmse", "current_rmse"])
@pytest.mark.parametrize(
    ("dataset", "model", "limits"),
    [
        ("rtc_france", "single_diode", {}),
        ("pwp201", own_diode, {}),
        ("rtc_france", "single_diode", {"resistance_shunt": (1, 30), "ideality": (1.5, 2)}),
        ("rtc_france", "double_diode", {"ideality_1": (1, 1.5), "ideality_2": (1.5, 2)}),
    ],
)
def test_levenberg_marquardt_ends_where_scipys_least_squares_does(dataset, model, limits, objective):
    problem = Problem(dataset, model=model, objective=objective, bounds=Bounds(limits=limits, coordinates="log"))
    rng, theirs = np.random.default_rng(0), start_search(problem, 10**6)
    for start in rng.uniform(0.3, 0.9, (3, theirs.dimension)):
        optimize.least_squares(theirs.errors, start, bounds=(0, 1), ftol=1e-14, xtol=1e-14, gtol=1e-14, max_nfev=600)
    ours = run_trial(problem, algorithms.LevenbergMarquardt(), runs=3, budget=20_000, workers=1)
    # With two diodes, a run may find only the minimum in which one of them has no current.
    reached = ours.values.min() if model == "double_diode" else ours.values
    assert reached == pytest.approx(outcome_of(theirs).trace[-1, 1], rel=1e-6)
    assert ours.runs["evaluations"].eq(20_000).all() and not ours.runs["outside_limits"].any()


@pytest.mark.parametrize("optimiser", [algorithms.VariableProjection(starts=20), algorithms.ReferenceFitter()])
@pytest.mark.parametrize("coordinates", ["raw", "log"])
def test_the_model_track_reaches_the_published_optimum_of_two_diodes(optimiser, coordinates):
    problem = Problem(model="double_diode", bounds=Bounds(coordinates=coordinates))
    trial = run_trial(problem, optimiser, runs=1, workers=1)
    assert trial.values == pytest.approx(9.824849e-4, rel=1e-6) and trial.track == "model"


def test_nelder_mead_takes_scipys_steps():
    ours = run(algorithms.NelderMead(step=0.01), sphere, budget=150, dimension=3, seed=1)
    seen = []

    def cost(x):
        seen.append(x.copy())
        return np.sum((x - 2.5 * np.cos(np.arange(1, 4))) ** 2)

    options = {"initial_simplex": ours.points[:4], "maxfev": 150, "xatol": 0, "fatol": 0}
    optimize.minimize(cost, ours.points[0], method="Nelder-Mead", bounds=[(-4, 6)] * 3, options=options)
    assert ours.points == pytest.approx(np.array(seen[:150]), abs=1e-9)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="GNU Octave is not installed")
def test_a_matlab_program_gets_the_errors_as_a_second_result(tmp_path):
    program = """function newton(lb, ub, dim, fobj)
      x = lb + [0.75 0.3 0.48 0.07 0.5](1:dim) .* (ub - lb);
      for step = 1:12
        [cost, errors] = fobj(x);
        assert(abs(cost - fobj(x)) < 1e-12 * cost);
        [~, moved] = fobj(x + full(diag(1e-8 * (ub - lb))));
        x = min(max(x - ((moved - errors)' \\ errors')' .* (1e-8 * (ub - lb)), lb), ub);
      end
    end"""
    Path(tmp_path, "newton.m").write_text(program)
    trial = run_trial(Problem(), Matlab(tmp_path / "newton.m"), runs=1, budget=80, workers=1)
    assert trial.track == "errors" and trial.values == pytest.approx(9.860219e-4, rel=1e-6)

    # Octave cannot add a row to a diagonal matrix. Scalar limits avoid that error, but then the program is misrun.
    Path(tmp_path, "newton.m").write_text(program.replace("full(", "("))
    with pytest.raises(OptimiserError, match="1x5, op2 is 5x5"):
        run_trial(Problem(), Matlab(tmp_path / "newton.m"), runs=1, budget=80, workers=1)
