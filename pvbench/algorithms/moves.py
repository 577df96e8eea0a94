"""Steps that many optimisers share. They loop instead of using array expressions, which allocate."""

import math

import numpy as np
from numpy.random import Generator

from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf
from pvbench.problems.search import State, evaluate, remaining

_LEVY_EXPONENT = 1.5
_LEVY_SIGMA = (
    math.gamma(1 + _LEVY_EXPONENT)
    * math.sin(math.pi * _LEVY_EXPONENT / 2)
    / (math.gamma((1 + _LEVY_EXPONENT) / 2) * _LEVY_EXPONENT * 2 ** ((_LEVY_EXPONENT - 1) / 2))
) ** (1 / _LEVY_EXPONENT)


@leaf
def pick(rng: Generator, count: int) -> int:
    """A uniform index below ``count``. ``rng.integers`` is ten times slower when compiled."""
    return int(rng.random() * count)


@leaf
def pick_other(rng: Generator, count: int, first: int, second: int = -1, third: int = -1) -> int:
    """A uniform index below ``count`` that is none of those given."""
    while True:
        index = pick(rng, count)
        if index != first and index != second and index != third:
            return index


@leaf
def uniform(rng: Generator, least: float, most: float) -> float:
    return min(least + rng.random() * (most - least), most)


@leaf
def copy(source: Floats, target: Floats) -> None:
    for d in range(source.size):
        target[d] = source[d]


@leaf
def scatter(search: State, rng: Generator, x: Floats) -> None:
    """Move x to a uniform point of the box."""
    for d in range(x.size):
        x[d] = anywhere(search, rng, d)


@kernel
def start(search: State, rng: Generator, size: int) -> tuple[Floats, Floats]:
    """A uniform population, a member in each row, and its costs."""
    members, costs = np.empty((size, search.lower.size)), np.empty(size)
    for i in range(size):
        scatter(search, rng, members[i])
        costs[i] = evaluate(search, members[i])
    return members, costs


@leaf
def signed(rng: Generator) -> float:
    """2u − 1: uniform between −1 and 1."""
    return 2 * rng.random() - 1


@leaf
def sign(rng: Generator) -> float:
    """−1 or 1, evenly."""
    return 1.0 if rng.random() < 0.5 else -1.0


@leaf
def distance(x: Floats, y: Floats) -> float:
    total = 0.0
    for d in range(x.size):
        total += (x[d] - y[d]) ** 2
    return math.sqrt(total)


@leaf
def evaluate_all(search: State, members: Floats, costs: Floats) -> None:
    for i in range(len(members)):
        costs[i] = evaluate(search, members[i])


@leaf
def keep_better(x: Floats, cost: float, members: Floats, costs: Floats, i: int) -> bool:
    """Greedy selection: x replaces member i if it is strictly better."""
    better = cost < costs[i]
    if better:
        copy(x, members[i])
        costs[i] = cost
    return better


@leaf
def keep_all_better(search: State, trials: Floats, members: Floats, costs: Floats) -> None:
    """Evaluate each member's trial, and keep it if it is strictly better."""
    for i in range(len(members)):
        keep_better(trials[i], evaluate(search, trials[i]), members, costs, i)


@leaf
def levy(rng: Generator) -> float:
    """A Lévy step of exponent 1.5, by Mantegna's method (Phys. Rev. E 49, 1994)."""
    return _LEVY_SIGMA * rng.standard_normal() / abs(rng.standard_normal()) ** (1 / _LEVY_EXPONENT)


@leaf
def anywhere(search: State, rng: Generator, d: int) -> float:
    """W·u + L: a uniform value of coordinate d."""
    return uniform(rng, search.lower[d], search.upper[d])


@leaf
def shuffle(rng: Generator, order: Ints) -> None:
    for i in range(order.size - 1, 0, -1):
        j = pick(rng, i + 1)
        order[i], order[j] = order[j], order[i]


@leaf
def iterations_left(search: State, evaluations_each: int) -> int:
    """How many iterations the rest of the budget pays for, counting an unfinished last one."""
    return (remaining(search) + evaluations_each - 1) // evaluations_each


@leaf
def between(first: float, last: float, fraction: float) -> float:
    return first + (last - first) * fraction
