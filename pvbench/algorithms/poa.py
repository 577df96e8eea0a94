"""The pelican optimisation algorithm."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population, Positive
from pvbench.algorithms.moves import copy, start
from pvbench.algorithms.randomness import Stream, pick, random, signed, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class POA(Algorithm):
    """Pelican optimisation algorithm (Trojovský and Dehghani, Sensors 22, 2022).

    One random member is the prey y for a whole iteration. With s the fraction of the budget spent, each
    pelican x makes two trials in turn, and keeps each if it is no worse:

        x + u·(y − k·x) if the prey is better, else x + u·(x − y), with one uniform u, and k 1 or 2;
        x + R·(1 − s)·(2u − 1)·x, with a u for each coordinate.

    The last iteration counts here, though the program records its best point before it.

    Boundary rule: clip.

    Attributes:
        radius: R.
    """

    population: Population = 50
    radius: Positive = 0.2

    def minimize(self, search: Search, rng: Generator) -> None:
        _fish(state_of(search), stream_of(rng), self.population, self.radius)


@leaf
def _dive(rng: Stream, x: Floats, prey: Floats, prey_is_better: bool, trial: Floats) -> None:
    u, k = random(rng), 1 + pick(rng, 2)
    for d in range(x.size):
        trial[d] = x[d] + u * (prey[d] - k * x[d] if prey_is_better else x[d] - prey[d])


@leaf
def flutter(rng: Stream, x: Floats, radius: float, trial: Floats) -> None:
    """Write x with each coordinate changed by up to this fraction of itself."""
    for d in range(x.size):
        trial[d] = x[d] + radius * signed(rng) * x[d]


@leaf
def _keep_unless_worse(search: State, trial: Floats, pelicans: Floats, costs: Floats, i: int) -> None:
    clip(search, trial)
    cost = evaluate(search, trial)
    if cost <= costs[i]:
        copy(trial, pelicans[i])
        costs[i] = cost


@kernel
def _fish(search: State, rng: Stream, size: int, radius: float) -> None:
    pelicans, costs = start(search, rng, size)
    prey, trial = np.empty(search.lower.size), np.empty(search.lower.size)
    while not exhausted(search):
        chosen = pick(rng, size)
        copy(pelicans[chosen], prey)
        prey_cost, reach = costs[chosen], radius * (1 - progress(search))
        for i in range(size):
            _dive(rng, pelicans[i], prey, prey_cost < costs[i], trial)
            _keep_unless_worse(search, trial, pelicans, costs, i)
            flutter(rng, pelicans[i], reach, trial)
            _keep_unless_worse(search, trial, pelicans, costs, i)
