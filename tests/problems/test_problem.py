import pickle
from dataclasses import replace

import numpy as np
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvbench import Bounds, Curve, InputError, Problem, load_dataset
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import decode
from pvbench.problems.problem import box_of, in_ascending_ideality, start_search
from pvbench.problems.search import BudgetSpent, outcome_of

NAMES = ("photocurrent", "saturation_current", "ideality", "resistance_series", "resistance_shunt")
RTC = dict(zip(NAMES, (0.7607755, 3.23021e-7, 1.481185, 0.03637709, 53.71853), strict=True))
PWP = dict(zip(NAMES, (1.030514, 3.48226e-6, 1.351191, 1.201271, 981.9823), strict=True))


@pytest.mark.parametrize(
    ("dataset", "optimum", "value"), [("rtc_france", RTC, 9.860218779e-4), ("pwp201", PWP, 2.425074868e-3)]
)
def test_scores_the_known_optima(dataset, optimum, value):
    assert Problem(dataset).cost(optimum) == pytest.approx(value, rel=1e-5)


def test_solved_current_objectives_match_pvlib():
    curve = load_dataset("rtc_france")
    iph, i0, n, rs, rsh = RTC.values()
    errors = pvlib.pvsystem.i_from_v(curve.voltage, iph, i0, rs, rsh, n * thermal_voltage(33)) - curve.current
    expected = {
        "current_rmse": np.sqrt(np.mean(errors**2)),
        "current_mae": np.mean(np.abs(errors)),
        "nsse": 100 * np.sum(errors**2) / np.sum(curve.current**2),
    }
    assert {name: Problem(objective=name).cost(RTC) for name in expected} == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("model", ["single_diode", "double_diode", "triple_diode"])
@given(st.data())
def test_the_residual_matches_numpy(model, data):
    problem = Problem("pwp201", model=model)
    parameters = {
        name: data.draw(st.floats(max(low, 1e-9 * high), high)) for name, (low, high) in problem.limits.items()
    }
    iph, *diodes, rs, rsh = parameters.values()
    u = problem.dataset.voltage + rs * problem.dataset.current
    lost = sum(
        i0 * np.expm1(u / (n * thermal_voltage(45, 36))) for i0, n in zip(diodes[::2], diodes[1::2], strict=True)
    )
    expected = np.sqrt(np.mean((iph - lost - u / rsh - problem.dataset.current) ** 2))
    assert problem.cost(parameters) == pytest.approx(expected, rel=1e-12)
    assert problem.cost(in_ascending_ideality(problem, parameters)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("objective", ["residual_rmse", "current_rmse", "current_mae"])
def test_no_corner_costs_nan(objective):
    problem = Problem("pwp201", objective=objective, bounds=Bounds(limits={"ideality": (0, 2)}))
    search = start_search(problem, 32)
    corners = np.array(np.meshgrid(*problem.limits.values())).reshape(5, -1).T
    costs = search.evaluate(corners)
    undefined = (corners[:, 2] == 0) | (corners[:, 4] == 0)
    assert (costs[undefined] == np.inf).all()
    assert np.isfinite(costs[~undefined]).all()


@pytest.mark.parametrize("coordinates", ["raw", "unit", "log"])
def test_coordinates_name_the_same_point(coordinates):
    problem = Problem(bounds=Bounds(coordinates=coordinates))
    box, search = box_of(problem), start_search(problem, 1)
    assert search.upper.tolist() == ([1, 1e-6, 2, 0.5, 100] if coordinates == "raw" else [1] * 5)
    assert search.evaluate(box.encode(RTC)) == pytest.approx(problem.cost(RTC), rel=1e-9)


def test_log_coordinates_spread_the_saturation_current():
    box = box_of(Problem(bounds=Bounds(limits={"saturation_current": (1e-12, 1e-6)}, coordinates="log")))
    parameters = np.zeros(5)
    decode(box.axes(), np.full(5, 0.5), parameters)
    assert parameters == pytest.approx([0.5, 1e-9, 1.5, 0.25, 50], rel=1e-12, abs=0)


def test_a_fixed_parameter_is_hidden_from_the_search():
    search = start_search(Problem(model="double_diode", bounds=Bounds(limits={"ideality_1": 1, "ideality_2": 2})), 5)
    assert search.dimension == 5
    search.evaluate(search.upper)
    assert outcome_of(search).trace[-1, [4, 6]].tolist() == [1, 2]


def test_the_search_enforces_the_budget_and_the_box():
    search = start_search(pickle.loads(pickle.dumps(Problem())), 10)
    assert search.evaluate(2 * search.upper) == search.evaluate(search.upper * np.nan) == np.inf
    points = np.random.default_rng(0).uniform(search.lower, search.upper, (20, 5))
    with pytest.raises(BudgetSpent):
        search.evaluate(points)
    outcome = outcome_of(search)
    assert (outcome.evaluations, outcome.outside, search.remaining) == (10, 2, 0)
    assert outcome.trace[-1, 1] == min(Problem().cost(dict(zip(NAMES, x, strict=True))) for x in points[:8])


def test_a_trace_that_improves_at_every_step_stays_short_and_ends_at_the_best():
    search = start_search(Problem(), 20_000)
    points = np.tile(list(RTC.values()), (20_000, 1))
    points[:, 0] = np.linspace(0, 0.76, 20_000)
    costs = search.evaluate(points)
    trace = outcome_of(search).trace
    assert len(trace) < 400
    assert trace[:, 1].tolist() == costs[trace[:, 0].astype(int) - 1].tolist()
    assert trace[-1, 0] == 20_000


def test_other_curves_get_derived_limits():
    curve = load_dataset("pwp201")
    own = Curve(curve.voltage, curve.current, cells=36, temperature=45)
    assert (Problem(own).bounds, Problem(curve).bounds) == ("derived", "literature")
    assert [Problem(replace(curve, current=f * curve.current)).bounds for f in (0.1, 1.1, 8)] == [
        "derived",
        "literature",
        "derived",
    ]
    assert all(low < PWP[name] < high for name, (low, high) in Problem(own).limits.items())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"model": "single_diod"}, "Did you mean single_diode"),
        ({"bounds": Bounds(limits={"ideality": (2, 1)})}, "crossed"),
        ({"bounds": Bounds(limits={"resistance_series": (-1, 1)})}, "negative"),
        ({"bounds": Bounds(limits={"ideality": (1, np.inf)})}, "finite"),
        ({"bounds": Bounds(limits={"ideality_2": (1, 2)})}, "Unknown parameter"),
        ({"bounds": Bounds(limits=RTC)}, "nothing to search"),
        ({"bounds": "custom"}, "needs limits"),
        ({"bounds": "li2023"}, "no limits for ideality"),
        ({"bounds": "cardenas2021"}, "key points"),
        ({"bounds": "bastidas2017"}, "temperature coefficients"),
        ({"model": "single_diode_thermal"}, "several temperatures"),
        ({"objective": "stc_noct_error"}, "NOCT"),
        ({"dataset": "kc200gt"}, "needs a curve"),
        ({"dataset": Curve([0, 0.3, 0.5], [1, 0.9, 0], cells=1, temperature=25)}, "only 3 distinct"),
        ({"dataset": Curve([0, 0.3, 0.5], [1, 0.9, 0])}, "cells in series"),
    ],
)
def test_bad_problems_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Problem(**arguments)
