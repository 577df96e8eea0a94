"""Selection, crossover and mutation for the genetic algorithm. Members are sorted, best first."""

import math

from pvbench.algorithms.moves import anywhere, copy
from pvbench.algorithms.randomness import Stream, pick, random, shuffle, sign, signed, uniform
from pvbench.arrays import Floats, Ints
from pvbench.jit import leaf
from pvbench.problems.search import State, is_inside

_TOURNAMENT_SIZE = 4


@leaf
def select_stochastic_uniform(rng: Stream, shares: Floats, parents: Ints) -> None:
    """Evenly spaced pointers, from one random offset, on a line of the members' cumulative shares."""
    offset, member = random(rng), 0
    for k in range(parents.size):
        while member < shares.size - 1 and shares[member] <= (k + offset) / parents.size:
            member += 1
        parents[k] = member
    shuffle(rng, parents)


@leaf
def select_by_tournament(rng: Stream, size: int, parents: Ints) -> None:
    for k in range(parents.size):
        parents[k] = size
        for _ in range(_TOURNAMENT_SIZE):
            parents[k] = min(parents[k], pick(rng, size))


@leaf
def cross_scattered(rng: Stream, mother: Floats, father: Floats, child: Floats) -> None:
    for d in range(child.size):
        from_mother, from_father = mother[d], father[d]  # Reading both spares an unpredictable branch.
        child[d] = from_mother if random(rng) < 0.5 else from_father


@leaf
def cross_intermediate(rng: Stream, mother: Floats, father: Floats, child: Floats) -> None:
    for d in range(child.size):
        child[d] = uniform(rng, min(mother[d], father[d]), max(mother[d], father[d]))


@leaf
def mutate_uniform(search: State, rng: Stream, parent: Floats, rate: float, child: Floats) -> None:
    for d in range(child.size):
        child[d] = anywhere(search, rng, d) if random(rng) < rate else parent[d]


@leaf
def mutate_feasibly(search: State, rng: Stream, parent: Floats, step: float, child: Floats) -> None:
    """Take the first of 2·D random steps that stays inside the box; if none does, copy the parent.

    A step is full along one coordinate, and partial along a random subset of the others, as in mesh
    adaptive direct search. Its unit is the geometric mean of positive limits, or else their distance.
    """
    for _ in range(2 * child.size):
        lead, density = pick(rng, child.size), random(rng)
        for d in range(child.size):
            least, most = search.lower[d], search.upper[d]
            unit = min(math.sqrt(least * most), most - least) if least > 0 else most - least
            direction = sign(rng) if d == lead else signed(rng) if random(rng) < density else 0.0
            child[d] = parent[d] + step * unit * direction
        if is_inside(search, child):
            return
    copy(parent, child)
