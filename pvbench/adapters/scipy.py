"""The methods of ``scipy.optimize``."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import optimize

from pvbench.adapters.base import LibraryAdapter, draw_seed, named_arguments
from pvbench.adapters.stand_in import stand_in_cost
from pvbench.arrays import Floats
from pvbench.problems.search import BudgetSpent, Search

_MANY = 10**9
# With what lifts each one's own limits on iterations, so that the budget is what ends it.
_GLOBAL: dict[str, dict[str, Any]] = {
    "differential_evolution": {"maxiter": _MANY},
    "dual_annealing": {"maxiter": _MANY, "maxfun": _MANY},
    "basinhopping": {"niter": _MANY},
    "direct": {},
    "shgo": {},
}
_LOCAL = ("Nelder-Mead", "Powell", "L-BFGS-B", "TNC", "SLSQP", "COBYLA", "COBYQA", "trust-constr")  # those with bounds
_SET_BY_PVBENCH = ("func", "bounds", "x0", "args", "rng", "seed", "workers", "vectorized", "callback")
# These would repeat themselves. So each restart has its box trimmed at random, by up to this share on each side.
_WITHOUT_CHANCE, _MOST_TRIMMED = ("direct", "shgo"), 0.2
_TRIED_EVALUATIONS = 3


class SciPy(LibraryAdapter):
    """A global method of ``scipy.optimize``, or a bounded method of its ``minimize`` from a random start.

    Args:
        method: such as ``differential_evolution``, ``dual_annealing`` or ``Nelder-Mead``.
        settings: the function's own arguments, or the options of ``minimize``; and ``restarts``.
    """

    library = "scipy"

    def __init__(self, method: str, **settings: Any) -> None:
        super().__init__(next((name for name in _LOCAL if name.lower() == str(method).lower()), method), **settings)
        self.find_method(dict.fromkeys((*_GLOBAL, *_LOCAL)))
        known = named_arguments(getattr(optimize, self.method)) if self.method in _GLOBAL else self.options
        self.check_options([name for name in known if name not in _SET_BY_PVBENCH], self._try)

    def run_once(self, search: Search, rng: Generator) -> None:
        lower, upper = search.lower, search.upper
        if self.method in _WITHOUT_CHANCE and search.remaining < search.budget:
            below, above = rng.uniform(0, _MOST_TRIMMED, (2, search.dimension)) * (upper - lower)
            lower, upper = lower + below, upper - above
        self._run(search.evaluate, lower, upper, search.remaining, rng)

    def _run(self, cost: Callable[[Floats], Any], lower: Floats, upper: Floats, budget: int, rng: Generator) -> None:
        bounds, start = optimize.Bounds(lower, upper), rng.uniform(lower, upper)
        if self.method in _LOCAL:
            optimize.minimize(cost, start, method=self.method, bounds=bounds, options=self.options)
            return
        function, options = getattr(optimize, self.method), _GLOBAL[self.method] | self.options
        if "rng" in named_arguments(function):
            options["rng"] = np.random.default_rng(draw_seed(rng))
        if self.method == "basinhopping":  # Only its local steps know of bounds.
            local = {"bounds": bounds} | options.pop("minimizer_kwargs", {})
            function(cost, start, minimizer_kwargs=local, **options)
        else:
            function(
                cost, bounds, **({"maxfun": budget, "maxiter": budget} if self.method == "direct" else {}) | options
            )

    def _try(self) -> None:
        """SciPy only warns of an option that ``minimize`` does not know."""

        def cost(x: Floats) -> Any:
            if next(allowed, None) is None:
                raise BudgetSpent
            return stand_in_cost(x)

        allowed = iter(range(_TRIED_EVALUATIONS))
        with warnings.catch_warnings(action="ignore"):
            warnings.filterwarnings("error", "Unknown solver options")
            try:
                self._run(cost, np.zeros(5), np.ones(5), 100, np.random.default_rng(0))
            except BudgetSpent:
                return
