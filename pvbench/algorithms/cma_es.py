"""CMA-ES, through the ``cma`` package."""

import contextlib
import math
import warnings
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import MOST_MEMBERS, Algorithm, Population
from pvbench.problems.search import BudgetSpent, Search

_UNDEFINED = 1e100  # Only ranks steer CMA-ES, but its statistics need finite costs.
_SILENT = {"verbose": -9, "verb_disp": 0, "verb_log": 0, "signals_filename": ""}


@dataclass(frozen=True, kw_only=True)
class CMAES(Algorithm):
    """IPOP-CMA-ES (Auger and Hansen, IEEE CEC 2005), with the defaults of Hansen's ``cma`` package.

    It searches the box scaled to a unit cube, from a uniform mean. Whenever the package's own criteria stop
    it, it starts again from a new mean with a larger population.

    Boundary rule: the package's smooth transformation into the box.

    Attributes:
        population: at the first start; by default 4 + ⌊3·ln D⌋.
        step: σ at each start, as a fraction of the box's width.
        growth: the factor on the population at each restart.
    """

    compiled: ClassVar[bool] = False

    population: Population | None = None
    step: Annotated[float, Field(gt=0, le=1)] = 0.3
    growth: Annotated[float, Field(ge=1, le=100)] = 2.0

    def minimize(self, search: Search, rng: Generator) -> None:
        # The package needs two dimensions, so a search with one gets a second that has no effect.
        dimension = max(search.dimension, 2)
        size = self.population or 4 + int(3 * math.log(dimension))
        with contextlib.suppress(BudgetSpent), warnings.catch_warnings(action="ignore"):
            while search.remaining:
                self._converge(search, rng, dimension, size)
                size = min(round(size * self.growth), MOST_MEMBERS)

    def _converge(self, search: Search, rng: Generator, dimension: int, size: int) -> None:
        import cma

        # A seed of NaN leaves NumPy's global generator alone, and so does doing without mirrored samples.
        randomness = {"seed": math.nan, "randn": lambda *shape: rng.standard_normal(shape), "CMA_mirrors": 0}
        options = {"popsize": size, "bounds": [0, 1]} | randomness | _SILENT
        strategy = cma.CMAEvolutionStrategy(rng.random(dimension), self.step, options)
        while True:
            samples = strategy.ask()
            points = search.lower + np.array(samples)[:, : search.dimension] * (search.upper - search.lower)
            costs = search.evaluate(points.clip(search.lower, search.upper))
            strategy.tell(samples, np.minimum(costs, _UNDEFINED).tolist())
            if strategy.stop():
                return
