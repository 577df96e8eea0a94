"""Performance-guided Jaya."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.jaya_steps import fix_extremes, jaya_step, logistic
from pvbench.algorithms.moves import keep_better, start, step_along
from pvbench.algorithms.randomness import Stream, pick_other, random, stream_of
from pvbench.algorithms.ranking import best_of, pick_by_rank, rank_weight, ranked, worst_of
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class PGJAYA(Algorithm):
    """PGJAYA (Yu, Qu, Yue, Ge, Chen and Liang, Applied Energy 237, 2019), after its authors' program.

    A generation fixes the best member g, the worst w, and k = (f(g)/f(w))², or 1 where that is undefined.
    It also fixes each member's P = ((N − i)/N)², where i is its rank and 1 is the best. The members take turns,
    and a strictly better trial replaces its member x at once. With u uniform for each term and coordinate:

        x + u·(g − |x|) − k·u·(w − |x|) with probability 1 − P;
        otherwise x + u·(a − b), for two other members, of which a is drawn in proportion to its own P.

    Then z ← 4z·(1 − z), from a uniform first z. One more trial adds u·(2z − 1) to each coordinate of the
    current best member with probability 1 − s, where s is the fraction of the budget that is spent.
    This step is not scaled to the box. The trial replaces the worst member if it is strictly better.

    Boundary rule: clipped.

    Attributes:
        population: N.
    """

    population: Population = 20

    def minimize(self, search: Search, rng: Generator) -> None:
        _improve(state_of(search), stream_of(rng), self.population)


@leaf
def _perturb_best(search: State, rng: Stream, members: Floats, costs: Floats, z: float, trial: Floats) -> None:
    best, spent = members[best_of(costs)], progress(search)
    for d in range(trial.size):
        trial[d] = best[d] + random(rng) * (2 * z - 1) if random(rng) >= spent else best[d]
    clip(search, trial)
    keep_better(trial, evaluate(search, trial), members, costs, worst_of(costs))


@kernel
def _improve(search: State, rng: Stream, size: int) -> None:
    members, costs = start(search, rng, size)
    best, worst, trial = np.empty(search.lower.size), np.empty(search.lower.size), np.empty(search.lower.size)
    ranks, z = np.empty(size, np.int64), random(rng)
    while not exhausted(search):
        order, weight = ranked(costs), fix_extremes(members, costs, best, worst)
        for rank in range(size):
            ranks[order[rank]] = rank
        for i in range(size):
            if random(rng) < rank_weight(ranks[i], size):
                a = order[pick_by_rank(rng, size, ranks[i])]
                step_along(rng, members[i], members[a], members[pick_other(rng, size, i, a)], trial)
            else:
                jaya_step(rng, members[i], best, worst, weight, trial)
            clip(search, trial)
            keep_better(trial, evaluate(search, trial), members, costs, i)
        z = logistic(z)
        _perturb_best(search, rng, members, costs, z, trial)
