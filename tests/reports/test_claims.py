"""The rule for claims, and how printed values are shown beside ours."""

import pytest

from pvbench.analysis.rendering.style import line_styles, pinned_styles
from pvbench.analysis.rendering.tables import format_cell
from pvbench.printed import Printed
from pvbench.reproduction.claims import judge_claim
from pvbench.reproduction.differences import like_printed, note_on_stand_ins, size_of, verdict_cell
from pvbench.reproduction.verdicts import by_digits


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [([], "untested"), ([True], "holds"), ([False, False], "fails"), ([True] * 99 + [False], "partly")],
)
def test_a_claims_verdict_follows_from_its_tests(outcomes, verdict):
    claim = judge_claim("", iter(outcomes), test="", evidence="", table="")
    assert (claim.verdict, claim.passed, claim.tests) == (verdict, sum(outcomes), len(outcomes))


@pytest.mark.parametrize(
    ("printed", "ours", "shown"),
    [
        ("9.3e-4", 9.8602e-4, "9.9e-4"),
        ("867.20e-3", 0.867280, "867.28e-3"),
        ("0.00093", 9.8602e-4, "0.00099"),
        ("0.01", 0.00042, "0.00042"),
        ("2", 3, "3"),
        ("0.5", 2.5e-9, "2.50e-09"),
        ("-0.088", -0.0881, "-0.088"),
    ],
)
def test_our_value_takes_the_printed_format_and_keeps_its_digits(printed, ours, shown):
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
