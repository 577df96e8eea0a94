"""Steps that many optimisers share. They loop instead of using array expressions, which allocate."""

import math

import numpy as np

from pvbench.algorithms.randomness import Stream, random, uniform
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import State, evaluate, remaining


@leaf
def copy(source: Floats, target: Floats) -> None:
    for d in range(source.size):
        target[d] = source[d]


@leaf
def either(condition: bool, if_true: float, if_false: float) -> float:
    """A choice between finite numbers without a branch, which a processor cannot predict if the condition is random."""
    return condition * if_true + (not condition) * if_false


@leaf
def scatter(search: State, rng: Stream, x: Floats) -> None:
    """Move x to a uniform point of the box."""
    for d in range(x.size):
        x[d] = anywhere(search, rng, d)


@kernel
def start(search: State, rng: Stream, size: int) -> tuple[Floats, Floats]:
    """A uniform population, a member in each row, and its costs."""
    members, costs = np.empty((size, search.lower.size)), np.empty(size)
    for i in range(size):
        scatter(search, rng, members[i])
        costs[i] = evaluate(search, members[i])
    return members, costs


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
def anywhere(search: State, rng: Stream, d: int) -> float:
    """W·u + L: a uniform value of coordinate d."""
    return uniform(rng, search.lower[d], search.upper[d])


@leaf
def iterations_left(search: State, evaluations_each: int) -> int:
    """How many iterations the rest of the budget pays for, counting an unfinished last one."""
    return (remaining(search) + evaluations_each - 1) // evaluations_each


@leaf
def between(first: float, last: float, fraction: float) -> float:
    return first + (last - first) * fraction


@leaf
def step_along(rng: Stream, x: Floats, head: Floats, tail: Floats, trial: Floats) -> None:
    """Write x + u·(head − tail) into the trial, with a uniform u for each coordinate."""
    for d in range(x.size):
        trial[d] = x[d] + random(rng) * (head[d] - tail[d])


@leaf
def step_to_better(rng: Stream, members: Floats, costs: Floats, i: int, a: int, b: int, trial: Floats) -> None:
    """Step from member i along the better of members a and b minus the other. In a tie, b counts as better."""
    better, worse = (a, b) if costs[a] < costs[b] else (b, a)
    step_along(rng, members[i], members[better], members[worse], trial)
