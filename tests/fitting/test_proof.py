import itertools

import mpmath
import numpy as np
import pytest
from scipy.optimize import least_squares

from pvbench import Bounds, Circuit, Curve, Problem, certify
from pvbench.fitting.proof import bound, branching
from pvbench.fitting.proof.relaxation import relax
from pvbench.physics.constants import thermal_voltage

MODELS = ("single_diode", "double_diode", "triple_diode")


@pytest.mark.parametrize(
    ("dataset", "model", "best", "gap"),
    [
        ("rtc_france", "single_diode", 9.860218779e-4, 1e-4),
        ("pwp201", "single_diode", 2.425074868e-3, 1e-4),
        ("rtc_france", "double_diode", 9.824848761e-4, 1e-4),
        ("rtc_france", "triple_diode", 9.824848761e-4, 1e-2),
    ],
)
def test_closes_the_classic_curves(dataset, model, best, gap):
    certificate = certify(Problem(dataset, model=model), gap=gap)
    assert certificate.best_value == pytest.approx(best, rel=1e-9)
    assert best * (1 - gap) <= certificate.lower_bound <= best
    assert not certificate.note


def random_problem(seed, noise=3e-3):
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
    return Problem(curve, model=MODELS[seed % 3], bounds=Bounds(limits=limits))


def independent_optimum(problem):
    """The least RMSE that SciPy finds from several starts, on residuals written out here."""
    curve, (lower, upper) = problem.dataset, np.array(list(problem.limits.values())).T

    def residuals(unit):
        iph, *diodes, rs, rsh = lower + unit * (upper - lower)
        u = curve.voltage + rs * curve.current
        volts = thermal_voltage(25, curve.cells)
        lost = sum(i0 * np.expm1(u / (n * volts)) for i0, n in zip(diodes[::2], diodes[1::2], strict=True))
        return (iph - lost - u / rsh - curve.current) / curve.current.max()

    starts = np.random.default_rng(0).uniform(0.05, 0.95, (4, lower.size))
    fits = [least_squares(residuals, start, bounds=(1e-12, 1), max_nfev=100) for start in starts]
    return min(np.sqrt(np.mean(fit.fun**2)) for fit in fits) * curve.current.max()


def assert_sound(problem):
    """Told of a far worse point than exists, the proof must still not rise above the real optimum."""
    found = min(independent_optimum(problem), certify(problem, gap=0.9).best_value)
    proof = branching.prove(problem.dataset, problem.limits, 1.5 * found, gap=1e-3, regions=80)
    assert proof.lower_bound <= found
    return proof.lower_bound / found


def test_never_exceeds_what_an_optimiser_finds(monkeypatch):
    monkeypatch.setattr(branching, "_MOST_CELLS", 128)  # quicker, and coarse grids are the harder test
    ratios = [assert_sound(random_problem(seed)) for seed in range(18)]
    assert np.median(ratios) > 0.99  # so that the check above has teeth


def test_an_inflated_bound_is_caught(monkeypatch):
    def inflated(*arguments):
        honest = bound.lower_bound(*arguments)
        return honest._replace(value=1.005 * honest.value)

    monkeypatch.setattr(branching, "lower_bound", inflated)
    with pytest.raises(AssertionError):
        for seed in range(18):
            assert_sound(random_problem(seed))


@pytest.mark.parametrize("seed", range(3))
def test_is_zero_on_exact_data(seed):
    problem = random_problem(seed, noise=0)
    assert certify(problem).lower_bound == 0
    assert branching.prove(problem.dataset, problem.limits, 1e-3, gap=1e-3, regions=100).lower_bound == 0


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
        y = relax(setting, region).residuals
        claimed = bound.lower_bound(setting, region, y).value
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


def test_out_of_time_it_returns_what_is_proven():
    certificate = certify(Problem(model="triple_diode", bounds="derived"), seconds=1e-3)
    assert 0 <= certificate.lower_bound < certificate.best_value
    assert certificate.gap > 1e-4
    assert "stopped" in certificate.note


def test_closes_however_high_the_series_resistance_may_go():
    assert certify(Problem(bounds=Bounds(limits={"resistance_series": (0, 2000)}))).gap <= 1e-4


def test_the_best_point_is_numbered_as_the_limits_are():
    best = certify(Problem(model="double_diode", bounds=Bounds(limits={"ideality_1": 2, "ideality_2": 1}))).parameters
    assert (best["ideality_1"], best["ideality_2"]) == (2, 1)


def test_an_ideality_from_zero_proves_only_zero():
    certificate = certify(Problem(bounds=Bounds(limits={"ideality": (0, 2)})))
    assert certificate.lower_bound == 0
    assert "ideality" in certificate.note
