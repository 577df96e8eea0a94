"""JADE: adaptive differential evolution with an archive."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import start
from pvbench.algorithms.pbest import elite_size, learn, pbest_trial, select, trim_archive
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import fittest
from pvbench.algorithms.repair import halfway
from pvbench.jit import kernel
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class JADE(Algorithm):
    """JADE (Zhang and Sanderson, IEEE Trans. Evol. Comput. 13, 2009).

    Each member x draws F ~ Cauchy(μF, 0.1) and CR ~ N(μCR, 0.1²):

        v = x + F·(x_pbest − x) + F·(a − b), with x_pbest among the best p·N members (at least two),
        a another member, and b a third member or an archived parent;
        binomial crossover; the trial replaces x in the next generation if it is strictly better.

    A beaten x joins the archive, which is cut to N entries at random. μF and μCR start at 0.5.
    After a generation with successes, and with the sums and the mean over those successes:

        μF ← (1 − c)·μF + c·ΣF²/ΣF;   μCR ← (1 − c)·μCR + c·mean(CR).

    Boundary rule: halfway from the parent to the limit.

    Attributes:
        population: N.
        best_fraction: p.
        learning_rate: c.
    """

    population: Population = 100
    best_fraction: Fraction = 0.05
    learning_rate: Fraction = 0.1

    def minimize(self, search: Search, rng: Generator) -> None:
        _evolve(state_of(search), stream_of(rng), self.population, self.best_fraction, self.learning_rate)


@kernel
def _evolve(search: State, rng: Stream, size: int, best_fraction: float, learning_rate: float) -> None:
    members, costs = start(search, rng, size)
    trials, archive = np.empty_like(members), np.empty((2 * size, members.shape[1]))
    f, cr, gains = np.empty(size), np.empty(size), np.empty(size)
    mean_f, mean_cr, archived, elite = 0.5, 0.5, 0, elite_size(best_fraction, size)
    while not exhausted(search):
        members, costs = fittest(members, costs, size)
        for i in range(size):
            f[i], cr[i] = draw_mutation(rng, mean_f), draw_crossover(rng, mean_cr)
            pbest_trial(rng, members, archive[:archived], i, elite, f[i], cr[i], trials[i])
            halfway(search, trials[i], members[i])
        archived += select(search, trials, members, costs, gains, archive[archived:])
        archived = trim_archive(rng, archive, archived, size)
        mean_f, mean_cr = learn(mean_f, mean_cr, f, cr, gains, learning_rate)
