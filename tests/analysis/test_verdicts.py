import itertools
import math

import numpy as np
import pytest
from analysis.made_up import stuck, trial
from scipy import stats

from pvbench.analysis.statistics.prediction import ERROR_RATE, prediction_interval
from pvbench.printed import Printed
from pvbench.reproduction.verdicts import (
    MEANINGS,
    STATISTICS,
    by_digits,
    by_interval,
    by_runs,
    by_statistic,
    stand_in,
    unless_unattainable,
)

RUNS = np.arange(101.0, 121.0)


def test_a_value_without_chance_must_round_to_the_printed_one():
    assert by_digits(Printed("0.23"), 0.234) == (0.234, "reproduced", "The printed digits agree with our value, 0.234.")
    differs = by_digits(Printed("0.230"), 0.234, cause="A misprint.")
    assert differs == (0.234, "differs", "The printed digits miss our value, 0.234. A misprint.")
    assert by_digits(Printed("0.23"), 0.23, stand_in="no data") == (0.23, "not_comparable", "no data")


@pytest.mark.parametrize(
    ("printed", "ours", "cut_off"),
    [("0.23", 0.238, True), ("0.0", 0.08, False), ("0.23", 0.241, False), ("0.23", 0.222, False)],
)
def test_digits_that_were_cut_off_are_pointed_out(printed, ours, cut_off):
    assert ("cut off" in by_digits(Printed(printed), ours).reason) == cut_off


def test_an_interval_is_named_in_the_reason():
    assert by_interval(Printed("5"), 2, (1, 3), "a range").reason == "The printed digits miss a range, 1 to 3."


def test_a_wide_range_of_runs_does_not_reproduce_a_far_value():
    runs = [0.01, 0.068, 0.069, 0.07, 0.2]
    verdicts = [by_runs(Printed(text), 0.069, runs).verdict for text in ("0.01458", "0.034", "0.035", "0.138", "0.139")]
    assert verdicts == ["undecided", "reproduced", "reproduced", "reproduced", "undecided"]


def test_a_single_run_lies_among_ours():
    verdicts = [by_runs(Printed(text), 8, RUNS) for text in ("100", "101", "120", "121")]
    assert [verdict.verdict for verdict in verdicts] == ["differs", "reproduced", "reproduced", "differs"]
    assert verdicts[0].ours == 8
    assert by_runs(Printed("1"), 8, RUNS, cause="Why.").reason.endswith("2 in 21 runs fall outside such a range. Why.")
    assert "chance" not in by_runs(Printed("1"), 8, [8]).reason
    assert by_runs(Printed("110"), 8, RUNS, stand_in="no data").verdict == "not_comparable"


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("min", {"92": "undecided", "93": "reproduced", "109": "reproduced", "110": "differs"}),
        ("max", {"111": "differs", "112": "reproduced", "128": "reproduced", "129": "undecided"}),
        ("median", {"100": "differs", "101": "reproduced", "120": "reproduced", "121": "differs"}),
        ("mean", {"40": "differs", "104": "undecided", "106": "reproduced", "115": "reproduced", "117": "undecided"}),
        ("std", {"3.0": "undecided", "4.0": "reproduced", "8.0": "reproduced", "9.0": "undecided"}),
    ],
)
def test_a_statistic_differs_only_beyond_chance_and_agrees_only_near_ours(name, verdicts):
    found = {text: by_statistic(Printed(text), RUNS, name, cause="Why.") for text in verdicts}
    assert {text: verdict.verdict for text, verdict in found.items()} == verdicts
    ours = {"min": 101, "max": 120, "median": 110.5, "mean": 110.5, "std": math.sqrt(35)}[name]
    for verdict in found.values():
        assert verdict.verdict in MEANINGS
        assert verdict.ours == pytest.approx(ours)
        assert verdict.reason.endswith("Why.") == (verdict.verdict != "reproduced")
    assert by_statistic(Printed("110"), RUNS, name, stand_in="no data").verdict == "not_comparable"


@pytest.mark.parametrize("name", ["mean", "max", "std"])
def test_one_stuck_run_of_theirs_is_no_difference(name):
    printed = Printed(f"{STATISTICS[name](stuck(1)):.4f}")
    assert by_statistic(printed, stuck(0), name).verdict == "undecided"


