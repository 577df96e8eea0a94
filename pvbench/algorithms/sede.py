"""SEDE: differential evolution with an ensemble of strategies."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.de import cross, pick_three
from pvbench.algorithms.moves import between, copy, evaluate_all, start
from pvbench.algorithms.randomness import Stream, pick, random, stream_of
from pvbench.algorithms.ranking import best_of
from pvbench.algorithms.repair import halfway
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of

_F_AND_CR = ((1.0, 0.1), (1.0, 0.9), (0.8, 0.2))


@dataclass(frozen=True, kw_only=True)
class SEDE(Algorithm):
    """SEDE (Liang, Qiao, Yu, Ge, Qu, Xu and Li, Solar Energy 207, 2020), after its authors' program.

    Each member x draws (F, CR) evenly from (1, 0.1), (1, 0.9) and (0.8, 0.2). With g the best member, u one
    uniform number, and s the fraction of the budget that is spent, its trial is

        x + u·(a − x) + F·(b − c) with probability 1/2, for any members a, b and c, and with no crossover;
        a + F·(b − c) with probability (1 − s)/2, for three other members, and then binomial crossover;
        x + F·(g − x) + F·(a − b) with probability s/2, for two other members, and then binomial crossover.

    The trial replaces x in the next generation if it is no worse.

    Boundary rule: halfway from the parent to the limit.

    Attributes:
        population: the number of members.
    """

    population: Population = 30

    def minimize(self, search: Search, rng: Generator) -> None:
        _evolve(state_of(search), stream_of(rng), self.population)


@leaf
def _make_trial(rng: Stream, members: Floats, i: int, best: int, spent: float, trial: Floats) -> None:
    size, x = len(members), members[i]
    f, cr = _F_AND_CR[pick(rng, len(_F_AND_CR))]
    if random(rng) < 0.5:
        a, b, c, u = pick(rng, size), pick(rng, size), pick(rng, size), random(rng)
        for d in range(x.size):
            trial[d] = between(x[d], members[a, d], u) + f * (members[b, d] - members[c, d])
        return
    a, b, c = pick_three(rng, size, i)
    towards_best = random(rng) < spent
    for d in range(x.size):  # The trial first holds the point to which the difference is added.
        trial[d] = between(x[d], members[best, d], f) if towards_best else members[a, d]
    cross(rng, x, trial, members[b], members[c], f, cr, trial)


@kernel
def _evolve(search: State, rng: Stream, size: int) -> None:
    members, costs = start(search, rng, size)
    trials, trial_costs = np.empty_like(members), np.empty(size)
    while not exhausted(search):
        best, spent = best_of(costs), progress(search)
        for i in range(size):
            _make_trial(rng, members, i, best, spent, trials[i])
            halfway(search, trials[i], members[i])
        evaluate_all(search, trials, trial_costs)
        for i in range(size):
            if trial_costs[i] <= costs[i]:
                copy(trials[i], members[i])
                costs[i] = trial_costs[i]
