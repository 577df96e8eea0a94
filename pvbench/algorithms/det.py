"""The adaptive differential evolution technique."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.de import cross, pick_three
from pvbench.algorithms.moves import between, keep_better, start
from pvbench.algorithms.randomness import Stream, normal, stream_of
from pvbench.algorithms.ranking import best_of
from pvbench.algorithms.repair import redraw
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class DET(Algorithm):
    """DET (Chellaswamy and Ramesh, Renewable Energy 97, 2016, eq. 13–26): an approximation.

    DE/rand/1/bin (eq. 14–16), in which a trial must be strictly better (eq. 17), and each member draws

        F ~ Cauchy(P_F, 0.1) (eq. 22) and CR ~ N(P_RC, 0.1²) (eq. 25). After a generation,
        P_F ← (1 − s)·P_F + s·(the Lehmer mean of the successful F) (eq. 23–24), and
        P_RC ← (1 − s)·P_RC + B·(the mean of the successful CR) (eq. 26).

    The paper gives no value for s, B or the first P_F and P_RC. Here s = B = 0.1 and P_F starts at 0.5, as in
    JADE. P_RC starts at 0.9, the usual rate of DE. The paper lists a "crossover probability constant" of 0.5,
    but does not relate it to P_RC. From that start, with B = s, P_RC sinks and few runs reach the optimum,
    whereas the paper reports that nearly all succeed.

    Eq. 18–21 are garbled, and are read as follows. The sum of the members' distances stays the same while
    none is replaced. After N such generations, all but the best are drawn again from a normal distribution
    around the best, whose deviation is the distance to the farther limit.

    Boundary rule: an offending coordinate is drawn anew. As printed, the rule leaves the box.

    Attributes:
        learning_rate: s.
        first_crossover: P_RC at the start.
        crossover_weight: B; by default equal to s. A larger one drives P_RC up.
    """

    approximation: ClassVar[bool] = True

    population: Population = 150
    learning_rate: Fraction = 0.1
    first_crossover: Fraction = 0.9
    crossover_weight: Fraction | None = None

    def minimize(self, search: Search, rng: Generator) -> None:
        weight = self.learning_rate if self.crossover_weight is None else self.crossover_weight
        _evolve(state_of(search), stream_of(rng), self.population, self.learning_rate, self.first_crossover, weight)


@leaf
def _select(
    search: State, trials: Floats, members: Floats, costs: Floats, f: Floats, cr: Floats
) -> tuple[int, float, float]:
    """Keep the better trials. Returns their number, the Lehmer mean of their F, and the mean of their CR."""
    successes, f_squares, f_total, cr_total = 0, 0.0, 0.0, 0.0
    for i in range(len(members)):
        if keep_better(trials[i], evaluate(search, trials[i]), members, costs, i):
            successes += 1
            f_squares += f[i] ** 2
            f_total += f[i]
            cr_total += cr[i]
    return successes, f_squares / f_total, cr_total / successes


@leaf
def _restart(search: State, rng: Stream, members: Floats, costs: Floats) -> None:
    best = best_of(costs)
    for i in range(len(members)):
        if i != best:
            for d in range(search.lower.size):
                deviation = max(members[best, d] - search.lower[d], search.upper[d] - members[best, d])
                members[i, d] = members[best, d] + deviation * normal(rng)
            redraw(search, rng, members[i])
            costs[i] = evaluate(search, members[i])


@kernel
def _evolve(search: State, rng: Stream, size: int, learning_rate: float, first_cr: float, cr_weight: float) -> None:
    members, costs = start(search, rng, size)
    trials, f, cr = np.empty_like(members), np.empty(size), np.empty(size)
    typical_f, typical_cr, stagnant = 0.5, first_cr, 0
    while not exhausted(search):
        for i in range(size):
            f[i], cr[i] = draw_mutation(rng, typical_f), draw_crossover(rng, typical_cr)
            a, b, c = pick_three(rng, size, i)
            cross(rng, members[i], members[a], members[b], members[c], f[i], cr[i], trials[i])
            redraw(search, rng, trials[i])
        successes, mean_f, mean_cr = _select(search, trials, members, costs, f, cr)
        stagnant = 0 if successes else stagnant + 1
        if successes:
            typical_f = between(typical_f, mean_f, learning_rate)
            typical_cr = between(typical_cr, mean_cr, learning_rate) + (cr_weight - learning_rate) * mean_cr
        elif stagnant % size == 0:
            _restart(search, rng, members, costs)
