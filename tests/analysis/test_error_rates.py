"""Between samples of one distribution, no test or interval finds a difference more often than it says."""

import itertools
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from analysis.made_up import DISTRIBUTIONS, stuck
from scipy import stats

from pvbench.analysis.statistics.prediction import ERROR_RATE, prediction_interval
from pvbench.analysis.statistics.significance import (
    ALPHA,
    against_baseline,
    friedman,
    rank_sum_test,
    ranks,
    signed_rank_p,
)
from pvbench.printed import Printed
from pvbench.reproduction.verdicts import STATISTICS, by_runs


@pytest.fixture(params=DISTRIBUTIONS)
def draw(request):
    rng = np.random.default_rng(0)
    return lambda *shape: DISTRIBUTIONS[request.param](rng, shape)


def assert_at_most(rate, errors):
    """A rate of exactly the nominal one fails this once in a thousand simulations."""
    assert sum(errors) <= stats.binom.ppf(0.999, len(errors), rate)


def test_rank_sum(draw):
    assert_at_most(ALPHA, [rank_sum_test(draw(8), draw(30))[0] < ALPHA for _ in range(500)])


def test_signed_rank(draw):
    assert_at_most(ALPHA, [signed_rank_p(*draw(2, 30)) < ALPHA for _ in range(500)])


@pytest.mark.parametrize("total", range(1, 13))
def test_rank_sum_over_every_split_of_the_stuck_runs(total):
    def rejects(ours):
        return rank_sum_test(np.minimum(stuck(ours, 12), 2), np.minimum(stuck(total - ours), 2))[0] < ALPHA

    assert stats.hypergeom.pmf(list(filter(rejects, range(total + 1))), 42, total, 12).sum() <= ALPHA


def test_a_baseline_chosen_for_its_results(draw):
    def errs():
        values = dict(zip("abcde", draw(5, 12), strict=True))
        best = min(values, key=lambda name: (np.median(values[name]), values[name].mean()))
        return (against_baseline(values, best, chosen_after=True)["outcome"] != "tie").any()

    assert_at_most(ALPHA, [errs() for _ in range(100)])


def test_friedman(draw):
    assert_at_most(ALPHA, [friedman(ranks(pd.DataFrame(draw(4, 3)))).p_value < ALPHA for _ in range(60)])


@pytest.mark.parametrize(("problems", "algorithms"), [(4, 3), (11, 3), (9, 4)])
def test_nemenyi_over_every_table_of_ranks(problems, algorithms):
    orders = list(itertools.permutations(range(1, algorithms + 1)))
    chances = {(0,) * algorithms: 1.0}  # of each set of rank sums
    for _ in range(problems):
        before, chances = chances, Counter()
        for (sums, chance), order in itertools.product(before.items(), orders):
            chances[tuple(sorted(map(int.__add__, sums, order)))] += chance / len(orders)
    critical = friedman(pd.DataFrame(orders[:1] * problems)).critical_difference * problems

    def beyond(difference):
        return sum(chance for sums, chance in chances.items() if sums[-1] - sums[0] > difference)

    assert beyond(critical) <= ALPHA < beyond(critical - 1)


@pytest.mark.parametrize("name", STATISTICS)
def test_the_interval_of_a_statistic(draw, name):
    errors = []
    for ours, theirs in draw(600, 2, 30):
        least, most = prediction_interval(ours, name, 0, np.inf)
        errors.append(not least <= STATISTICS[name](theirs) <= most)
    assert_at_most(ERROR_RATE, errors)


def test_the_range_for_a_single_run(draw):
    verdicts = [by_runs(Printed(f"{runs[0]:.9e}"), 0, runs[1:]).verdict for runs in draw(2000, 31)]
    assert_at_most(2 / 31, [verdict == "differs" for verdict in verdicts])
