"""Moth-flame optimisation."""

import math
from dataclasses import dataclass
from typing import Annotated

from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import evaluate_all, start
from pvbench.algorithms.randomness import Stream, stream_of, uniform
from pvbench.algorithms.ranking import fittest, insert_in_order
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import cos, exp
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class MFO(Algorithm):
    """Moth-flame optimisation (Mirjalili, Knowledge-Based Systems 89, 2015).

    The flames F are the best N points so far, in order. With s the fraction of the budget spent, the
    first round(N − s·(N − 1)) of them burn. Moth i circles flame j = i, or else the last that burns:

        x ← |F_i − x|·exp(b·t)·cos(2πt) + F_j, with t uniform on [−1 − s, 1] for each coordinate.

    The distance is to flame i even where j differs, as in the author's program.

    The flames are updated as soon as a generation is evaluated.

    Boundary rule: clip.

    Attributes:
        spiral: b.
    """

    population: Population = 50
    spiral: Annotated[float, Field(ge=0, le=100)] = 1.0

    def minimize(self, search: Search, rng: Generator) -> None:
        _fly(state_of(search), stream_of(rng), self.population, self.spiral)


@leaf
def _circle(rng: Stream, x: Floats, own: Floats, centre: Floats, spiral: float, spent: float) -> None:
    for d in range(x.size):
        t = uniform(rng, -1 - spent, 1.0)
        x[d] = abs(own[d] - x[d]) * exp(spiral * t) * cos(2 * math.pi * t) + centre[d]


@kernel
def _fly(search: State, rng: Stream, size: int, spiral: float) -> None:
    moths, costs = start(search, rng, size)
    flames, flame_costs = fittest(moths, costs, size)
    while not exhausted(search):
        spent = progress(search)
        burning = round(size - spent * (size - 1))
        for i in range(size):
            _circle(rng, moths[i], flames[i], flames[min(i, burning - 1)], spiral, spent)
            clip(search, moths[i])
        evaluate_all(search, moths, costs)
        for i in range(size):
            insert_in_order(moths[i], costs[i], flames, flame_costs)
