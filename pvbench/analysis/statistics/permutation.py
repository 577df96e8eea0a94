"""How likely a rank statistic is by chance, given the ties that were observed.

The normal approximation gives p-values that are too small when most runs tie, and SciPy's exact methods do
not allow for ties. Its ``permutation_test`` does, but is too slow for a large study (docs/benchmarks/statistics.md).
So chances are counted wherever that is quick, which it is for few runs and for any number that nearly all tie.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pvbench.analysis.statistics import approximation
from pvbench.arrays import Floats
from pvbench.jit import kernel

# Each limit keeps a count to a few milliseconds. The work is the size of its table times the runs that enter it.
MOST_EXACT_WORK = 6e7
MOST_EXACT_PAIRS = 300
_MOST_COUNTED_RUNS = 1000  # With more, the number of possible draws overflows a float.
SHUFFLES = 19_999


def rank_sum_tail(ranks: Floats, size: int) -> float:
    """The chance that ``size`` of the ranks, drawn at random, sum to no more than the first ``size`` do."""
    if 2 * size > ranks.size:  # The runs that are not drawn give the same answer from a smaller table.
        ranks, size = ranks.size + 1 - ranks[::-1], ranks.size - size
    scores = np.rint(2 * ranks).astype(np.int64)  # Ties give half ranks.
    levels, ties = np.unique(scores, return_counts=True)
    if levels.size == 1:
        return 1.0

    # The largest group of tied runs stays out of the table, because only the number drawn from it matters.
    common, tied = levels[ties.argmax()], ties.max()
    others = np.sort(scores[scores != common])
    unit = max(np.gcd.reduce(others - others[0]), 1)
    sums = np.r_[0, np.cumsum((others - others[0]) // unit)]
    drawn = np.arange(min(size, others.size) + 1)
    width = int((sums[-1] - sums[-1 - drawn] - sums[drawn]).max()) + 1
    if others.size > _MOST_COUNTED_RUNS or others.size * drawn.size * width > MOST_EXACT_WORK:
        return approximation.rank_sum_tail(ranks, size)

    room = (scores[:size].sum() - (size - drawn) * common - drawn * others[0]) // unit - sums[drawn]
    ways = _count_draws(sums, room, width)
    return float(ways @ np.exp(_log_binomial(tied, size - drawn) - _log_binomial(ranks.size, size)))


def signed_rank_tail(ranks: Floats, observed: float) -> float:
    """The chance that the ranks, each kept on the toss of a coin, sum to no more than ``observed``."""
    if ranks.size > MOST_EXACT_PAIRS:
        return approximation.signed_rank_tail(ranks, observed)
    steps = np.sort(np.rint(2 * ranks).astype(np.int64))  # Ties give half ranks.
    unit = max(np.gcd.reduce(steps), 1)
    return _count_subsets(steps // unit, round(2 * observed) // unit) * 0.5**ranks.size


def shuffled_rank_sums(ranked: Floats) -> Floats:
    """Each column's sum after the ranks are shuffled within every row: a row for each shuffle."""
    rng, sums = np.random.default_rng(0), np.zeros((SHUFFLES, ranked.shape[1]))
    for row in sorted(np.sort(ranked).tolist()):  # Sorted, so that the order of the trials changes nothing.
        sums += rng.permuted(np.broadcast_to(row, sums.shape), axis=1)
    return sums


def chance_of(extreme: int) -> float:
    """The p-value if so many shuffles are as extreme as the data, which count as one more."""
    return (extreme + 1) / (SHUFFLES + 1)


def _log_binomial(count: int, chosen: NDArray[np.int64] | int) -> Floats:
    """−∞ where more are chosen than there are."""
    return special.gammaln(count + 1) - special.gammaln(chosen + 1) - special.gammaln(count - chosen + 1)


@kernel
def _count_draws(sums: NDArray[np.int64], room: NDArray[np.int64], width: int) -> Floats:
    """For each k, how many draws of k scores exceed the sum of the k lowest by at most ``room[k]``.

    ``sums`` holds 0 and then the running sums of the scores, from the lowest. ``ways[k, u]`` counts the draws
    of k of the scores seen so far that exceed that sum by u.
    """
    ways, counts = np.zeros((room.size, width)), np.zeros(room.size)
    ways[0, 0] = 1.0
    for seen in range(sums.size - 1):
        for k in range(min(seen, room.size - 2), -1, -1):
            excess = sums[seen + 1] - sums[seen] - (sums[k + 1] - sums[k])
            source, target = ways[k], ways[k + 1, excess:]
            for u in range(sums[seen] - sums[seen - k] - sums[k] + 1):
                target[u] += source[u]
    for k in range(room.size):
        for u in range(min(room[k] + 1, width)):
            counts[k] += ways[k, u]
    return counts


@kernel
def _count_subsets(steps: NDArray[np.int64], most: int) -> float:
    """How many subsets of the steps, which are in ascending order, sum to at most ``most``."""
    ways, before, reach = np.zeros(most + 1), np.zeros(most + 1), 1
    ways[0] = 1.0
    for step in steps:
        target = ways[step:]
        count = min(reach, target.size)
        for u in range(count):
            before[u] = ways[u]
        for u in range(count):
            target[u] += before[u]
        reach += step
    return ways.sum()
