"""What SciPy's local methods share: the start, the scaling, and a cost that is always finite."""

import contextlib
import math
import sys
import warnings
from typing import Any

import numpy as np
from numpy.random import Generator

from pvbench.arrays import Floats
from pvbench.problems.search import BudgetSpent, Search

_TINY_COST = 1e-30
_INSET = 1e-6  # A barrier method cannot leave a start that lies on a limit, as guesses often do.


def descend(
    search: Search,
    rng: Generator,
    method: str,
    options: dict[str, Any],
    *,
    scaled: bool,
    restarts: bool,
    logarithmic: bool = False,
) -> None:
    """Run a method of ``scipy.optimize.minimize`` until it converges or, with restarts, until the budget is spent."""
    from scipy.optimize import Bounds, minimize

    def transformed(value: float) -> float:
        # For any cost that is not tiny this is its logarithm plus a constant, and it allows negative costs too.
        return math.asinh(min(value / _TINY_COST, sys.float_info.max)) if logarithmic else value

    def cost(y: Floats, undefined: float) -> float:
        value = search.evaluate(np.fmin(np.fmax(y * unit, search.lower), search.upper))
        return transformed(value) if value < math.inf else undefined

    unit, guess = _units(search) if scaled else np.ones(search.dimension), search.guess
    bounds = Bounds(search.lower / unit, search.upper / unit, keep_feasible=True)
    inset = _INSET * np.minimum(unit, search.upper - search.lower)
    # SciPy warns of flat and ill-conditioned steps, which are routine here.
    with contextlib.suppress(BudgetSpent), warnings.catch_warnings(action="ignore"):
        while search.remaining:
            first, first_cost = _defined_start(search, rng, guess)
            # A line search can retreat from a high cost, but not from an infinite one.
            undefined = 2 * abs(transformed(first_cost)) + 1
            inside = first.clip(search.lower + inset, search.upper - inset)
            minimize(cost, inside / unit, (undefined,), method, jac="2-point", bounds=bounds, options=options)
            if not restarts:
                return
            guess = None


def _defined_start(search: Search, rng: Generator, guess: Floats | None) -> tuple[Floats, float]:
    """The guess or a uniform point, and its cost. An undefined point has no slope, so another is drawn."""
    x = guess
    while x is None or (cost := search.evaluate(x)) == math.inf:
        x = np.minimum(rng.uniform(search.lower, search.upper), search.upper)
    return x, cost


def _units(search: Search) -> Floats:
    width = search.upper - search.lower
    if search.guess is None:
        return width
    return np.where(search.guess == 0, width, np.minimum(np.abs(search.guess), width))
