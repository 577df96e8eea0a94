import itertools
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy.optimize import least_squares

from pvbench import Bounds, Circuit, Curve, Problem, certify
from pvbench.fitting.curve.reference import best_fit
from pvbench.fitting.proof import bound, branching, residual, slopes, solved
from pvbench.fitting.proof.relaxation import relax
from pvbench.physics.constants import thermal_voltage

MODELS = ("single_diode", "double_diode", "triple_diode")


OBJECTIVES = ("residual_rmse", "current_rmse")


@pytest.mark.parametrize(
    ("dataset", "model", "objective", "best", "gap"),
    [
        ("rtc_france", "single_diode", "residual_rmse", 9.860218779e-4, 1e-4),
        ("pwp201", "single_diode", "residual_rmse", 2.425074868e-3, 1e-4),
        ("rtc_france", "double_diode", "residual_rmse", 9.824848761e-4, 1e-4),
        ("rtc_france", "triple_diode", "residual_rmse", 9.824848761e-4, 1e-2),
        ("rtc_france", "single_diode", "current_rmse", 7.730062690e-4, 1e-5),
        ("pwp201", "single_diode", "current_rmse", 2.052960641e-3, 1e-5),
        ("rtc_france", "double_diode", "current_rmse", 7.419370501e-4, 1e-4),
        ("pwp201", "triple_diode", "current_rmse", 2.052960641e-3, 1e-2),
    ],
)
def test_closes_the_classic_curves(dataset, model, objective, best, gap):
    certificate = certify(Problem(dataset, model=model, objective=objective), gap=gap)
    assert certificate.best_value == pytest.approx(best, rel=1e-9)
    assert best * (1 - gap) <= certificate.lower_bound <= best
    assert not certificate.note


def random_problem(seed, noise=3e-3, objective="residual_rmse"):
    """A random device, and a random box that may or may not hold it."""
    rng = np.random.default_rng(seed)
    cells, isc, ideality = rng.choice([1, 36]), 10 ** rng.uniform(-2, 1), rng.uniform(1, 2)
    voc, nNsVth = cells * rng.uniform(0.5, 0.8), ideality * thermal_voltage(25, cells)
    truth = {
        "photocurrent": isc,
        "saturation_current": isc * np.exp(-voc / nNsVth),
        "resistance_series": voc / isc * rng.uniform(0.01, 0.15),
        "resistance_shunt": voc / isc * 10 ** rng.uniform(1, 3),
    }
    voltage = np.sort(rng.uniform(-0.2, 1.05, rng.integers(12, 30))) * voc
    current = Circuit(**truth, nNsVth=nNsVth).current(voltage) + rng.normal(0, noise * isc, voltage.size)
    limits = {"ideality": sorted(rng.uniform(0.7, 2.5, 2)) if noise else (1, 2)}
    for name, value in truth.items():
        limits[name] = (value * rng.choice([0, 0.5, 1.02] if noise else [0]), value * rng.uniform(1.05, 4))
    curve = Curve(voltage, current, cells=cells, temperature=25)
    return Problem(curve, model=MODELS[seed % 3], objective=objective, bounds=Bounds(limits=limits))


def independent_optimum(problem):
    """The least RMSE that SciPy finds from several starts, on residuals written out here."""
    curve, (lower, upper) = problem.dataset, np.array(list(problem.limits.values())).T

    def residuals(unit):
        iph, *diodes, rs, rsh = lower + unit * (upper - lower)
        pairs = [(i0, n * thermal_voltage(25, curve.cells)) for i0, n in zip(diodes[::2], diodes[1::2], strict=True)]

        def imbalance(current):
            u = curve.voltage + rs * current
            return iph - sum(i0 * np.expm1(u / a) for i0, a in pairs) - u / rsh - current

        if problem.objective == "residual_rmse":
            return imbalance(curve.current) / curve.current.max()
        current = curve.current.copy()
        for _ in range(500):  # Newton's method, which converges on a concave function
            slope = 1 + rs * (1 / rsh + sum(i0 / a * np.exp((curve.voltage + rs * current) / a) for i0, a in pairs))
            current += (step := imbalance(current) / slope)
            if np.abs(step).max() < 1e-12 * np.abs(current).max():
                break
        return (current - curve.current) / curve.current.max()

    starts = np.random.default_rng(0).uniform(0.05, 0.95, (4, lower.size))
    fits = [least_squares(residuals, start, bounds=(1e-12, 1), max_nfev=100) for start in starts]
    return min(np.sqrt(np.mean(fit.fun**2)) for fit in fits) * curve.current.max()


