"""Boundary rules: how a point outside the box gets back in. Each also repairs NaN."""

from pvbench.algorithms.randomness import Stream, uniform
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.problems.search import State


@leaf
def clip(search: State, x: Floats) -> None:
    """Move each offending coordinate to its limit."""
    for d in range(x.size):
        if x[d] > search.upper[d]:
            x[d] = search.upper[d]
        elif not x[d] >= search.lower[d]:
            x[d] = search.lower[d]


@leaf
def redraw(search: State, rng: Stream, x: Floats) -> None:
    """Draw each offending coordinate anew."""
    for d in range(x.size):
        if not search.lower[d] <= x[d] <= search.upper[d]:
            x[d] = uniform(rng, search.lower[d], search.upper[d])


@leaf
def halfway(search: State, x: Floats, parent: Floats) -> None:
    """Move each offending coordinate halfway from the parent's to the limit."""
    for d in range(x.size):
        if x[d] > search.upper[d]:
            x[d] = 0.5 * (parent[d] + search.upper[d])
        elif not x[d] >= search.lower[d]:
            x[d] = 0.5 * (parent[d] + search.lower[d])
