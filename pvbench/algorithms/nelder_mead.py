"""The Nelder–Mead simplex method, with restarts."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm, Positive
from pvbench.algorithms.moves import copy, scatter
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import fittest, insert_in_order
from pvbench.algorithms.repair import clip
from pvbench.algorithms.teaching import average
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class NelderMead(Algorithm):
    """Nelder–Mead (Computer Journal 7, 1965), with the rules of Lagarias et al. (SIAM J. Optimization 9, 1998).

    The worst of D + 1 vertices is reflected through the centre of the others. That point may be expanded by 2, or
    contracted by 1/2. If neither helps, the simplex shrinks by 1/2 towards its best vertex. Once it has converged,
    a new simplex starts at a uniform point.

    Boundary rule: clip.

    Attributes:
        step: the edges of a new simplex, as a fraction of the box's width.
        tolerance: a simplex has converged if its costs differ by no more than this fraction.
    """

    step: Annotated[float, Field(gt=0, le=0.5)] = 0.1
    tolerance: Positive = 1e-10

    def minimize(self, search: Search, rng: Generator) -> None:
        _restart(state_of(search), stream_of(rng), self.step, self.tolerance)


@leaf
def _try_beyond(search: State, centre: Floats, vertex: Floats, reach: float, trial: Floats) -> float:
    """Write centre + reach·(centre − vertex) into the trial, and return its cost."""
    for d in range(trial.size):
        trial[d] = centre[d] + reach * (centre[d] - vertex[d])
    clip(search, trial)
    return evaluate(search, trial)


@kernel
def _converge(search: State, vertices: Floats, costs: Floats, tolerance: float) -> None:
    size = search.lower.size
    centre, reflected, other = np.empty(size), np.empty(size), np.empty(size)
    vertices, costs = fittest(vertices, costs, size + 1)
    while not exhausted(search) and costs[size] - costs[0] > tolerance * abs(costs[0]):
        average(vertices[:size], centre)
        cost = _try_beyond(search, centre, vertices[size], 1.0, reflected)
        if cost < costs[0]:
            expanded = _try_beyond(search, centre, vertices[size], 2.0, other)
            insert_in_order(other if expanded < cost else reflected, min(expanded, cost), vertices, costs)
        elif cost < costs[size - 1]:
            insert_in_order(reflected, cost, vertices, costs)
        else:
            contracted = _try_beyond(search, centre, vertices[size], 0.5 if cost < costs[size] else -0.5, other)
            if contracted <= cost and contracted < costs[size]:
                insert_in_order(other, contracted, vertices, costs)
                continue
            for i in range(1, size + 1):
                costs[i] = _try_beyond(search, vertices[0], vertices[i], -0.5, vertices[i])
            vertices, costs = fittest(vertices, costs, size + 1)


@kernel
def _restart(search: State, rng: Stream, step: float, tolerance: float) -> None:
    size = search.lower.size
    vertices, costs = np.empty((size + 1, size)), np.empty(size + 1)
    while not exhausted(search):
        scatter(search, rng, vertices[0])
        costs[0] = evaluate(search, vertices[0])
        for d in range(size):
            vertex, edge = vertices[d + 1], step * (search.upper[d] - search.lower[d])
            copy(vertices[0], vertex)
            vertex[d] += edge if vertex[d] + edge <= search.upper[d] else -edge
            clip(search, vertex)
            costs[d + 1] = evaluate(search, vertex)
        _converge(search, vertices, costs, tolerance)