def assert_sound(problem):
    """Told of a worse point than exists, the proof must still not rise above the real optimum."""
    found = min(independent_optimum(problem), problem.cost(best_fit(problem)))
    effort = {"objective": problem.objective, "gap": 1e-3, "regions": 80}
    worse = {"residual_rmse": 1.5, "current_rmse": 1.05}[problem.objective]  # A high ceiling blurs the slopes.
    proof = branching.prove(problem.dataset, problem.limits, worse * found, **effort)
    assert proof.lower_bound <= found
    return proof.lower_bound / found


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_never_exceeds_what_an_optimiser_finds(monkeypatch, objective):
    monkeypatch.setattr(branching, "_MOST_CELLS", 128)  # quicker, and coarse grids are the harder test
    ratios = [assert_sound(random_problem(seed, objective=objective)) for seed in range(18)]
    # So that the check above has teeth. Half of the boxes allow only a poor fit, where the slopes stay uncertain.
    assert sum(ratio > 0.99 for ratio in ratios) >= {"residual_rmse": 10, "current_rmse": 4}[objective]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_an_inflated_bound_is_caught(monkeypatch, objective):
    def inflated(*arguments, honest=branching.PROOFS[objective].assess):
        assessment = honest(*arguments)
        return assessment._replace(bound=assessment.bound._replace(value=1.005 * assessment.bound.value))

    monkeypatch.setattr(branching.PROOFS[objective], "assess", inflated)
    with pytest.raises(AssertionError):
        for seed in range(18):
            assert_sound(random_problem(seed, objective=objective))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(3))
def test_is_zero_on_exact_data(seed, objective):
    problem = random_problem(seed, noise=0, objective=objective)
    assert certify(problem).lower_bound == 0
    effort = {"objective": objective, "gap": 1e-3, "regions": 100}
    assert branching.prove(problem.dataset, problem.limits, 1e-3, **effort).lower_bound == 0


def exact_dual_value(setting, y, series, thetas):
    """The least of y·r/‖y‖ at one Rs and θ, over the linear parameters that the cap allows, to 40 digits."""
    y, current = mpmath.matrix(y), mpmath.matrix(setting.current)
    u = mpmath.matrix(setting.voltage) + series * current
    top = max(range(len(u)), key=lambda j: u[j])
    room = setting.ceiling + setting.photocurrent[1] - current[top]
    total = mpmath.fdot(y, current) + min(-iph * mpmath.fsum(y) for iph in setting.photocurrent)
    columns = [u, *(u.apply(lambda x, t=theta: mpmath.expm1(t * x)) for theta in thetas)]
    for column, (least, most) in zip(columns, (setting.conductance, *setting.saturation_currents), strict=True):
        most = min(most, room / column[top])
        if most < least:
            return mpmath.inf
        total += min(amount * mpmath.fdot(y, column) for amount in (least, most))
    return total / mpmath.norm(y)


def margins_in_mpmath(problem, rng):
    """For small regions near the optimum: the exact dual value inside, over the claimed bound."""
    certificate = certify(problem, gap=0.9)
    setting, root = branching.pose(problem.dataset, problem.limits, 3 * certificate.best_value)
    for width, step in itertools.product((3e-2, 1e-3, 1e-5), (0.5, 0.02)):
        centre = certificate.parameters["resistance_series"] * rng.uniform(0.97, 1.03)
        region = branching.grid(setting, root._replace(series=(centre, centre * (1 + width)), step=step))
        y = relax(setting, region, bound.cap_of(setting, region.series)).residuals
        claimed = residual.lower_bound(setting, region, y).value
        with mpmath.workdps(40):
            series = mpmath.mpf(centre * (1 + width / 2))
            samples = np.linspace(*root.thetas[0], 41)
            exact = min(exact_dual_value(setting, y, series, [theta] * len(root.thetas)) for theta in samples)
        if claimed > 0:
            yield float(exact) / claimed


def test_regions_hold_in_mpmath():
    rng = np.random.default_rng(0)
    problems = [Problem("rtc_france"), Problem("pwp201", model="double_diode"), *map(random_problem, range(4))]
    margins = [margin for problem in problems for margin in margins_in_mpmath(problem, rng)]
    assert len(margins) > 20
    assert 1 <= min(margins) < 1.001


