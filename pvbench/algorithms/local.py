"""What SciPy's local methods share: the start, the scaling, and a cost that is always finite."""

import contextlib
import math
import warnings
from typing import Any

import numpy as np
from numpy.random import Generator

from pvbench.arrays import Floats
from pvbench.problems.search import BudgetSpent, Search

_INSET = 1e-6  # A barrier method cannot leave a start that lies on a limit, as guesses often do.


def descend(search: Search, rng: Generator, method: str, scaled: bool, options: dict[str, Any]) -> None:
    """Run a method of ``scipy.optimize.minimize`` until it converges or the budget is spent."""
    from scipy.optimize import Bounds, minimize

    # SciPy warns of flat and ill-conditioned steps, which are routine here.
    with contextlib.suppress(BudgetSpent), warnings.catch_warnings(action="ignore"):
        first, first_cost = _defined_start(search, rng)
        unit = _units(search) if scaled else np.ones(search.dimension)
        # A line search can retreat from a high cost, but not from an infinite one.
        undefined = 2 * abs(first_cost) + 1

        def cost(y: Floats) -> float:
            x = np.fmin(np.fmax(y * unit, search.lower), search.upper)
            value: float = search.evaluate(x)
            return value if value < math.inf else undefined

        bounds = Bounds(search.lower / unit, search.upper / unit, keep_feasible=True)
        inset = _INSET * np.minimum(unit, search.upper - search.lower)
        inside = first.clip(search.lower + inset, search.upper - inset)
        minimize(cost, inside / unit, method=method, jac="2-point", bounds=bounds, options=options)


def _defined_start(search: Search, rng: Generator) -> tuple[Floats, float]:
    """The guess or a uniform point, and its cost. An undefined point has no slope, so another is drawn."""
    x = search.guess
    while x is None or (cost := search.evaluate(x)) == math.inf:
        x = np.minimum(rng.uniform(search.lower, search.upper), search.upper)
    return x, cost


def _units(search: Search) -> Floats:
    width = search.upper - search.lower
    if search.guess is None:
        return width
    return np.where(search.guess == 0, width, np.minimum(np.abs(search.guess), width))
