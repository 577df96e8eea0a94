"""The optimisers of mealpy, and a user's subclasses of its ``Optimizer``."""

import contextlib
import inspect
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeGuard

import numpy as np
from numpy.random import Generator

from pvbench.adapters.base import LibraryAdapter, draw_seed, named_arguments
from pvbench.adapters.schedule import iterations_for
from pvbench.adapters.stand_in import stand_in_cost
from pvbench.algorithms.description import Forecast
from pvbench.arrays import Floats
from pvbench.errors import InputError
from pvbench.problems.search import BudgetSpent, Search
from pvbench.usercode.identity import identify
from pvbench.usercode.loading import load
from pvbench.usercode.modules import origin_of

_MOST_EPOCHS = 100_000  # mealpy refuses more
_USUAL_EPOCHS = 1000


def is_mealpy_class(kind: object) -> TypeGuard[type]:
    """Without importing mealpy, which whatever inherits from it has done."""
    return "mealpy" in sys.modules and inspect.isclass(kind) and issubclass(kind, sys.modules["mealpy"].Optimizer)


class Mealpy(LibraryAdapter):
    """An optimiser of mealpy. Unless ``epoch`` is given, it is chosen so that the run spends its budget.

    Args:
        method: a class, such as ``OriginalWOA``; ``WOA`` for that one; or your own subclass of ``Optimizer``.
        settings: those of the class, such as ``pop_size``; and ``restarts``.
    """

    library = "mealpy"

    def __init__(self, method: str | type, **settings: Any) -> None:
        super().__init__(method.__name__ if isinstance(method, type) else method, **settings)
        self._kind = method if isinstance(method, type) else self._find_class()
        if not is_mealpy_class(self._kind):
            raise InputError(f"{self.method} is not a subclass of mealpy's Optimizer.")
        if self._kind.__module__.partition(".")[0] != "mealpy":
            self.label, self.origin = self._kind.__name__, origin_of(self._kind)
            self.foreign_code += f" {identify(self._kind).hash}"
        known = [name for name in named_arguments(self._kind) if name != "kwargs"]
        self._sets_epoch = "epoch" not in self.options
        self.check_options(known, lambda: self._create(_USUAL_EPOCHS))

    def prepare(self, dimension: int, budget: int) -> Forecast | None:
        """Import mealpy, and find the number of epochs that spends the budget.

        Args:
            dimension: the number of free parameters.
            budget: the objective evaluations of one run.

        Returns:
            A forecast that states this number, or None if the user set it.
        """
        super().prepare(dimension, budget)
        if not self._sets_epoch:
            return None
        epoch = self._once(self._find_epoch, dimension, budget)
        return Forecast(f"{self.label} gets epoch={epoch:,}, which spends the budget.", 0.0)

    def run_once(self, search: Search, rng: Generator) -> None:
        if self._sets_epoch:
            epoch = self._once(self._find_epoch, search.dimension, search.budget)
        else:
            epoch = self.options["epoch"]
        search.note(epoch=epoch)
        self._solve(search.evaluate, search.lower, search.upper, epoch, draw_seed(rng))

    def _solve(self, cost: Callable[[Floats], Any], lower: Floats, upper: Floats, epoch: int, seed: int) -> None:
        from mealpy import FloatVar

        np.random.seed(seed)  # noqa: NPY002 (some of its optimisers draw from the global generator)
        problem = {
            "obj_func": cost,
            "bounds": FloatVar(lower.tolist(), upper.tolist()),
            "minmax": "min",
            "log_to": None,
        }
        self._create(epoch).solve(problem, seed=seed)

    def _create(self, epoch: int) -> Any:
        return self._kind(**{"epoch": min(epoch, _MOST_EPOCHS)} | self.options)

    def _find_epoch(self, dimension: int, budget: int) -> int:
        def count(epoch: int, most: int) -> int:
            def cost(x: Floats) -> Any:
                if len(made) >= most:
                    raise BudgetSpent
                made.append(None)
                return stand_in_cost(x)

            made: list[None] = []
            with contextlib.suppress(BudgetSpent), np.errstate(all="ignore"):
                self._solve(cost, np.zeros(dimension), np.ones(dimension), epoch, seed=1)
            return len(made)

        return self._accepted(iterations_for(count, budget) or math.ceil(budget / self._create(_USUAL_EPOCHS).pop_size))

    def _accepted(self, epoch: int) -> int:
        """The fewest from there on. Some classes check a setting against their epochs."""
        for more in range(epoch, _USUAL_EPOCHS):
            with contextlib.suppress(ValueError):
                self._create(more)
                return more
        return min(max(epoch, _USUAL_EPOCHS), _MOST_EPOCHS)

    def _find_class(self) -> Any:
        import mealpy

        modules = {name: each for name, each in vars(mealpy).items() if inspect.ismodule(each)}
        methods = {
            alias: kind
            for family, module in modules.items()
            for name, kind in vars(module).items()
            if is_mealpy_class(kind) and kind is not mealpy.Optimizer
            for alias in (name, f"{family}.{name}", name.removeprefix("Original"))
        }
        is_users = "." in self.method and self.method.partition(".")[0] not in modules
        return load(self.method, Path.cwd()) if is_users else self.find_method(methods)
