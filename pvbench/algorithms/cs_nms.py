"""Cuckoo search whose nests are Nelder–Mead simplexes."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Fraction, Population
from pvbench.algorithms.moves import copy, scatter
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import insert_in_order, ranked
from pvbench.algorithms.repair import clip, halfway
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class CSNMS(Algorithm):
    """An approximation of CS-NMS (Jovanovic, Kais and Alharbi, arXiv:1411.0217).

    That each nest is a simplex, and that its flip replaces the Lévy flight, comes from the abstract.
    The rest is a reconstruction. In each iteration every simplex replaces its worst vertex w, with c the
    centroid of the others:

        by the reflection 2c − w, or by the expansion 3c − 2w if that is better and the reflection beats
        the best vertex;
        by a contraction halfway from c to the better of w and the reflection, if the reflection does not
        beat the second worst vertex. A simplex never shrinks as a whole.

    Every ``period`` iterations the fraction pa of the nests with the worst best vertices is built anew,
    from uniform points.

    Boundary rule: halfway from the centroid to the limit.

    Attributes:
        discovery: pa.
    """

    approximation: ClassVar[bool] = True

    population: Population = 20
    discovery: Fraction = 0.25
    period: Count = 25

    def minimize(self, search: Search, rng: Generator) -> None:
        abandoned = min(round(self.discovery * self.population), self.population - 1)
        _breed(state_of(search), stream_of(rng), self.population, abandoned, self.period)


@leaf
def _build(search: State, rng: Stream, simplex: Floats, costs: Floats, x: Floats) -> None:
    """Fill the simplex with uniform vertices, best first."""
    for k in range(len(simplex)):
        scatter(search, rng, x)
        _replace_worst(x, evaluate(search, x), simplex[: k + 1], costs[: k + 1])


@leaf
def _replace_worst(x: Floats, cost: float, simplex: Floats, costs: Floats) -> None:
    copy(x, simplex[-1])
    costs[-1] = math.inf
    insert_in_order(x, cost, simplex, costs)


@leaf
def _try(search: State, centroid: Floats, worst: Floats, factor: float, x: Floats) -> float:
    """Evaluate x = c + factor·(c − w)."""
    for d in range(x.size):
        x[d] = centroid[d] + factor * (centroid[d] - worst[d])
    halfway(search, x, centroid)
    return evaluate(search, x)


@leaf
def _flip(search: State, simplex: Floats, costs: Floats, scratch: Floats) -> None:
    centroid, first, second, worst = scratch[0], scratch[1], scratch[2], simplex[-1]
    for d in range(centroid.size):
        centroid[d] = 0.0
        for k in range(centroid.size):
            centroid[d] += simplex[k, d] / centroid.size
    clip(search, centroid)  # Rounding can carry a mean past the limit.

    reflected = _try(search, centroid, worst, 1.0, first)
    if costs[0] <= reflected < costs[-2]:
        _replace_worst(first, reflected, simplex, costs)
        return
    expanding = reflected < costs[0]
    cost = _try(search, centroid, worst, 2.0 if expanding else 0.5 if reflected < costs[-1] else -0.5, second)
    if expanding and reflected <= cost:
        _replace_worst(first, reflected, simplex, costs)
    else:
        _replace_worst(second, cost, simplex, costs)


@kernel
def _breed(search: State, rng: Stream, size: int, abandoned: int, period: int) -> None:
    dimension = search.lower.size
    nests, costs = np.empty((size, dimension + 1, dimension)), np.empty((size, dimension + 1))
    scratch, best_costs = np.empty((3, dimension)), np.zeros(size)
    to_build = ranked(best_costs)
    while not exhausted(search):
        for i in to_build:
            _build(search, rng, nests[i], costs[i], scratch[0])
        for _ in range(period):
            for i in range(size):
                _flip(search, nests[i], costs[i], scratch)
                best_costs[i] = costs[i, 0]
        to_build = ranked(best_costs)[size - abandoned :]
