"""The vectorised solver of the current, against the scalar one and mpmath."""

import itertools

import mpmath
import numpy as np
import pytest

from pvbench import Bounds, Problem, load_dataset
from pvbench.arithmetic.vectors import LANES
from pvbench.fitting.curve.reference import best_fit
from pvbench.jit import kernel
from pvbench.physics import lanes
from pvbench.physics.circuit import elements_of
from pvbench.problems.box import decode
from pvbench.problems.problem import box_of, start_search

WIDE = {"saturation_current": (0, 1e-3), "ideality": (0.05, 5), "resistance_series": (0, 50)}
BOXES = {"literature": Bounds("auto"), "derived": Bounds("derived"), "wide": Bounds(limits=WIDE)}
MODELS = ("single_diode", "double_diode", "triple_diode")


def errors_by_the_scalar_solver(problem, parameters):
    curves = getattr(problem.dataset, "curves", [problem.dataset])
    pairs = zip(problem.circuits(parameters), curves, strict=True)
    return np.concatenate([circuit.current(curve.voltage) - curve.current for circuit, curve in pairs])


def assert_agrees(problem, points):
    costs, vector = start_search(problem, len(points)).evaluate(points), np.zeros(len(problem.limits))
    for point, cost in zip(points, costs, strict=True):
        decode(box_of(problem).axes(), point, vector)
        parameters = dict(zip(problem.limits, vector, strict=True))
        if parameters.get("resistance_shunt") == 0:
            assert cost == np.inf
            continue
        with np.errstate(over="ignore"):
            expected = np.sqrt(np.mean(errors_by_the_scalar_solver(problem, parameters) ** 2))
        # Sums of squares overflow a little earlier or later, with their weights.
        assert cost == pytest.approx(expected, rel=1e-10, abs=0) or min(cost, expected) > 1e150, parameters


def corners_and_inside(problem, count=300):
    lower, upper = box_of(problem).corners()
    corners = np.array(list(itertools.product(*zip(lower, upper, strict=True))))
    rng = np.random.default_rng(0)
    return np.r_[rng.permutation(corners)[:512], rng.uniform(lower, upper, (count, lower.size))]


@pytest.mark.parametrize("bounds", BOXES)
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("dataset", ["rtc_france", "pwp201", "xsi12922"])
def test_agrees_with_the_scalar_solver_across_the_box(dataset, model, bounds):
    problem = Problem(dataset, model=model, objective="current_rmse", bounds=BOXES[bounds])
    assert_agrees(problem, corners_and_inside(problem))


@pytest.mark.parametrize("model", ["single_diode_thermal", "double_diode_thermal"])
def test_agrees_for_the_thermal_models(model):
    problem = Problem(load_dataset("bp350u", temperature="all"), model=model, objective="current_rmse")
    assert_agrees(problem, corners_and_inside(problem))


@pytest.mark.parametrize("model", MODELS[:2])
@pytest.mark.parametrize("dataset", ["rtc_france", "pwp201", "xsi12922"])
def test_agrees_near_the_optimum_where_one_pass_only_just_suffices(dataset, model):
    problem = Problem(dataset, model=model, objective="current_rmse")
    box, rng = box_of(problem), np.random.default_rng(0)
    best = box.encode(best_fit(problem))
    moves = 10 ** rng.uniform(-6, -1.5, (300, 1)) * rng.normal(size=(300, best.size))
    assert_agrees(problem, np.clip(best * (1 + moves), *box.corners()))


@kernel
def solve(circuit, voltage, near):
    current = np.empty(LANES)
    converged = lanes._iterate(
        circuit, np.full(LANES, voltage), voltage, np.full(LANES, near), np.empty((2, LANES)), current
    )
    return converged, current


@pytest.mark.parametrize("offset", [0, 1e-4, 4e-3, 0.3, -5, 1e3])
def test_each_current_agrees_with_mpmath_from_any_start_without_the_fallback(offset):
    problem = Problem("pwp201", model="double_diode", objective="current_rmse")
    parameters = best_fit(problem) | {"saturation_current_2": 1e-9, "ideality_2": 1.0}
    (circuit,), voltage = problem.circuits(parameters), problem.dataset.voltage

    def exact(volts, start):
        def imbalance(current):
            u = volts + current * circuit.resistance_series
            lost = sum(
                i0 * mpmath.expm1(u / a) for i0, a in zip(circuit.saturation_current, circuit.nNsVth, strict=True)
            )
            return circuit.photocurrent - lost - u / circuit.resistance_shunt - current

        with mpmath.workdps(30):
            return float(mpmath.findroot(imbalance, start))

    expected = np.array(list(map(exact, voltage, problem.dataset.current)))
    for j in range(voltage.size):  # Alone, a point stops at the largest step that is allowed.
        converged, current = solve(elements_of(circuit), voltage[j], expected[j] + offset)
        assert converged and current == pytest.approx(expected[j], abs=3e-14, rel=0)


@pytest.mark.parametrize("count", [1, 7, 8, 9, 25])
def test_any_number_of_points_is_solved(count):
    problem = Problem("pwp201", objective="current_rmse")
    (circuit,), curve = problem.circuits(best_fit(problem)), problem.dataset
    solved = lanes.currents_near(elements_of(circuit), curve.voltage[-count:], curve.current[-count:])
    assert solved == pytest.approx(circuit.current(curve.voltage[-count:]), abs=3e-14, rel=0)
