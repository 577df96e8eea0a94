import numpy as np
import pytest
from analysis.made_up import trial

from pvbench.analysis.statistics import summary
from pvbench.analysis.statistics.comparison import comparisons_of
from pvbench.harness.execution.scores import METRICS
from pvbench.results.trial import expected_evaluations

CONTESTS = comparisons_of([trial("pso", [5, 4], seed=7), trial("de", [2, 6, 2], lower_bound=2.0)])
PROBLEM = {"dataset": "cell", "model": "single_diode", "objective": "residual_rmse", "bounds": "custom"}


def test_a_row_for_each_run():
    runs = summary.all_runs(CONTESTS)
    own = {"algorithm": "pso", "seed": 1, "value": 4, "evaluations": 100, "seconds": 1, "ideality": 1.01}
    expected = PROBLEM | own | dict.fromkeys(METRICS, 4) | {"outside_limits": 0, "budget": 100, "trial_seed": 7}
    assert list(runs.loc[1].items()) == list(expected.items())
    assert runs["value"].to_dict() == dict(enumerate([5, 4, 2, 6, 2]))


def test_a_row_for_each_trial_from_the_best():
    best, worst = summary.all_trials(CONTESTS).to_dict("records")
    spread = {"min": 2, "median": 2, "mean": 10 / 3, "max": 6, "std": 4 / 3**0.5}
    success = {"success_rate": 2 / 3, "expected_evaluations": (40 + 100 + 40) / 2, "seconds": 1}
    others = {"target": 2, "target_certified": True, "track": "cost"}
    assert best == pytest.approx(PROBLEM | {"algorithm": "de", "runs": 3, "budget": 100} | spread | success | others)
    assert (worst["success_rate"], worst["expected_evaluations"]) == (0, np.inf)


def test_expected_evaluations_count_failed_runs():
    assert expected_evaluations(np.array([100, np.inf, 300]), np.full(3, 1000)) == 700
    assert expected_evaluations(np.array([np.inf]), np.array([1000])) == np.inf


def test_the_parameters_are_those_of_the_best_run():
    table = summary.best_parameters(CONTESTS[0])
    assert table.to_numpy().tolist() == [["de", 1, 2, 2], ["pso", 1.01, 4, 4]]
    assert table.columns[0] == "algorithm"


def test_a_run_at_the_threshold_succeeds():
    (comparison,) = comparisons_of([trial("de", [1.0])])
    (comparison,) = comparisons_of([trial("de", [1.0, comparison.success_threshold])])
    (row,) = summary.trial_rows(comparison)
    assert (row["success_rate"], row["expected_evaluations"]) == (1, 40)
