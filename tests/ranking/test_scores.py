"""The score, its interval and the paired test, against their definitions and by simulation."""

import numpy as np
import pytest
from scipy import integrate, stats

from pvbench.ranking import ladder, uncertainty


def test_hitting_times_are_the_first_evaluations_at_or_below_each_target():
    evaluations, values = np.array([1, 40, 700, 900]), 2 * (1 + np.array([500, 1, 0.02, 0.99e-5]))
    anytime = ladder.LADDERS["anytime"]
    times = anytime.hitting_times(evaluations, values, 2.0)
    assert times.tolist() == [40] * 5 + [700] * 3 + [900] * 7 + [np.inf] * 2
    assert anytime.hitting_times(evaluations, values - 4, -2.0).tolist() == times.tolist()


@pytest.mark.parametrize(("gap", "reached"), [(1.01, 0), (1, 1), (0.1, 5), (0.099, 5), (1.01e-4, 16), (1e-4, 17)])
def test_the_final_score_counts_the_targets_that_the_last_value_reaches(gap, reached):
    times = ladder.LADDERS["final"].hitting_times(np.array([1, 50_000]), np.array([1e9, 2 + 2 * gap]), 2.0)
    assert ladder.final_scores(times[None, None]) == reached / 17


def test_the_score_is_the_area_under_the_ecdf():
    times = np.r_[np.random.default_rng(0).integers(1, 20_001, 500), [np.inf] * 200, 1, 100, 20_000]
    evaluations = np.geomspace(100, 20_000, 200_001)
    shares = ladder.ecdf(times, evaluations)
    assert shares[[0, -1]].tolist() == [np.mean(times <= 100), 503 / 703]
    area = integrate.trapezoid(shares, np.log(evaluations)) / np.log(200)
    assert ladder.anytime_scores(times[None, None], 20_000)[0] == pytest.approx(area, abs=1e-5)


def clustered(rng, columns):
    """As in the standard suite, one device has nine problems. A device's problems are much alike."""
    devices = np.repeat(np.arange(33), [9, 4, 2, 2, 2, 2, *[1] * 27])
    return rng.normal(size=(33, columns))[devices] + 0.3 * rng.normal(size=(48, columns)), devices.astype(str)


def test_intervals_and_tests_hold_their_rates_only_because_they_respect_devices():
    scores, devices = clustered(np.random.default_rng(0), 1500)

    def error_rates(units):
        low, high = uncertainty.intervals(scores, units)
        return np.mean((low > 0) | (high < 0)), np.mean(uncertainty.p_values(scores[:, :600], units) < 0.05)

    interval, test = error_rates(devices)
    assert interval < 0.05 + 2 * np.sqrt(0.05 * 0.95 / 1500) and 0.02 < test < 0.05 + 2 * np.sqrt(0.05 * 0.95 / 600)
    assert min(error_rates(np.arange(48).astype(str))) > 0.15


def test_the_paired_test_agrees_with_scipy():
    differences = np.random.default_rng(1).normal(0.5, 1, 11)
    exact = stats.permutation_test((differences,), np.mean, permutation_type="samples").pvalue
    assert uncertainty.p_values(differences[:, None], list("abcdefghijk"))[0] == pytest.approx(exact, abs=2 / 2**11)
    assert uncertainty.p_values(np.zeros((11, 1)), list("abcdefghijk"))[0] == 1


def test_a_p_value_can_be_small_enough_for_all_pairs_of_many_optimisers():
    (p,) = uncertainty.p_values(np.linspace(0.1, 1, 33)[:, None], [str(k) for k in range(33)])
    assert p == 2 / 2**33


def test_a_ranks_interval_spans_those_that_cannot_be_told_apart():
    scores = np.random.default_rng(0).normal([9, 5, 5, 1, 0, 0], [1, 1, 1, 0, 0, 0], (40, 6))
    low, high = uncertainty.rank_intervals(scores, [str(k) for k in range(40)])
    assert (low.tolist(), high.tolist()) == ([1, 2, 2, 4, 5, 5], [1, 3, 3, 4, 6, 6])
