"""The one test by which every paper's script compares random runs."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from pvbench.analysis.statistics.significance import ALPHA, holm, rank_sum_test
from pvbench.analysis.statistics.ties import merge_ties
from pvbench.arrays import Floats

_SHUFFLES = 19_999


def is_lower(pairs: Iterable[tuple[ArrayLike, ArrayLike]], *, by_means: bool = False) -> list[bool | None]:
    """For each pair, whether the first side ends lower than the second, or None if no difference is shown.

    Each side holds the results of runs, or one number that involves no chance. Runs are compared with runs by a
    rank-sum test, and with a number by a sign test. The tests are two-sided, with Holm's correction over the pairs.

    Args:
        pairs: the two sides of each comparison.
        by_means: compare runs by a permutation test of their means, for a claim that is about means.
    """
    tests = [
        _test(np.array(first, float, ndmin=1), np.array(second, float, ndmin=1), by_means) for first, second in pairs
    ]
    adjusted = holm([p_value for p_value, _ in tests])
    return [lower if p_value < ALPHA else None for p_value, (_, lower) in zip(adjusted, tests, strict=True)]


def _test(first: Floats, second: Floats, by_means: bool) -> tuple[float, bool]:
    """The p-value, and whether the first side is the lower."""
    first, second = np.split(merge_ties(np.r_[first, second]), [first.size])
    if 1 in (first.size, second.size):
        below, above = int((first < second).sum()), int((first > second).sum())
        if not below + above:
            return 1.0, False
        return 0.0 if first.size == second.size else stats.binomtest(below, below + above).pvalue, below > above
    if by_means:
        found = stats.permutation_test(
            (first, second),
            lambda one, other, axis: one.mean(axis) - other.mean(axis),
            vectorized=True,
            n_resamples=_SHUFFLES,
            random_state=np.random.default_rng(0),
        )
        return found.pvalue, bool(found.statistic < 0)
    p_value, chance_to_be_lower = rank_sum_test(first, second)
    return p_value, chance_to_be_lower > 0.5
