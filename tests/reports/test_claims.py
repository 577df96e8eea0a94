"""The rule for claims, and how printed values are shown beside ours."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pvbench import InputError
from pvbench.analysis.rendering.style import line_styles, pinned_styles
from pvbench.analysis.rendering.tables import format_cell
from pvbench.printed import Printed
from pvbench.reproduction.claims import for_reading, judge_claim
from pvbench.reproduction.contests import is_lower
from pvbench.reproduction.differences import like_printed, note_on_stand_ins, size_of, verdict_cell
from pvbench.reproduction.verdicts import by_digits


def judged(outcomes, basis="paper", control=None, carries_over=""):
    texts = {"test": "", "evidence": "", "table": "", "carries_over": carries_over}
    return judge_claim("", outcomes, basis=basis, control=control, **texts)


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [
        ([], "untested"),
        ([True], "holds"),
        ([False, False], "fails"),
        ([True] * 99 + [False], "partly"),
        ([None, None], "untested"),
        ([True, None], "holds"),
        ([False, None], "fails"),
    ],
)
def test_a_claims_verdict_follows_from_the_tests_that_decide(outcomes, verdict):
    claim = judged(iter(outcomes))
    assert (claim.verdict, claim.passed, claim.tests) == (verdict, outcomes.count(True), len(outcomes))


def test_the_best_reading_gives_the_verdict_and_the_others_are_named():
    claim = judged({"at 47 °C": [True, False], "at 45 °C": [True, True]})
    assert claim.verdict == "holds"
    assert claim.readings == "At 45 °C, it passes 2 of 2 tests. At 47 °C, it passes 1 of 2 tests."
    assert judged({"one way": [False], "another way": [None]}).verdict == "untested"
    assert judged({"one way": [False], "another way": [False]}).readings == "All 2 readings agree."


@pytest.mark.parametrize(
    ("outcomes", "control", "verdict"),
    [
        ([True, True], [True, True], "untested"),
        ([True, True], [True, False], "holds"),
        ([True, False], [True, True], "untested"),
        ([False, False], [True, True], "fails"),
    ],
)
def test_a_test_that_its_control_passes_supports_nothing(outcomes, control, verdict):
    claim = judged(outcomes, control=("the guess", control))
    assert claim.verdict == verdict
    assert ("cannot tell" in claim.control) == (verdict == "untested")


def test_a_finding_beyond_the_paper_changes_no_verdict():
    claim = judged([True], basis="reconstruction", carries_over="It fails on all other modules.")
    assert (claim.verdict, claim.basis) == ("holds", "a reconstruction")
    with pytest.raises(InputError, match="reconstruction"):
        judged([True], basis="rebuilt")


def test_claims_of_an_earlier_release_are_still_shown():
    earlier = {
        "claim": "It fits.",
        "verdict": "holds",
        "passed": 2,
        "tests": 2,
        "evidence": "So.",
        "test": "",
        "table": 1,
    }
    assert for_reading(pd.DataFrame([earlier])).iloc[0].tolist()[:5] == ["It fits.", "holds", "", "So.", ""]


def test_runs_are_compared_as_scipy_compares_them():
    rng, decided = np.random.default_rng(0), set()
    for shift in np.linspace(-2, 2, 40):
        first, second = rng.normal(10, 1, 8), rng.normal(10 + shift, 1, 9)
        oracle = stats.mannwhitneyu(first, second, method="exact")
        expected = bool(oracle.statistic < 36) if oracle.pvalue < 0.05 else None
        assert is_lower([(first, second)]) == [expected]
        decided.add(expected)
    assert decided == {True, False, None}


def test_many_comparisons_need_more_evidence_than_one():
    six_runs_below = np.arange(1.0, 7.0), 10.0  # The sign test gives p = 1/32.
    assert is_lower([six_runs_below]) == [True]
    assert is_lower([six_runs_below] * 2) == [None, None]
    assert is_lower([(np.arange(1.0, 6.0), 10.0), (2.0, 1.0), (1.0, 1.0)]) == [None, False, None]


def test_a_claim_about_means_feels_rare_bad_runs():
    mostly_better, steady = np.r_[np.linspace(1, 1.1, 22), np.full(8, 100.0)], np.linspace(2, 2.1, 30)
    assert is_lower([(mostly_better, steady)]) == [True]
    assert is_lower([(mostly_better, steady)], by_means=True) == [False]


@pytest.mark.parametrize(
    ("printed", "ours", "shown"),
    [
        ("9.3e-4", 9.8602e-4, "9.86e-4"),
        ("867.20e-3", 0.867280, "0.86728"),
        ("4.5e-1", 0.0044, "4.40e-3"),
        ("2.131e-3", 0.05239538, "0.05240"),
        ("2", 3, "3"),
        ("0.5", 2.5e-9, "2.50e-9"),
        ("-0.088", -0.0881, "-0.0881"),
    ],
)
def test_our_value_is_in_ordinary_notation_with_at_least_the_printed_digits(printed, ours, shown):
    found = like_printed(Printed(printed), ours)
    assert (format_cell(found), float(found)) == (shown, ours)


@pytest.mark.parametrize(
    ("ours", "size", "cell"),
    [
        (2.0, "", "reproduced"),
        (2.0098, "small", "near, +0.49 %"),
        (1.9898, "matters", "differs, -0.51 %"),
        (7.0, "matters", "differs, ×3.5"),
    ],
)
def test_a_difference_gets_its_size(ours, size, cell):
    printed = Printed("2.000")
    assert (size_of(printed, by_digits(printed, ours)), verdict_cell(printed, by_digits(printed, ours))) == (size, cell)


def test_one_note_stands_for_all_values_that_cannot_be_compared():
    other, same = by_digits(Printed("1"), 2, stand_in="Other data."), by_digits(Printed("1"), 1)
    assert note_on_stand_ins({"a": other, "b": other}) == " These values cannot be compared directly. Other data."
    assert note_on_stand_ins({"a": other, "b": same}).startswith(" Values without a verdict")
    assert note_on_stand_ins({"b": same}) == ""


def test_an_algorithm_keeps_its_colour_and_shares_it_with_no_other_line():
    with pinned_styles(["DE", "PSO", "GA"]):
        both, other = line_styles(["DE", "PSO"]), line_styles(["data", "model", "PSO"])
    assert other["PSO"] == both["PSO"]
    assert len({style["color"] for style in other.values()}) == 3
    assert line_styles(["PSO"])["PSO"] == both["DE"]
