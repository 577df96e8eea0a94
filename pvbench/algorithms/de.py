"""Differential evolution."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import copy, either, evaluate_all, start
from pvbench.algorithms.randomness import Stream, pick, pick_other, random, stream_of
from pvbench.algorithms.repair import redraw
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class DE(Algorithm):
    """DE/rand/1/bin and DE/best/1/bin (Storn and Price, J. Global Optimization 11, 1997).

    For each member x, with three other members a, b and c:

        v = a + F·(b − c), where ``best1bin`` takes the best point so far for a;
        the trial takes v's coordinate with probability CR, and in one coordinate always;
        it replaces x in the next generation if it is no worse.

    Boundary rule: an offending coordinate is drawn anew.

    Attributes:
        mutation: F.
        crossover: CR.
    """

    population: Population = 50
    mutation: Annotated[float, Field(gt=0, le=2)] = 0.7
    crossover: Fraction = 0.9
    strategy: Literal["rand1bin", "best1bin"] = "rand1bin"

    def minimize(self, search: Search, rng: Generator) -> None:
        from_best = self.strategy == "best1bin"
        _evolve(state_of(search), stream_of(rng), self.population, self.mutation, self.crossover, from_best)


@leaf
def cross(
    rng: Stream, x: Floats, a: Floats, b: Floats, c: Floats, mutation: float, crossover: float, trial: Floats
) -> None:
    """Write the binomial crossover of x and a + F·(b − c) into the trial."""
    always = pick(rng, x.size)
    for d in range(x.size):
        mutant = a[d] + mutation * (b[d] - c[d])
        trial[d] = either((random(rng) < crossover) | (d == always), mutant, x[d])


@leaf
def pick_three(rng: Stream, size: int, member: int) -> tuple[int, int, int]:
    """Three members that differ from this one and from one another."""
    a = pick_other(rng, size, member)
    b = pick_other(rng, size, member, a)
    return a, b, pick_other(rng, size, member, a, b)


@leaf
def _generation(
    search: State,
    rng: Stream,
    members: Floats,
    costs: Floats,
    trials: Floats,
    trial_costs: Floats,
    mutation: float,
    crossover: float,
    from_best: bool,
) -> None:
    for i in range(len(members)):
        a, b, c = pick_three(rng, len(members), i)
        base = search.best if from_best else members[a]
        cross(rng, members[i], base, members[b], members[c], mutation, crossover, trials[i])
        redraw(search, rng, trials[i])
    evaluate_all(search, trials, trial_costs)
    for i in range(len(members)):
        if trial_costs[i] <= costs[i]:
            copy(trials[i], members[i])
            costs[i] = trial_costs[i]


@kernel
def _evolve(search: State, rng: Stream, size: int, mutation: float, crossover: float, from_best: bool) -> None:
    members, costs = start(search, rng, size)
    trials, trial_costs = np.empty_like(members), np.empty(size)
    while not exhausted(search):
        _generation(search, rng, members, costs, trials, trial_costs, mutation, crossover, from_best)