def test_what_no_run_can_pass_closes_an_interval():
    assert by_statistic(Printed("200"), RUNS, "mean").verdict == "undecided"
    assert by_statistic(Printed("200"), RUNS, "mean", ceiling=150).verdict == "differs"
    assert by_statistic(Printed("-5"), RUNS - 101, "min").verdict == "differs"
    assert by_statistic(Printed("-5"), RUNS - 102, "min").verdict == "reproduced"


@pytest.mark.parametrize("name", STATISTICS)
def test_intervals_hold_over_every_order_of_their_runs_and_ours(name):
    """With 8 runs each, all 12,870 orders can be tried. Intervals for 0 to 9 show which of our runs bound them."""
    ours = np.arange(1.0, 9.0)
    least, most = prediction_interval(ours, name, 0, 9)
    gaps = np.array(list(itertools.combinations_with_replacement(range(9), 8)))
    assert np.mean(STATISTICS[name](gaps + 0.001, axis=1) < least) <= ERROR_RATE / 2
    assert np.mean(STATISTICS[name](gaps + 0.999, axis=1) > most) <= ERROR_RATE / 2


def test_the_mean_and_deviation_are_bounded_by_smirnovs_band():
    ours = np.arange(1.0, 101.0)
    tails = [stats.ks_2samp(ours, ours + d + 0.5, alternative="greater", method="exact").pvalue for d in (24, 25)]
    assert tails[0] > ERROR_RATE / 2 >= tails[1]
    lowest, highest = np.maximum(ours - 25, 0), np.minimum(ours + 25, 101)
    assert prediction_interval(ours, "mean", 0, 101) == pytest.approx((lowest.mean(), highest.mean()))
    tightest = np.clip(50.5, lowest, highest).std(ddof=1)
    assert prediction_interval(ours, "std", 0, 101) == pytest.approx((tightest, 101))


def test_only_a_proven_bound_makes_a_value_unattainable():
    differs = by_digits(Printed("9"), 10)
    below = unless_unattainable(Printed("9"), differs, 10.0, "here")
    assert below == (10, "unattainable", "Below the proven bound of 1.00000e+01 here.")
    # An author who cuts digits off prints 9.99 as 9.
    assert all(unless_unattainable(Printed("9"), differs, bound, "") == differs for bound in (9.99, 9.4, None))


def test_stand_ins_are_named():
    assert stand_in(trial("de", [1])) == ""
    assert "reconstructed" in stand_in(trial("de", [1], reconstructed=True))
    assert "det is an approximation" in stand_in(trial("det", [1], approximation=True))


@pytest.mark.parametrize("runs", [5, 6, 7, 20, 21, 100])
def test_order_statistics_are_bounded_as_tightly_as_the_error_rate_allows(runs):
    ours = np.arange(1.0, runs + 1)

    def lowest(place):
        """The number of our runs below their run of this place has a beta-binomial distribution."""
        return stats.betabinom.ppf(ERROR_RATE / 2, runs, place, runs + 1 - place)

    for name, first, last in (("min", 1, 1), ("max", runs, runs), ("median", math.ceil(runs / 2), runs // 2 + 1)):
        assert prediction_interval(ours, name, 0, runs + 1) == (lowest(first), runs + 1 - lowest(runs + 1 - last))


def test_smirnovs_band_is_as_narrow_as_the_error_rate_allows():
    for runs in range(2, 40):
        ours = np.arange(1.0, runs + 1)
        chances = [math.comb(2 * runs, runs + d + 1) / math.comb(2 * runs, runs) for d in range(runs + 1)]
        slack = next(d for d, chance in enumerate(chances) if chance <= ERROR_RATE / 2)
        assert prediction_interval(ours, "mean", 0, np.inf)[0] == pytest.approx(np.maximum(ours - slack, 0).mean())


def test_small_errors_are_judged_like_large_ones():
    assert by_statistic(Printed("1.00e-3"), RUNS * 1e-5, "min").verdict == "reproduced"
    assert prediction_interval(RUNS, "std", 100, 130)[1] == 30
