"""L-SHADE: differential evolution with a success history and a shrinking population."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Count, Fraction, Population
from pvbench.algorithms.moves import copy, start
from pvbench.algorithms.pbest import pbest_trial, trim_archive
from pvbench.algorithms.randomness import Stream, pick, stream_of
from pvbench.algorithms.ranking import fittest
from pvbench.algorithms.repair import halfway
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of

_MEMBERS_A_DIMENSION = 18
_FINAL_POPULATION = 4
_TERMINAL = -1.0  # The paper's ⊥: this slot gives CR = 0 from now on.


@dataclass(frozen=True, kw_only=True)
class LSHADE(Algorithm):
    """L-SHADE (Tanabe and Fukunaga, IEEE CEC 2014), with the paper's tuned defaults.

    Each member x picks one of H memory slots, and draws F ~ Cauchy(M_F, 0.1) and CR ~ N(M_CR, 0.1²):

        v = x + F·(x_pbest − x) + F·(a − b), with x_pbest among the best p·N members (at least two),
        a a member, and b a member or an archived parent;
        binomial crossover; the trial replaces x if it is no worse, and a beaten x joins the archive.

    After a generation the next slot takes the Lehmer means of the successful F and CR, weighted by
    their gains. N falls linearly to 4 over the budget, and the worst members go.

    Boundary rule: halfway from the parent to the limit.

    Attributes:
        population: N at the start; by default 18 for each dimension.
        memory: H.
        best_fraction: p.
        archive_ratio: the archive's capacity over N.
    """

    population: Population | None = None
    memory: Count = 6
    best_fraction: Fraction = 0.11
    archive_ratio: Annotated[float, Field(ge=0, le=100)] = 2.6

    def minimize(self, search: Search, rng: Generator) -> None:
        size = self.population or _MEMBERS_A_DIMENSION * search.dimension
        _evolve(state_of(search), stream_of(rng), size, self.memory, self.best_fraction, self.archive_ratio)


@leaf
def _lehmer_mean(values: Floats, gains: Floats) -> float:
    """Σ w·v² / Σ w·v, or ⊥ if every successful value is 0. The weights are scaled lest they overflow."""
    largest, squares, total = 0.0, 0.0, 0.0
    for i in range(gains.size):
        largest = max(largest, gains[i])
    for i in range(gains.size):
        squares += gains[i] / largest * values[i] ** 2
        total += gains[i] / largest * values[i]
    return squares / total if total > 0 else _TERMINAL


@kernel
def _evolve(
    search: State, rng: Stream, first_size: int, slots: int, best_fraction: float, archive_ratio: float
) -> None:
    members, costs = start(search, rng, first_size)
    trials, archive = (
        np.empty_like(members),
        np.empty((round((archive_ratio + 1) * first_size) + 1, members.shape[1])),
    )
    f, cr, gains = np.empty(first_size), np.empty(first_size), np.empty(first_size)
    memory_f, memory_cr = np.full(slots, 0.5), np.full(slots, 0.5)
    size, archived, slot = first_size, 0, 0
    while not exhausted(search):
        members, costs = fittest(members, costs, size)
        archived = trim_archive(rng, archive, archived, round(archive_ratio * size))
        elite = max(2, round(best_fraction * size))
        for i in range(size):
            r = pick(rng, slots)
            f[i] = draw_mutation(rng, memory_f[r])
            cr[i] = 0.0 if memory_cr[r] == _TERMINAL else draw_crossover(rng, memory_cr[r])
            pbest_trial(rng, members, archive[:archived], i, elite, f[i], cr[i], trials[i])
            halfway(search, trials[i], members[i])

        improved = False
        for i in range(size):
            cost = evaluate(search, trials[i])
            # An undefined parent gives no gain to weigh.
            gains[i] = costs[i] - cost if cost < costs[i] < math.inf else 0.0
            improved |= gains[i] > 0
            if cost < costs[i]:
                copy(members[i], archive[archived])
                archived += 1
            if cost <= costs[i]:
                copy(trials[i], members[i])
                costs[i] = cost

        if improved:
            memory_f[slot] = _lehmer_mean(f, gains[:size])
            if memory_cr[slot] != _TERMINAL:
                memory_cr[slot] = _lehmer_mean(cr, gains[:size])
            slot = (slot + 1) % slots
        size = round(first_size + (_FINAL_POPULATION - first_size) * progress(search))
