"""Pattern search."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm
from pvbench.algorithms.moves import scatter
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, is_inside, state_of


@dataclass(frozen=True, kw_only=True)
class PatternSearch(Algorithm):
    """Generalised pattern search along the coordinates (Torczon, SIAM J. Optimization 7, 1997).

    From a uniform point x, with W the box's width, it polls x + Δ·W_d along each coordinate d, then
    x − Δ·W_d, and moves to the first point that is better. Δ expands after a success, up to 1, and
    contracts after a poll that fails. Once Δ is below the tolerance, it starts again from a new point.

    Boundary rule: a point outside the box is skipped.

    Attributes:
        mesh: Δ at the start.
        expansion, contraction: the factors on Δ.
    """

    mesh: Annotated[float, Field(gt=0, le=1)] = 0.25
    expansion: Annotated[float, Field(ge=1, le=100)] = 2.0
    contraction: Annotated[float, Field(gt=0, le=0.99)] = 0.5
    tolerance: Annotated[float, Field(ge=1e-16, le=1)] = 1e-9

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.tolerance <= self.mesh, "tolerance must not exceed mesh")

    def minimize(self, search: Search, rng: Generator) -> None:
        _descend(state_of(search), stream_of(rng), self.mesh, self.expansion, self.contraction, self.tolerance)


@leaf
def _poll(search: State, x: Floats, cost: float, mesh: float) -> float:
    """Move x to the first better point of the pattern, if there is one, and return its cost."""
    for step in (mesh, -mesh):
        for d in range(x.size):
            old = x[d]
            x[d] += step * (search.upper[d] - search.lower[d])
            polled = evaluate(search, x) if is_inside(search, x) else cost
            if polled < cost:
                return polled
            x[d] = old
    return cost


@kernel
def _descend(
    search: State, rng: Stream, first_mesh: float, expansion: float, contraction: float, tolerance: float
) -> None:
    x = np.empty(search.lower.size)
    while not exhausted(search):
        scatter(search, rng, x)
        cost, mesh = evaluate(search, x), first_mesh
        while mesh >= tolerance and not exhausted(search):
            polled = _poll(search, x, cost, mesh)
            mesh = min(mesh * expansion, 1.0) if polled < cost else mesh * contraction
            cost = polled
