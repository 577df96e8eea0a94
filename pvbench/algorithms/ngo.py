"""Northern goshawk optimisation."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population, Positive
from pvbench.algorithms.moves import keep_better, start
from pvbench.algorithms.poa import flutter
from pvbench.algorithms.randomness import Stream, pick, random, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class NGO(Algorithm):
    """Northern goshawk optimisation (Dehghani, Hubálovský and Trojovský, IEEE Access 9, 2021).

    Each goshawk x picks a random member y as its prey. With s the fraction of the budget spent and u
    uniform for each coordinate, it makes two trials in turn, and keeps each if it is strictly better:

        x + u·(y − k·x) if the prey is better, else x + u·(x − y), with k 1 or 2;
        x + R·(1 − s)·(2u − 1)·x.

    The last iteration counts here, though the program records its best point before it.

    Boundary rule: clip.

    Attributes:
        radius: R.
    """

    population: Population = 50
    radius: Positive = 0.02

    def minimize(self, search: Search, rng: Generator) -> None:
        _hunt(state_of(search), stream_of(rng), self.population, self.radius)


@leaf
def _strike(rng: Stream, x: Floats, prey: Floats, prey_is_better: bool, trial: Floats) -> None:
    k = 1 + pick(rng, 2)
    for d in range(x.size):
        trial[d] = x[d] + random(rng) * (prey[d] - k * x[d] if prey_is_better else x[d] - prey[d])


@kernel
def _hunt(search: State, rng: Stream, size: int, radius: float) -> None:
    hawks, costs = start(search, rng, size)
    trial = np.empty(search.lower.size)
    while not exhausted(search):
        reach = radius * (1 - progress(search))
        for i in range(size):
            prey = pick(rng, size)
            _strike(rng, hawks[i], hawks[prey], costs[prey] < costs[i], trial)
            clip(search, trial)
            keep_better(trial, evaluate(search, trial), hawks, costs, i)
            flutter(rng, hawks[i], reach, trial)
            clip(search, trial)
            keep_better(trial, evaluate(search, trial), hawks, costs, i)
