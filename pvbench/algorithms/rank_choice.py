"""A random choice that favours the better members, as Rcr-IJADE and PGJAYA make it. Rank 0 is the best."""

from pvbench.algorithms.randomness import Stream, pick_other, random
from pvbench.jit import leaf


@leaf
def rank_weight(rank: int, size: int) -> float:
    """The square of the fraction of the members that rank behind this one."""
    return ((size - 1 - rank) / size) ** 2


@leaf
def pick_by_rank(rng: Stream, size: int, first: int, second: int = -1) -> int:
    """A rank that is none of those given, with a probability in proportion to its weight."""
    while True:
        rank = pick_other(rng, size, first, second)
        if random(rng) < rank_weight(rank, size):
            return rank
