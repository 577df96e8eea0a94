"""The sentences that open a report, and the names in them."""

import pandas as pd
import pytest

from pvbench import Problem, run_trial
from pvbench.algorithms import DE, LSHADE, RandomSearch
from pvbench.analysis.opening import opening
from pvbench.analysis.rendering.names import algorithm_names, part_name
from pvbench.analysis.statistics.comparison import comparisons_of


@pytest.fixture(scope="module")
def comparisons():
    return comparisons_of([run_trial(Problem(), each, runs=6) for each in (RandomSearch(), DE(), LSHADE())])


def test_it_says_who_did_best_and_by_how_much(comparisons):
    trials = comparisons[0].trials
    answer, caution = opening(comparisons, pd.Series(), [], "de", algorithm_names(trials))
    ratio = trials["random_search"].spread()["median"] / 9.8602188e-4
    assert "DE and L-SHADE share the best median, 9.860219e-04 A" in answer
    assert "Next is Random search" in answer and f"{ratio:.3g} times as much" in answer
    assert caution == "No difference was tested for significance."


def test_it_says_what_is_not_significant(comparisons):
    outcomes = ["win", "tie", "loss", "win"], ["tie", "tie", "tie", "loss"]
    tests = [pd.DataFrame({"against": list("ABCD"), "outcome": each}) for each in outcomes]
    names = algorithm_names([*comparisons[0].trials, *"ABCD"])
    said = opening(comparisons, pd.Series(), tests, "de", names)[-1]
    assert "better than A on at least one problem, and worse on none" in said
    assert "not significantly different from B on any problem" in said
    assert "worse than C on at least one" in said
    assert "better than D on some problems, and worse on others" in said


def test_only_the_name_in_a_label_changes():
    labels = ["lshade (population=de)", "cs_nms†", "de", "DE", "de.m", "scipy.direct"]
    shown = ["L-SHADE (population=de)", "CS-NMS†", "de", "DE", "de.m", "scipy.direct"]
    assert list(algorithm_names(labels).values()) == shown
    assert list(map(part_name, ["rtc_france per cell", "pwp201.csv"])) == ["R.T.C. France per cell", "pwp201.csv"]
