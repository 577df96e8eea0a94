"""The methods of SciPy, mealpy, pymoo and Nevergrad, each against the real library."""

import sys

import numpy as np
import pytest
from helpers import ROOT
from sweeps import stored

import pvbench
from pvbench.adapters import Mealpy, Nevergrad, Pymoo, SciPy
from pvbench.adapters.schedule import iterations_for

PROBLEM = pvbench.Problem("rtc_france")
METHODS = [
    (SciPy, "differential_evolution", {"popsize": 4}),
    (SciPy, "dual_annealing", {"no_local_search": True}),
    (SciPy, "basinhopping", {"minimizer_kwargs": {"method": "Nelder-Mead"}}),
    (SciPy, "nelder-mead", {"maxfev": 40}),
    (Mealpy, "OriginalWOA", {"pop_size": 10}),
    (Mealpy, "GWO", {"pop_size": 10}),
    (Pymoo, "DE", {"pop_size": 10, "CR": 0.9}),
    (Pymoo, "PSO", {"pop_size": 10}),
    (Nevergrad, "TwoPointsDE", {"popsize": 10}),
]


def runs_of(optimiser, seed=0, budget=205):
    return pvbench.run_trial(PROBLEM, optimiser, runs=2, budget=budget, seed=seed, workers=1).runs


@pytest.mark.parametrize(("adapter", "method", "settings"), METHODS)
def test_a_method_spends_the_budget_repeats_and_heeds_its_settings(adapter, method, settings):
    first, again = (runs_of(adapter(method, **settings)) for _ in range(2))
    assert list(first.evaluations) == [205, 205]
    assert list(first.value) == list(again.value)
    assert first.value.nunique() == 2
    assert list(runs_of(adapter(method)).value) != list(first.value)


def test_scipy_through_the_adapter_is_scipy():
    from scipy.optimize import Bounds, direct

    class Directly:
        def minimize(self, search, rng):
            direct(search.evaluate, Bounds(search.lower, search.upper), maxfun=100)

    ours, theirs = runs_of(SciPy("direct", maxfun=100, restarts=False)), runs_of(Directly())
    assert list(ours.evaluations) == list(theirs.evaluations)
    assert list(ours.value) == list(theirs.value)


def test_mealpys_schedule_spans_the_budget():
    # Ten evaluations to start, and ten in each epoch.
    assert "epoch=99," in Mealpy("OriginalGWO", pop_size=10).prepare(5, 1000).description


@pytest.mark.parametrize(("start", "each"), [(0, 1), (30, 30), (10, 61), (0, 400), (1000, 1000)])
@pytest.mark.parametrize("budget", [90, 91, 1000, 50_000])
def test_the_iterations_are_the_fewest_that_spend_the_budget(start, each, budget):
    found = iterations_for(lambda iterations, most: min(start + each * iterations, most), budget)
    assert found == max(int(np.ceil((budget - start) / each)), 1)


@pytest.mark.parametrize("evaluations", [91, 10**9])
def test_iterations_that_change_nothing_are_not_counted_for_long(evaluations):
    made = []
    assert iterations_for(lambda _, most: made.append(min(evaluations, most)) or made[-1], 50_000) is None
    assert sum(made) < 5_000


@pytest.mark.parametrize("method", ["OCRO", "OriginalCHIO", "HI_WOA"])
def test_a_mealpy_class_that_checks_a_setting_against_its_epochs_runs(method):
    assert list(runs_of(Mealpy(method), budget=600).evaluations) == [600, 600]


def test_a_method_without_chance_does_not_repeat_itself_after_a_restart():
    once, restarted = (runs_of(SciPy("shgo", restarts=restarts), budget=3000) for restarts in (False, True))
    assert (once.evaluations < 1000).all() and restarted.value.nunique() == 2


def test_a_subclass_of_mealpys_optimizer_runs_on_workers_and_is_known_by_its_code(cli, tmp_path):
    page = (ROOT / "docs" / "add-an-optimiser.md").read_text(encoding="utf-8")
    source = "# drift.py\n" + page.partition("# drift.py\n")[2].partition("```")[0]
    for count, text in enumerate((source, source.replace("self.step *", "2 * self.step *")), start=1):
        (tmp_path / "drift.py").write_text(text)
        outcome = cli("run", "algorithm=drift.Drift", "algorithm.step=0.2", "runs=2", "budget=300")
        assert outcome.status == 0, outcome.err
        trials = stored()
        assert len({trial.runs.value.iloc[0] for trial in trials}) == count
    assert trials[0].setup.settings["step"] == 0.2


@pytest.mark.parametrize(
    ("library", "method", "setting"),
    [
        ("scipy", "differential_evolution", "popsiz"),
        ("scipy", "Powell", "popsiz"),
        ("mealpy", "OriginalWOA", "popsiz"),
        ("pymoo", "DE", "popsiz"),
        ("nevergrad", "TwoPointsDE", "popsiz"),
    ],
)
def test_an_unknown_method_or_setting_is_named(library, method, setting, cli):
    outcome = cli("run", f"algorithm={library}", f"algorithm.method={method}x")
    assert outcome.status == 2 and f"'{method}x'" in outcome.err and method in outcome.err.replace(f"{method}x", "")
    outcome = cli("run", f"algorithm={library}", f"algorithm.method={method}", f"algorithm.{setting}=3")
    assert outcome.status == 2 and setting in outcome.err


def test_a_missing_library_gets_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo", None)
    with pytest.raises(pvbench.InputError, match="pip install pymoo"):
        Pymoo("DE")


def test_a_glob_leaves_out_the_adapters(cli):
    outcome = cli("run", "-m", "algorithm=glob(m*)", "--dry-run")
    assert outcome.status == 0 and "MFO" in outcome.out and "Matlab" not in outcome.out
