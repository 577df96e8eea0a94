"""Rcr-IJADE: JADE with parents chosen by rank and a repaired crossover rate."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import either, start
from pvbench.algorithms.pbest import learn, select
from pvbench.algorithms.randomness import Stream, pick, pick_other, random, stream_of
from pvbench.algorithms.ranking import fittest, pick_by_rank, rank_weight
from pvbench.algorithms.repair import redraw
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class RcrIJADE(Algorithm):
    """Rcr-IJADE (Gong and Cai, Solar Energy 94, 2013, section 4), as its authors' program has it.

    It is ``JADE`` with no archive and another mutant. For each member x, with three other members a, b and c:

        v = a + F·(x_pbest − a) + F·(b − c), with x_pbest among the best ⌊p·N⌋ members (at least two);
        binomial crossover; the trial replaces x in the next generation if it is strictly better.

    a and b are drawn in proportion to w = ((N − i)/N)², where i is the rank and 1 is the best, and c to 1 − w.
    F and CR are drawn and adapted as in ``JADE``, but a success records the fraction of its coordinates that
    came from v in place of its CR.

    Boundary rule: an offending coordinate is drawn anew.

    Attributes:
        population: N.
        best_fraction: p.
        learning_rate: the weight of a generation's successes in μF and μCR.
    """

    population: Population = 50
    best_fraction: Fraction = 0.05
    learning_rate: Fraction = 0.1

    def minimize(self, search: Search, rng: Generator) -> None:
        _evolve(state_of(search), stream_of(rng), self.population, self.best_fraction, self.learning_rate)


@leaf
def _make_trial(rng: Stream, members: Floats, i: int, elite: int, f: float, cr: float, trial: Floats) -> float:
    """Returns the fraction of the coordinates that come from the mutant. The members are sorted, best first."""
    size, pbest = len(members), pick(rng, elite)
    a = pick_by_rank(rng, size, i)
    b = pick_by_rank(rng, size, i, a)
    c = pick_other(rng, size, i, a, b)
    while random(rng) < rank_weight(c, size):
        c = pick_other(rng, size, i, a, b)
    always, taken = pick(rng, trial.size), 0
    for d in range(trial.size):
        mutant = members[a, d] + f * (members[pbest, d] - members[a, d]) + f * (members[b, d] - members[c, d])
        takes = (random(rng) < cr) | (d == always)
        trial[d] = either(takes, mutant, members[i, d])
        taken += takes
    return taken / trial.size


@kernel
def _evolve(search: State, rng: Stream, size: int, best_fraction: float, learning_rate: float) -> None:
    members, costs = start(search, rng, size)
    trials, discarded = np.empty_like(members), np.empty_like(members)
    f, repaired_cr, gains = np.empty(size), np.empty(size), np.empty(size)
    mean_f, mean_cr, elite = 0.5, 0.5, max(2, int(best_fraction * size))
    while not exhausted(search):
        members, costs = fittest(members, costs, size)
        for i in range(size):
            f[i] = draw_mutation(rng, mean_f)
            repaired_cr[i] = _make_trial(rng, members, i, elite, f[i], draw_crossover(rng, mean_cr), trials[i])
            redraw(search, rng, trials[i])
        select(search, trials, members, costs, gains, discarded)
        mean_f, mean_cr = learn(mean_f, mean_cr, f, repaired_cr, gains, learning_rate)
