"""What every optimiser promises. One that is added to ``pvbench.algorithms`` inherits these tests."""

import dataclasses
import math
from functools import cache

import numpy as np
import pytest
import yaml
from algorithms.landscapes import ALL_KINDS, KINDS, OPTIMISERS, flat, holed, run, slope, sphere, undefined
from helpers import ROOT

import pvbench
from pvbench import InputError, Problem
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of

MAY_CONVERGE = ("quasi_newton", "trust_region")
CONFIGS = ROOT / "conf" / "algorithm"

every_kind = pytest.mark.parametrize("name", ALL_KINDS)
every_optimiser = pytest.mark.parametrize("name", OPTIMISERS)


@every_optimiser
@pytest.mark.parametrize("landscape", [sphere, slope, flat, holed, undefined])
def test_spends_its_budget_inside_the_box(name, landscape):
    optimiser = OPTIMISERS[name]
    for dimension, budget in [(1, 1), (3, 3), (1, 211), (2, 211), (7, 20_011 if optimiser.compiled else 211)]:
        outcome = run(optimiser, landscape, budget, dimension).outcome
        assert outcome.outside == 0
        assert outcome.evaluations == budget or (name in MAY_CONVERGE and outcome.evaluations > 0)


@pytest.mark.parametrize("name", [name for name, kind in KINDS.items() if hasattr(kind, "population")])
def test_runs_with_the_smallest_population(name):
    optimiser = ALL_KINDS[name](population=4, **({"scouts": 1, "elites": 1} if name == "abso" else {}))
    assert run(optimiser, slope, 500, dimension=12).outcome.evaluations == 500


@every_optimiser
def test_depends_on_the_seed_alone(name):
    first, again, other = (run(OPTIMISERS[name], budget=400, seed=seed).points for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@every_kind
def test_reports_the_cost_of_its_point_on_a_real_problem(name):
    problem = Problem("rtc_france")
    search = start_search(problem, 400)
    ALL_KINDS[name]().minimize(search, np.random.default_rng(0))
    outcome = outcome_of(search)
    _, value, *parameters = outcome.trace[-1]
    best = dict(zip(problem.limits, parameters, strict=True))
    assert outcome.outside == 0 and outcome.track == ALL_KINDS[name].track
    assert value == problem.cost(best) < math.inf
    assert all(least <= best[parameter] <= most for parameter, (least, most) in problem.limits.items())


@pytest.mark.parametrize("name", KINDS)
def test_leaves_no_trace(name, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    before = np.random.get_state()  # noqa: NPY002
    run(OPTIMISERS[name], holed, budget=1000, dimension=2)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@cache
def median_cost(name, landscape):
    optimiser = OPTIMISERS[name]
    budget, runs = (20_000, 15) if optimiser.compiled else (400, 5)
    return np.median([np.nanmin(run(optimiser, landscape, budget, 8, seed).costs) for seed in range(runs)])


@pytest.mark.parametrize("name", [name for name in OPTIMISERS if name != "random_search"])
@pytest.mark.parametrize("landscape", [sphere, holed])
def test_beats_random_search(name, landscape):
    margin = 1 if name == "cpso-shrinking_box" else 2  # Its box soon collapses, and it goes on as a random search.
    assert median_cost(name, landscape) < median_cost("random_search", landscape) / margin


def test_every_config_has_an_optimiser():
    adapters = {name.lower() for name in pvbench.adapters.__all__} - {"function"}  # It is chosen by its own name.
    assert {path.stem for path in CONFIGS.glob("*.yaml")} == set(ALL_KINDS) | adapters


@every_kind
def test_config_states_the_defaults(name):
    kind, text = ALL_KINDS[name], (CONFIGS / f"{name}.yaml").read_text(encoding="utf-8")
    assert yaml.safe_load(text) == {"_target_": f"pvbench.algorithms.{kind.__name__}", **dataclasses.asdict(kind())}
    assert text.startswith("# ")
    assert ("approximation" in text.splitlines()[0]) == kind.approximation


@every_kind
def test_is_documented(name):
    assert "Boundary rule:" in ALL_KINDS[name].__doc__
    assert f"| `{name}` |" in (ROOT / "docs" / "optimisers.md").read_text(encoding="utf-8")


@every_kind
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "many"])
def test_refuses_an_impossible_setting(name, value):
    for setting in dataclasses.fields(ALL_KINDS[name]):
        with pytest.raises(InputError, match=f"{name}: {setting.name} "):
            ALL_KINDS[name](**{setting.name: value})


@pytest.mark.parametrize(
    ("name", "settings", "rule"),
    [
        ("abso", {"population": 9}, "must not exceed population"),
        ("cpso", {"least_inertia": 0.95}, "must not exceed most_inertia"),
        ("ejade", {"population": 10, "last_population": 11}, "must not exceed population"),
        ("ga", {"population": 10, "elites": 10}, "fewer than population"),
        ("pattern_search", {"tolerance": 0.5}, "must not exceed mesh"),
        ("sa", {"last_temperature": 2}, "must not exceed first_temperature"),
    ],
)
def test_refuses_settings_that_conflict(name, settings, rule):
    with pytest.raises(InputError, match=rule):
        ALL_KINDS[name](**settings)
