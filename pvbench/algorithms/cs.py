"""Cuckoo search."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, Population, Positive
from pvbench.algorithms.moves import keep_all_better, start
from pvbench.algorithms.randomness import Stream, levy, normal, random, shuffle, stream_of
from pvbench.algorithms.ranking import ranked
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class CS(Algorithm):
    """Cuckoo search (Yang and Deb, NaBIC 2009), as in Yang's program, which Barth et al. 2016 cite.

    An iteration has two phases. In each, every nest x makes a trial, and keeps it if it is better:

        flight: x + α·Lévy·z·(x − g), with g the best nest, and a Lévy step and a normal z by coordinate;
        discovery: x + u·(a − b) in each coordinate with probability 1 − pa, where two permutations of
        the nests give a and b, and all nests share one uniform u.

    The papers' outline instead abandons the worst fraction pa of the nests.

    Boundary rule: clip.

    Attributes:
        discovery: pa.
        step: α.
    """

    population: Population = 25
    discovery: Fraction = 0.25
    step: Positive = 0.01

    def minimize(self, search: Search, rng: Generator) -> None:
        _breed(state_of(search), stream_of(rng), self.population, self.discovery, self.step)


@leaf
def _fly(search: State, rng: Stream, nests: Floats, step: float, eggs: Floats) -> None:
    for i in range(len(nests)):
        for d in range(search.best.size):
            eggs[i, d] = nests[i, d] + step * levy(rng) * normal(rng) * (nests[i, d] - search.best[d])
        clip(search, eggs[i])


@leaf
def _discover(search: State, rng: Stream, nests: Floats, a: Ints, b: Ints, discovery: float, eggs: Floats) -> None:
    u = random(rng)
    for i in range(len(nests)):
        for d in range(search.best.size):
            eggs[i, d] = nests[i, d] + (random(rng) >= discovery) * u * (nests[a[i], d] - nests[b[i], d])
        clip(search, eggs[i])


@kernel
def _breed(search: State, rng: Stream, size: int, discovery: float, step: float) -> None:
    nests, costs = start(search, rng, size)
    eggs, a, b = np.empty_like(nests), ranked(costs), ranked(costs)
    while not exhausted(search):
        _fly(search, rng, nests, step, eggs)
        keep_all_better(search, eggs, nests, costs)
        shuffle(rng, a)
        shuffle(rng, b)
        _discover(search, rng, nests, a, b, discovery, eggs)
        keep_all_better(search, eggs, nests, costs)
