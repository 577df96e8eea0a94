"""EJADE: JADE with sorted crossover rates and a shrinking population."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import between, copy, start
from pvbench.algorithms.pbest import learn, pbest_trial, trim_archive
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import fittest, insert_in_order, ranked
from pvbench.algorithms.repair import redraw
from pvbench.jit import kernel
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class EJADE(Algorithm):
    """EJADE (Li, Gu, Gong and Ning, Energy Convers. Manage. 205, 2020), after its authors' program.

    F, CR and the archive are those of ``JADE``, but the N values of CR are sorted, and better members get
    the smaller ones. The members take turns from the best to the worst:

        v = x + F·(x_pbest − x) + F·(a − b), with x_pbest among the best ⌈p·N⌉ members,
        a another member, and b a third member or a parent that was archived in an earlier generation;
        binomial crossover; a strictly better trial replaces x at once, and moves up to its rank.

    After each generation N = ⌊N_first + (N_last − N_first)·s⌋, where s is the fraction of the budget that is
    spent, and the worst members go. Each member keeps its own cost then, which the program does not ensure.

    Boundary rule: an offending coordinate is drawn anew.

    Attributes:
        population: N_first.
        last_population: N_last.
        best_fraction: p.
        learning_rate: the weight of a generation's successes in μF and μCR.
    """

    population: Population = 50
    last_population: Population = 4
    best_fraction: Fraction = 0.05
    learning_rate: Fraction = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.last_population <= self.population, "last_population must not exceed population")

    def minimize(self, search: Search, rng: Generator) -> None:
        _evolve(
            state_of(search),
            stream_of(rng),
            self.population,
            self.last_population,
            self.best_fraction,
            self.learning_rate,
        )


@kernel
def _evolve(
    search: State, rng: Stream, first_size: int, last_size: int, best_fraction: float, learning_rate: float
) -> None:
    size = first_size
    members, costs = start(search, rng, size)
    trial, archive = np.empty(members.shape[1]), np.empty((2 * size, members.shape[1]))
    f, drawn_cr, cr, gains = np.empty(size), np.empty(size), np.empty(size), np.empty(size)
    mean_f, mean_cr, archived = 0.5, 0.5, 0
    members, costs = fittest(members, costs, size)
    while not exhausted(search):
        for i in range(size):
            f[i], drawn_cr[i] = draw_mutation(rng, mean_f), draw_crossover(rng, mean_cr)
        rising, earlier_parents = ranked(drawn_cr[:size]), archive[:archived]
        elite = max(1, math.ceil(best_fraction * size))
        for i in range(size):
            cr[i], gains[i] = drawn_cr[rising[i]], 0.0
            pbest_trial(rng, members[:size], earlier_parents, i, elite, f[i], cr[i], trial)
            redraw(search, rng, trial)
            cost = evaluate(search, trial)
            if cost < costs[i]:
                gains[i] = costs[i] - cost
                copy(members[i], archive[archived])
                archived += 1
                # Only the ranks up to i change, so the members stay sorted and each has one turn.
                insert_in_order(trial, cost, members[: i + 1], costs[: i + 1])
        mean_f, mean_cr = learn(mean_f, mean_cr, f, cr, gains[:size], learning_rate)
        size = int(between(first_size, last_size, progress(search)))
        archived = trim_archive(rng, archive, archived, size)
