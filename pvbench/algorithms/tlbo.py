"""Teaching-learning-based optimisation."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import start
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.teaching import teach_and_learn
from pvbench.jit import kernel
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class TLBO(Algorithm):
    """TLBO, as the basis of ``GOTLBO`` (Chen, Yu, Du, Zhao and Liu, Energy 99, 2016): an approximation.

    A generation has two phases. In each, the members take turns, and a strictly better trial replaces its
    member x at once. With u uniform for each coordinate:

        teaching: x + u·(g − T·m), for the current best point g and mean m, and T evenly 1 or 2;
        learning: x + u·(the better of x and a − the other), for another member a.

    The phases follow a copy of GOTLBO's program. The original paper of TLBO was not available.

    Boundary rule: clipped, which is assumed.

    Attributes:
        population: the number of members.
    """

    approximation: ClassVar[bool] = True

    population: Population = 50

    def minimize(self, search: Search, rng: Generator) -> None:
        _study(state_of(search), stream_of(rng), self.population)


@kernel
def _study(search: State, rng: Stream, size: int) -> None:
    members, costs = start(search, rng, size)
    mean, trial = np.empty(search.lower.size), np.empty(search.lower.size)
    while not exhausted(search):
        teach_and_learn(search, rng, members, costs, mean, trial, False)
