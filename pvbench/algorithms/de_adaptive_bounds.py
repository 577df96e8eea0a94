"""Differential evolution with adaptive boundaries."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import MOST_MEMBERS, Algorithm, Count, Fraction, Population
from pvbench.algorithms.de import cross, pick_three
from pvbench.algorithms.moves import copy, iterations_left, keep_better, start
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import best_of, worst_of
from pvbench.algorithms.repair import redraw
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, state_of

_COLLAPSED = 1e-12  # of the full width


@dataclass(frozen=True, kw_only=True)
class DEAdaptiveBounds(Algorithm):
    """DE with adaptive boundaries (Cárdenas-Bravo et al., Energies 14, 2021, eq. 35–51 and section 5.1).

    A run is G generations of DE/rand/1/bin (eq. 39–44) in which a trial replaces the worst member, if it
    beats it (eq. 46, whose printed inequality is reversed). A round is K runs. With q the quartiles of
    their K best points, the next round's limits are

        q2 ± 1.5·(q3 − q1) (eq. 48–49), but no wider than those points (eq. 50–51).

    An attempt is B rounds, or fewer if the limits meet. The next attempt starts from the full limits.
    Each round is noted: ``attempt``, ``round``, ``evaluations``, the attempt's ``best`` cost, and the limits
    that it searched, as ``lower_0``, ``upper_0``, … in the search's coordinates.

    Quartiles interpolate linearly.

    Boundary rule: a coordinate outside the round's limits is drawn anew (eq. 45).

    Attributes:
        mutation: F.
        crossover: CR.
        generations: G.
        runs: K.
        rounds: B.
        adapt: without it the limits never change, which is the paper's "classic" DE.
    """

    population: Population = 30
    mutation: Annotated[float, Field(gt=0, le=2)] = 0.4
    crossover: Fraction = 0.4
    generations: Count = 6
    runs: Annotated[int, Field(ge=2, le=MOST_MEMBERS)] = 9
    rounds: Count = 15
    adapt: bool = True

    def minimize(self, search: Search, rng: Generator) -> None:
        attempt = 0
        while search.remaining:
            attempt += 1
            self._attempt(search, stream_of(rng), attempt)

    def _attempt(self, search: Search, rng: Stream, attempt: int) -> None:
        state, best = state_of(search), math.inf
        settings = (self.runs, self.population, self.generations, self.mutation, self.crossover)
        for number in range(1, self.rounds + 1):
            winners, lowest = _round(state, rng, *settings)
            best, spent = min(best, lowest), search.budget - search.remaining
            search.note(attempt=attempt, round=number, evaluations=spent, best=best, **_named_limits(state))
            if self.adapt:
                lower, upper = _narrowed(winners)
                state = state._replace(lower=lower, upper=upper)
            collapsed = (state.upper - state.lower <= _COLLAPSED * (search.upper - search.lower)).all()
            if collapsed or not search.remaining:
                return


def _named_limits(state: State) -> dict[str, float]:
    sides = {"lower": state.lower, "upper": state.upper}
    return {f"{side}_{d}": limits[d] for d in range(state.lower.size) for side, limits in sides.items()}


def _narrowed(winners: Floats) -> tuple[Floats, Floats]:
    least, q1, q2, q3, most = np.quantile(winners, [0, 0.25, 0.5, 0.75, 1], axis=0)
    return np.maximum(q2 - 1.5 * (q3 - q1), least), np.minimum(q2 + 1.5 * (q3 - q1), most)


@leaf
def _replace_worst(search: State, trials: Floats, members: Floats, costs: Floats) -> None:
    worst = worst_of(costs)
    for i in range(len(trials)):
        if keep_better(trials[i], evaluate(search, trials[i]), members, costs, worst):
            worst = worst_of(costs)


@kernel
def _round(
    search: State, rng: Stream, runs: int, size: int, generations: int, mutation: float, crossover: float
) -> tuple[Floats, float]:
    """The best point of each run, and the lowest cost of all."""
    winners, trials, lowest = (np.empty((runs, search.lower.size)), np.empty((size, search.lower.size)), math.inf)
    for run in range(runs):
        members, costs = start(search, rng, size)
        for _ in range(min(generations, iterations_left(search, size))):
            for i in range(size):
                a, b, c = pick_three(rng, size, i)
                cross(rng, members[i], members[a], members[b], members[c], mutation, crossover, trials[i])
                redraw(search, rng, trials[i])
            _replace_worst(search, trials, members, costs)
        best = best_of(costs)
        copy(members[best], winners[run])
        lowest = min(lowest, costs[best])
    return winners, lowest
