"""How likely a rank statistic is by chance, given the ties that were observed.

The normal approximation gives p-values that are too small when most runs tie, and SciPy's exact methods do
not allow for ties. Its ``permutation_test`` does, but is too slow for a large study (docs/benchmarks/statistics.md).
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pvbench.arrays import Floats
from pvbench.jit import kernel

# Counting takes time in the fourth power of the runs, and the third of the pairs. Larger samples are shuffled.
MOST_EXACT_RUNS = 200
MOST_EXACT_PAIRS = 500
SHUFFLES = 19_999
_BATCH = 500  # Shuffles are drawn in batches, to bound the memory.


def rank_sum_tail(ranks: Floats, size: int) -> float:
    """The chance that ``size`` of the ranks, drawn at random, sum to no more than the first ``size`` do."""
    levels, ties = np.unique(ranks, return_counts=True)
    observed = float(ranks[:size].sum())
    if ranks.size <= MOST_EXACT_RUNS:
        twice_u = round(2 * observed) - size * (size + 1)
        return _count_draws(ties, size, twice_u) / math.comb(ranks.size, size)

    # Chernoff's bound holds for any slope, and also without replacement (Hoeffding 1963, theorem 4).
    slopes = np.geomspace(0.01, 100, 60) / ranks.size
    log_means = special.logsumexp(-np.outer(slopes, levels), b=ties / ranks.size, axis=1)
    bound = math.exp((size * log_means + slopes * observed).min())
    return _shuffled_tail(
        lambda rng, count: rng.multivariate_hypergeometric(ties, size, count, method="count") @ levels, observed, bound
    )


def signed_rank_tail(ranks: Floats, observed: float) -> float:
    """The chance that the ranks, each kept on the toss of a coin, sum to no more than ``observed``."""
    if ranks.size <= MOST_EXACT_PAIRS:
        chances = np.zeros(round(2 * observed) + 1)  # Ties give half ranks, so the index is twice the sum.
        chances[0] = 0.5**ranks.size
        for step in np.rint(2 * ranks).astype(int):
            chances[step:] += chances[:-step]
        return float(chances.sum())

    bound = math.exp(-2 * (ranks.sum() / 2 - observed) ** 2 / (ranks @ ranks))  # Hoeffding 1963, theorem 2
    return _shuffled_tail(lambda rng, count: rng.integers(2, size=(count, ranks.size)) @ ranks, observed, bound)


def shuffled_rank_sums(ranked: Floats) -> Floats:
    """Each column's sum after the ranks are shuffled within every row: a row for each shuffle."""
    rng, sums = np.random.default_rng(0), np.zeros((SHUFFLES, ranked.shape[1]))
    for row in sorted(np.sort(ranked).tolist()):  # Sorted, so that the order of the trials changes nothing.
        sums += rng.permuted(np.broadcast_to(row, sums.shape), axis=1)
    return sums


def chance_of(extreme: int) -> float:
    """The p-value if so many shuffles are as extreme as the data, which count as one more."""
    return (extreme + 1) / (SHUFFLES + 1)


def _shuffled_tail(draw: Callable[[np.random.Generator, int], Floats], observed: float, bound: float) -> float:
    """The share of random sums up to the observed one, or the proven bound if no shuffle could show so little."""
    if bound < chance_of(0):
        return bound
    rng = np.random.default_rng(0)
    counts = (min(_BATCH, SHUFFLES - done) for done in range(0, SHUFFLES, _BATCH))
    return chance_of(sum(int((draw(rng, count) <= observed).sum()) for count in counts))


@kernel
def _count_draws(ties: NDArray[np.intp], size: int, twice_u: int) -> float:
    """In how many ways ``size`` runs can be drawn so that twice Mann and Whitney's U is at most ``twice_u``.

    ``ties`` holds the number of runs at each distinct value, from the lowest. ``ways[k, u]`` counts the draws
    of k of the runs seen so far that give 2U = u.
    """
    ways = np.zeros((size + 1, twice_u + 1))
    ways[0, 0] = 1.0
    seen, others = 0, ties.sum() - size
    for tied in ties:
        for drawn in range(min(seen, size), max(seen - others, 0) - 1, -1):
            passed, choices = seen - drawn, 1.0
            for more in range(1, min(tied, size - drawn) + 1):
                choices *= (tied - more + 1) / more
                source, target = ways[drawn], ways[drawn + more, more * (2 * passed + tied - more) :]
                for u in range(min(2 * drawn * passed + 1, target.size)):
                    target[u] += choices * source[u]
        seen += tied
    return ways[size].sum()
