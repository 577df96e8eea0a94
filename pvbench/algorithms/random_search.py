"""Random search."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm
from pvbench.algorithms.moves import scatter
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.jit import kernel
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class RandomSearch(Algorithm):
    """Independent uniform points: the floor that every optimiser should beat.

    Boundary rule: none is needed.
    """

    def minimize(self, search: Search, rng: Generator) -> None:
        _sample(state_of(search), stream_of(rng))


@kernel
def _sample(search: State, rng: Stream) -> None:
    x = np.empty(search.lower.size)
    while not exhausted(search):
        scatter(search, rng, x)
        evaluate(search, x)
