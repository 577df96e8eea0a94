import itertools

import numpy as np
import pandas as pd
import pytest
from analysis.made_up import stuck, trial

from pvbench import write_report
from pvbench.analysis.statistics.comparison import comparisons_of, fairness_warnings
from pvbench.results.trial import evaluations_to_reach


def labels(*trials):
    return [list(comparison.trials) for comparison in comparisons_of(trials)]


def comparison(*trials, **options):
    (only,) = comparisons_of(trials, **options)
    return only


def table(folder, ending):
    (file,) = (folder / "tables").glob(f"*{ending}.csv")
    return pd.read_csv(file)


@pytest.mark.parametrize(
    "other", [trial("walk", [1, 3]), trial("walk", [1, 3, 4]), trial("walk", [1, 2], reached_at=50)]
)
def test_different_results_stay_apart_although_their_setups_are_equal(other):
    first = trial("walk", [1, 2])
    assert first.setup.key == other.setup.key
    found = comparison(first, other, first, other).trials
    assert list(found.values()) == [first, other]
    assert all(label.startswith("walk [results=") for label in found)
    assert comparison(other, first).trials == found


def test_a_trial_that_is_part_of_another_counts_once():
    short, long, other = trial("de", [1, 2]), trial("de", [1, 2, 3]), trial("pso", [1, 2])
    short.runs["seconds"] = 99.0
    short.runs["ideality"] = long.runs["ideality"] = np.nan
    for trials in itertools.permutations([short, long, other]):
        assert comparison(*trials).trials == {"de": long, "pso": other}


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ({"settings": {"seed": 1}}, {"settings": {"seed": 2}}, ["algorithm.seed=1", "algorithm.seed=2"]),
        ({"settings": {"x": 1}}, {"settings": {"x": "1"}}, ["x=1", "x='1'"]),
        ({"settings": {"x": "a", "y": 1}}, {"settings": {"x": "b", "y": 1}}, ["x=a", "x=b"]),
        ({"settings": {"x": None}}, {}, ["x=None", "x=unrecorded"]),
        ({"seed": 1}, {}, ["seed=1", "seed=0"]),
        ({"budget": 200}, {}, ["budget=200", "budget=100"]),
        ({"code_hash": "e" * 16}, {}, ["code=eeeeee", "code=cccccc"]),
    ],
)
def test_labels_say_what_differs(first, second, expected):
    assert labels(trial("de", [1], **first), trial("de", [1], **second)) == [[f"de ({text})" for text in expected]]


@pytest.mark.parametrize(
    "change",
    [
        {"dataset": "module"},
        {"data_hash": "d" * 15 + "e"},
        {"model": "double_diode"},
        {"objective": "current_rmse"},
        {"bounds": "wide"},
        {"limits": {"ideality": [1.0, 3.0]}},
        {"coordinates": "log"},
        {"start": {"guess": {"ideality": 1.3}}},
    ],
)
def test_different_problems_are_not_compared(change):
    setup = {"start": {"guess": {"ideality": 1.2}}}
    first, second = comparisons_of([trial("de", [1], **setup), trial("de", [2], **setup | change)])
    assert first.title != second.title or "data_hash" in change


def test_versions_of_an_optimiser_are_not_pooled_across_problems(tmp_path):
    versions = {"cell": {}, "module": {"settings": {"rate": 0.9}, "code_hash": "e" * 16}}
    trials = [trial("det", stuck(9), dataset=name, **setup) for name, setup in versions.items()]
    trials += [trial("de", stuck(0), dataset=name) for name in versions]
    html = write_report(trials, tmp_path, figures=0).read_text(encoding="utf-8")
    wins = table(tmp_path, "win-tie-loss").set_index("against")["win"].to_dict()
    assert wins == {"det (code=cccccc, rate=unrecorded)": 1, "det (rate=0.9, code=eeeeee)": 1}
    assert "trials of det were made by different code" in html


@pytest.mark.parametrize(
    "samples",
    [
        {"z": [1, 1, 9], "a": [2, 2, 2]},
        {"z": [1, 2, 3], "a": [0.5, 2 - 1e-12, 9]},
        {"z": stuck(0), "a": 1 + 3e-8 * (stuck(8) > 1)},
        {"a": [1 + 1e-12, 2], "z": [1, 2]},
    ],
    ids=["median", "mean", "ranks of the runs", "label"],
)
def test_the_ranking_does_not_depend_on_the_order(samples):
    for order in itertools.permutations(samples):
        assert list(comparison(*(trial(name, samples[name]) for name in order)).ranked()) == list(samples)


@pytest.mark.parametrize("datasets", [["cell"], ["cell", "module"]])
def test_the_baseline_is_the_best_in_any_order(tmp_path, datasets):
    samples = {"de": stuck(9), "lshade": stuck(0), "twin": stuck(0)}
    for order in (["de", "lshade", "twin"], ["twin", "de", "lshade"]):
        trials = [trial(name, samples[name], dataset=dataset) for dataset in datasets for name in order]
        trials += [trial("guest", stuck(0) / 2, dataset="other")] * (len(datasets) - 1)
        write_report(trials, tmp_path, figures=0)
        tests = table(tmp_path, "cell*tests")
        assert tests[["against", "outcome"]].to_numpy().tolist() == [["twin", "tie"], ["de", "win"]]


