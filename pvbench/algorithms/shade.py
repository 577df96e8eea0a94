"""SHADE: differential evolution with a success history."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Count, Fraction, Population
from pvbench.algorithms.moves import between, start
from pvbench.algorithms.pbest import elite_size, pbest_trial, select, trim_archive
from pvbench.algorithms.randomness import Stream, pick, random, stream_of
from pvbench.algorithms.ranking import fittest
from pvbench.algorithms.repair import halfway
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class SHADE(Algorithm):
    """SHADE (Tanabe and Fukunaga, IEEE CEC 2013): an approximation.

    It is ``JADE`` with H pairs (μF, μCR), all 0.5 at first. Each member x picks one pair at random, draws
    F ~ Cauchy(μF, 0.1) and CR ~ N(μCR, 0.1²), and draws its own p uniformly between 2/N and p_max:

        v = x + F·(x_pbest − x) + F·(a − b), with x_pbest among the best p·N members (at least two),
        a another member, and b a third member or one of at most N archived parents;
        binomial crossover; the trial replaces x in the next generation if it is strictly better.

    After a generation with successes, the next pair in turn is overwritten. With w each success's fall in cost:

        μF = Σw·F² / Σw·F;   μCR = Σw·CR / Σw.

    A success over a parent of undefined cost has no weight.

    The equations, N and H follow Moura's port for PV models (2021). The paper was not available.

    Boundary rule: halfway from the parent to the limit.

    Attributes:
        population: N.
        memory: H.
        most_best_fraction: p_max.
    """

    approximation: ClassVar[bool] = True

    population: Population = 50
    memory: Count = 100
    most_best_fraction: Fraction = 0.2

    def minimize(self, search: Search, rng: Generator) -> None:
        _evolve(state_of(search), stream_of(rng), self.population, self.memory, self.most_best_fraction)


@leaf
def _remember(f: Floats, cr: Floats, gains: Floats, pair: Floats) -> bool:
    """Write the weighted means of F and CR into the pair, and say whether there was a gain to weigh."""
    largest = 0.0
    for gain in gains:
        if largest < gain < math.inf:
            largest = gain
    if largest == 0:
        return False
    total, f_squares, f_total, cr_total = 0.0, 0.0, 0.0, 0.0
    for i in range(gains.size):
        weight = gains[i] / largest if gains[i] < math.inf else 0.0  # Scaled, so that the sums cannot overflow.
        total += weight
        f_squares += weight * f[i] ** 2
        f_total += weight * f[i]
        cr_total += weight * cr[i]
    pair[0], pair[1] = f_squares / f_total, cr_total / total
    return True


@kernel
def _evolve(search: State, rng: Stream, size: int, slots: int, most_best_fraction: float) -> None:
    members, costs = start(search, rng, size)
    trials, archive = np.empty_like(members), np.empty((2 * size, members.shape[1]))
    f, cr, gains = np.empty(size), np.empty(size), np.empty(size)
    memory, slot, archived = np.full((slots, 2), 0.5), 0, 0
    while not exhausted(search):
        members, costs = fittest(members, costs, size)
        for i in range(size):
            r = pick(rng, slots)
            f[i], cr[i] = draw_mutation(rng, memory[r, 0]), draw_crossover(rng, memory[r, 1])
            elite = elite_size(between(2 / size, most_best_fraction, random(rng)), size)
            pbest_trial(rng, members, archive[:archived], i, elite, f[i], cr[i], trials[i])
            halfway(search, trials[i], members[i])
        archived += select(search, trials, members, costs, gains, archive[archived:])
        archived = trim_archive(rng, archive, archived, size)
        if _remember(f, cr, gains, memory[slot]):
            slot = (slot + 1) % slots