def solved_in_mpmath(curve, parameters):
    """Each point's solved current, and a function that gives the slope ∂r/∂I at any currents."""
    iph, *diodes, rs, rsh = map(mpmath.mpf, parameters.values())
    volts = thermal_voltage(curve.temperature, curve.cells)
    pairs = [(i0, n * volts) for i0, n in zip(diodes[::2], diodes[1::2], strict=True)]

    def root(voltage, start):
        def imbalance(current):
            u = voltage + rs * current
            return current - iph + u / rsh + sum(i0 * mpmath.expm1(u / a) for i0, a in pairs)

        return float(mpmath.findroot(imbalance, start))

    def slopes_at(currents):
        junctions = [v + rs * mpmath.mpf(i) for v, i in zip(curve.voltage, currents, strict=True)]
        return np.array(
            [float(1 + rs * (1 / rsh + sum(i0 / a * mpmath.exp(u / a) for i0, a in pairs))) for u in junctions]
        )

    return np.array(list(map(root, curve.voltage, curve.current))), slopes_at


def steps_of_the_solved_proof(problem, rng):
    """For circuits near the optimum, in regions around them: how near each limit on the slope, and the bound, come."""
    best, curve = best_fit(problem), problem.dataset
    volts = thermal_voltage(curve.temperature, curve.cells)
    for width, spread in itertools.product((0.1, 1e-2, 1e-4), (0, 1e-3)):
        moved = {
            name: np.clip(value * (1 + spread * rng.normal()), *problem.limits[name]) for name, value in best.items()
        }
        with mpmath.workdps(40):
            currents, slopes_at = solved_in_mpmath(curve, moved)
        error = np.linalg.norm(curve.current - currents)
        setting, root = branching.pose(curve, problem.limits, 1.0001 * error / np.sqrt(currents.size), "current_rmse")

        def around(value, width=width):
            place = rng.choice([0, 0.5, 1])  # Limits are tightest at the edges.
            return value * (1 - width * place), value * (1 + width * (1 - place))

        thetas = tuple(around(1 / (value * volts)) for name, value in moved.items() if name.startswith("ideality"))
        region = branching.grid(
            setting, root._replace(series=around(moved["resistance_series"]), thetas=thetas, step=0.02)
        )
        known = solved.Estimate(slopes.Ball(setting.current, setting.ceiling), setting.current)
        for _ in range(4):
            assert np.linalg.norm(currents - known.ball.centre) <= known.ball.radius
            least, most = slopes.slope_limits(setting, region, known.ball, known.anchor)
            ends = np.array([slopes_at(currents), slopes_at(known.anchor)])
            assert (least <= ends).all() and (ends <= most).all()
            assessment = solved._assess_once(setting, region, known)
            assert assessment.bound.value <= error
            known = assessment.learnt
            yield ((least - 1) / (ends - 1)).max(), ((ends - 1) / (most - 1)).max(), assessment.bound.value / error


def test_every_step_for_the_solved_current_holds_in_mpmath():
    rng = np.random.default_rng(0)
    problems = [Problem(objective="current_rmse"), Problem("pwp201", model="double_diode", objective="current_rmse")]
    problems += [random_problem(seed, objective="current_rmse") for seed in range(6)]
    ratios = np.array([step for problem in problems for step in steps_of_the_solved_proof(problem, rng)])
    # Each limit comes so close to the truth that a small error in it would be seen.
    assert (ratios.max(axis=0) > [0.995, 0.995, 0.99999]).all()


def test_the_solved_proof_takes_points_in_any_order_and_repeated_voltages():
    curve = Problem().dataset
    order = np.random.default_rng(0).permutation(np.r_[np.arange(26), 3, 25, 25])
    shuffled = replace(
        curve, voltage=curve.voltage[order], current=curve.current[order] + 1e-4 * (order % 3 - np.arange(29) % 2)
    )
    assert 0 < certify(Problem(shuffled, objective="current_rmse")).gap <= 1e-4


def test_out_of_time_it_returns_what_is_proven():
    certificate = certify(Problem(model="triple_diode", bounds="derived"), seconds=1e-3)
    assert 0 <= certificate.lower_bound < certificate.best_value
    assert certificate.gap > 1e-4
    assert "stopped" in certificate.note


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("series", [(0, 2000), 0, 0.03])
def test_closes_whatever_the_series_resistance_may_be(objective, series):
    assert 0 < certify(Problem(objective=objective, bounds=Bounds(limits={"resistance_series": series}))).gap <= 1e-4


def test_the_best_point_is_numbered_as_the_limits_are():
    best = certify(Problem(model="double_diode", bounds=Bounds(limits={"ideality_1": 2, "ideality_2": 1}))).parameters
    assert (best["ideality_1"], best["ideality_2"]) == (2, 1)


def test_an_ideality_from_zero_proves_only_zero():
    certificate = certify(Problem(bounds=Bounds(limits={"ideality": (0, 2)})))
    assert certificate.lower_bound == 0
    assert "ideality" in certificate.note
