"""Teaching-learning-based optimisation with generalised opposition."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import copy, evaluate_all, start
from pvbench.algorithms.randomness import Stream, random, stream_of, uniform
from pvbench.algorithms.ranking import fittest
from pvbench.algorithms.teaching import teach_and_learn
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class GOTLBO(Algorithm):
    """GOTLBO (Chen, Yu, Du, Zhao and Liu, Energy 99, 2016): an approximation.

    It is ``TLBO`` with a step of opposition. With one uniform u for all members and coordinates,

        each member x gets the image u·(lo + hi) − x, and the best N of the 2N points stay.

    This happens at the start, where lo and hi are the limits. It happens again after a generation with
    probability J, where lo and hi are the members' least and greatest coordinates.

    It follows a copy of the program that lacks the two functions for the limits, so those rules are assumed.

    Boundary rule: a trial is reflected in the limit, and clipped if it then passes the opposite one.
    An image's offending coordinate is drawn anew between lo and hi.

    Attributes:
        population: N.
        jumping_rate: J.
    """

    approximation: ClassVar[bool] = True

    population: Population = 50
    jumping_rate: Fraction = 0.3

    def minimize(self, search: Search, rng: Generator) -> None:
        _study(state_of(search), stream_of(rng), self.population, self.jumping_rate)


@leaf
def _make_images(search: State, rng: Stream, members: Floats, images: Floats, is_first: bool) -> None:
    u = random(rng)
    for d in range(search.lower.size):
        lo, hi = (search.lower[d], search.upper[d]) if is_first else (members[0, d], members[0, d])
        for i in range(len(members)):
            lo, hi = min(lo, members[i, d]), max(hi, members[i, d])
        for i in range(len(members)):
            image = u * (lo + hi) - members[i, d]
            images[i, d] = image if search.lower[d] <= image <= search.upper[d] else uniform(rng, lo, hi)


@kernel
def _study(search: State, rng: Stream, size: int, jumping_rate: float) -> None:
    members, costs = start(search, rng, size)
    mean, trial = np.empty(search.lower.size), np.empty(search.lower.size)
    pool, pool_costs = np.empty((2 * size, trial.size)), np.empty(2 * size)
    is_first = True
    while not exhausted(search):
        if is_first or random(rng) < jumping_rate:
            for i in range(size):
                copy(members[i], pool[i])
                pool_costs[i] = costs[i]
            _make_images(search, rng, members, pool[size:], is_first)
            evaluate_all(search, pool[size:], pool_costs[size:])
            members, costs = fittest(pool, pool_costs, size)
            is_first = False
        teach_and_learn(search, rng, members, costs, mean, trial, True)
