"""Improved Jaya."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.jaya_steps import fix_extremes, jaya_step, logistic
from pvbench.algorithms.moves import keep_better, start, step_to_better
from pvbench.algorithms.randomness import Stream, pick_other, random, stream_of
from pvbench.algorithms.ranking import best_of
from pvbench.algorithms.repair import clip, redraw
from pvbench.jit import kernel
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class IJAYA(Algorithm):
    """IJAYA (Yu, Liang, Qu, Chen and Wang, Energy Convers. Manage. 150, 2017): an approximation.

    A generation fixes the best member g, the worst w, and k = (f(g)/f(w))², or 1 where that is undefined.
    The members take turns, and a strictly better trial replaces its member x at once. With u uniform for
    each term and coordinate, and a and b other members:

        the best tries g + (2z − 1)·u, after z ← 4z·(1 − z) from a uniform first z;
        each other tries x + u·(g − |x|) − k·u·(w − |x|) with probability 1/2,
        and otherwise x + u·(the better of a and b − the other).

    The step of the best member is not scaled to the box. The method is known only from Moura's port (2021),
    and its results are worse than those that Liang et al. 2020 publish for IJAYA.

    Boundary rule: ``clip`` moves an offending coordinate to its limit, and ``redraw`` draws it anew.

    Attributes:
        population: the number of members.
        boundary: the rule at the limits. Versions of the port have either; PGJAYA's program clips.
    """

    approximation: ClassVar[bool] = True

    population: Population = 20
    boundary: Literal["clip", "redraw"] = "clip"

    def minimize(self, search: Search, rng: Generator) -> None:
        _improve(state_of(search), stream_of(rng), self.population, self.boundary == "redraw")


@kernel
def _improve(search: State, rng: Stream, size: int, redrawing: bool) -> None:
    members, costs = start(search, rng, size)
    best, worst, trial = np.empty(search.lower.size), np.empty(search.lower.size), np.empty(search.lower.size)
    z = random(rng)
    while not exhausted(search):
        leader, weight = best_of(costs), fix_extremes(members, costs, best, worst)
        for i in range(size):
            if i == leader:
                z = logistic(z)
                for d in range(trial.size):
                    trial[d] = best[d] + (2 * z - 1) * random(rng)
            elif random(rng) < 0.5:
                jaya_step(rng, members[i], best, worst, weight, trial)
            else:
                a = pick_other(rng, size, i)
                step_to_better(rng, members, costs, i, a, pick_other(rng, size, i, a), trial)
            if redrawing:
                redraw(search, rng, trial)
            else:
                clip(search, trial)
            keep_better(trial, evaluate(search, trial), members, costs, i)
