"""Members in order of cost. NumPy's own functions for this take seconds to compile."""

import numpy as np

from pvbench.algorithms.moves import copy, keep_better
from pvbench.algorithms.randomness import Stream, pick_other, random
from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf


@leaf
def best_of(costs: Floats) -> int:
    best = 0
    for i in range(costs.size):
        if costs[i] < costs[best]:
            best = i
    return best


@leaf
def worst_of(costs: Floats) -> int:
    worst = 0
    for i in range(costs.size):
        if costs[i] > costs[worst]:
            worst = i
    return worst


@kernel
def ranked(costs: Floats) -> Ints:
    """Indices from the lowest cost to the highest; ties keep their order. A merge sort."""
    size = costs.size
    order, merged = np.empty(size, np.int64), np.empty(size, np.int64)
    for i in range(size):
        order[i] = i
    run = 1
    while run < size:
        for first in range(0, size, 2 * run):
            middle, end = min(first + run, size), min(first + 2 * run, size)
            left, right = first, middle
            for k in range(first, end):
                from_left = right == end or (left < middle and costs[order[left]] <= costs[order[right]])
                merged[k] = order[left if from_left else right]
                left += from_left
                right += not from_left
        order, merged = merged, order
        run *= 2
    return order


@kernel
def fittest(members: Floats, costs: Floats, count: int) -> tuple[Floats, Floats]:
    """Copies of the best ``count`` members and of their costs, best first."""
    order = ranked(costs)
    kept, kept_costs = np.empty((count, members.shape[1])), np.empty(count)
    for i in range(count):
        kept_costs[i] = costs[order[i]]
        for d in range(members.shape[1]):
            kept[i, d] = members[order[i], d]
    return kept, kept_costs


@leaf
def refresh_leaders(members: Floats, costs: Floats, leaders: Floats, leader_costs: Floats) -> None:
    """Each member takes the first rank that it beats, unless it ties with one before that.

    A displaced leader is dropped, not demoted, as in the programs of GWO and its descendants.
    """
    for i in range(len(members)):
        for rank in range(len(leaders)):
            if costs[i] <= leader_costs[rank]:
                keep_better(members[i], costs[i], leaders, leader_costs, rank)
                break


@leaf
def insert_in_order(x: Floats, cost: float, members: Floats, costs: Floats) -> None:
    """If x beats the last of these sorted members, drop that one and put x in its rank."""
    rank = len(members) - 1
    if cost < costs[rank]:
        while rank > 0 and cost < costs[rank - 1]:
            copy(members[rank - 1], members[rank])
            costs[rank] = costs[rank - 1]
            rank -= 1
        copy(x, members[rank])
        costs[rank] = cost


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
