"""The single-objective algorithms of pymoo."""

import contextlib
import importlib
import inspect
import io
import pkgutil
from functools import cache
from typing import Any

from numpy.random import Generator

from pvbench.adapters.base import LibraryAdapter, draw_seed, named_arguments
from pvbench.arrays import Floats
from pvbench.problems.search import Search

_SET_BY_PVBENCH = ("seed", "termination", "verbose", "callback", "evaluator", "display", "output", "save_history")


class Pymoo(LibraryAdapter):
    """An algorithm of ``pymoo.algorithms.soo.nonconvex``.

    Args:
        method: its class, such as ``DE``, ``GA``, ``PSO`` or ``CMAES``.
        settings: those of the class, such as ``pop_size``; and ``restarts``.
    """

    library = "pymoo"

    def __init__(self, method: str, **settings: Any) -> None:
        super().__init__(method, **settings)
        known = named_arguments(self.find_method(_methods()))
        # DE hands these on to its operator by name.
        known += ["F", "CR", "jitter", "prob_mut", "n_diffs"] if self.method == "DE" else []
        self.check_options([name for name in known if name not in _SET_BY_PVBENCH], self._create)

    def run_once(self, search: Search, rng: Generator) -> None:
        from pymoo.core.problem import Problem
        from pymoo.optimize import minimize

        class Budgeted(Problem):
            def _evaluate(self, points: Floats, out: dict[str, Any], *_: Any, **__: Any) -> None:
                out["F"] = search.evaluate(points)

        problem = Budgeted(n_var=search.dimension, n_obj=1, xl=search.lower, xu=search.upper)
        minimize(problem, self._create(), ("n_eval", search.remaining), seed=draw_seed(rng), copy_algorithm=False)

    def _create(self) -> Any:
        return _methods()[self.method](**self.options)


@cache
def _methods() -> dict[str, Any]:
    from pymoo.algorithms.soo import nonconvex
    from pymoo.core.algorithm import Algorithm

    found: dict[str, Any] = {}
    for module in pkgutil.iter_modules(nonconvex.__path__, f"{nonconvex.__name__}."):
        # Some need other libraries, and say so on standard output.
        with contextlib.suppress(Exception), contextlib.redirect_stdout(io.StringIO()):
            classes = inspect.getmembers(importlib.import_module(module.name), inspect.isclass)
            found |= {
                name: kind for name, kind in classes if issubclass(kind, Algorithm) and kind.__module__ == module.name
            }
    return found