def test_a_baseline_chosen_for_its_results_is_corrected_for_all_pairs(tmp_path):
    trials = [trial(name, stuck(count)) for name, count in {"a": 0, "b": 1, "c": 2, "d": 7}.items()]
    for baseline, test_count, outcome in ((None, 6, "tie"), ("a", 3, "win")):
        write_report(trials, tmp_path, figures=0, baseline=baseline)
        row = table(tmp_path, "tests").set_index("against").loc["d"]
        assert (row["rank-sum Holm"], row["outcome"]) == (pytest.approx(test_count * row["rank-sum p"]), outcome)


def test_a_baseline_with_its_exact_label_comes_before_a_namesake(tmp_path):
    trials = [trial("cpso", stuck(9), approximation=True), trial("cpso", stuck(0))]
    for baseline, other in itertools.permutations(["cpso", "cpso†"]):
        write_report(trials, tmp_path, figures=0, baseline=baseline)
        assert table(tmp_path, "tests")["against"].tolist() == [other]


def test_success_is_within_a_ten_thousandth_of_the_target(tmp_path):
    trials = [trial("de", 3 * np.array([1, 1 + 0.99e-4, 1 + 1.01e-4, 1 + 5e-3]))]
    for options, rate in (({}, 0.5), ({"tolerance": 1e-2}, 1)):
        write_report(trials, tmp_path, figures=0, **options)
        assert pd.read_csv(tmp_path / "summary.csv")["success_rate"].item() == rate
    assert comparison(*trials).success_threshold == pytest.approx(3.0003, rel=1e-12)
    assert comparison(trial("de", [0])).success_threshold == 1e-13


def test_the_target_is_the_least_of_the_reference_and_all_runs():
    assert comparison(trial("a", [3, 4], best_value=2.5), trial("b", [5, 2])).best_known == 2
    found = comparison(trial("a", [3]), trial("b", [4], best_value=2.5))
    expected = "Best known 2.500000000e+00 A, not certified: from the reference fit and these runs."
    assert found.describe_target() == expected
    assert (
        comparison(trial("a", [3], unit=""))
        .describe_target()
        .endswith("00, not certified: from these runs alone, as this problem has no reference fit.")
    )


@pytest.mark.parametrize(("bound", "certified"), [(None, False), (0.0, False), (1.979, False), (1.98, True)])
def test_only_a_bound_within_one_percent_certifies_the_target(bound, certified):
    found = comparison(trial("a", [2], lower_bound=bound and bound / 2), trial("b", [3], lower_bound=bound))
    assert found.certified is certified
    assert ("certified: the limits allow nothing below 1.98" in found.describe_target()) is certified


def test_hitting_times_are_the_first_at_the_threshold():
    runs = trial("de", [1, 3, 2])
    runs.traces.loc[3] = [0, 20, 2.0]
    assert evaluations_to_reach(runs, 2).tolist() == [20, np.inf, 40]


def test_only_unfair_comparisons_get_warnings():
    assert fairness_warnings(comparisons_of([trial("a", [1]), trial("b", [1], code_hash="e")])) == []
    cheat = trial("b", [1, 2], budget=2000)
    cheat.runs["outside_limits"] = [3, 4]
    budgets, outside, data = fairness_warnings(comparisons_of([trial("a", [1]), cheat, trial("a", [1], data_hash="e")]))
    assert "from 100 to 2,000" in budgets
    assert (
        outside
        == "cell (data=dddddd) · single_diode · residual_rmse · custom: b spent 7 evaluations outside the limits."
    )
    assert "on cell differ in their data" in data


def test_a_test_needs_six_runs(tmp_path):
    trials = [trial("a", np.ones(6)), trial("b", stuck(6, 6)), trial("c", stuck(5, 5))]
    write_report(trials, tmp_path, figures=0)
    assert table(tmp_path, "tests")[["against", "signed-rank p"]].to_numpy().tolist() == [["b", 2 / 2**6]]


def test_the_order_of_a_mapping_is_no_difference():
    limits = {"ideality": [1.0, 2.0], "photocurrent": [0.0, 1.0]}
    orders = {"cell": limits, "module": dict(reversed(limits.items()))}
    trials = [trial(name, [1], limits=order) for name, order in orders.items()]
    assert labels(*trials) == [["cell", "module"]]
    trials = [trial("de", [1], dataset=name, settings={"x": order}) for name, order in orders.items()]
    assert labels(*trials) == [["de"], ["de"]]


def test_warnings_name_the_extreme_budgets_and_mixed_code():
    trials = [trial("a", [1], budget=300), trial("a", [1], budget=200, code_hash="e"), trial("b", [1])]
    budgets, code = fairness_warnings(comparisons_of(trials))
    assert "from 100 to 300" in budgets
    assert "The trials of a were made by different code" in code
