"""A plain Python function, run as it is."""

import inspect
import io
import random
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout, suppress
from functools import partial
from typing import Any, ClassVar
from unittest.mock import patch

import numpy as np

from pvbench.adapters.messages import Ask, Request
from pvbench.adapters.published import ON_THE_UNIT_CUBE, PublishedProgram
from pvbench.adapters.signature import PYTHON_ROLES, Call, Reading, advice_on_call, placeholder, read_roles, role_of
from pvbench.errors import InputError, unknown
from pvbench.problems.search import BudgetSpent
from pvbench.usercode.identity import identify
from pvbench.usercode.modules import origin_of

_USUAL_POPULATION = 30


class Function(PublishedProgram):
    """A function such as ``GWO(objf, lb, ub, dim, N, T)``. Its results are ignored.

    Args:
        function: which takes the cost and the limits.
        population: N. By default that of its signature, or else 30.
        iterations: T. By default, as many as spend the budget.
        call: a Python expression that calls it, if its signature does not tell how.
        limits: ``lists``, ``arrays``, ``columns`` or ``scalars``. By default, short runs tell.
        settings: its other arguments, by their names.
    """

    _forms: ClassVar = {
        "lists": "",
        "arrays": "",
        "columns": "It needs its limits as columns.",
        "scalars": ON_THE_UNIT_CUBE,
    }
    _roles = PYTHON_ROLES
    _random_members = "np.random.uniform(lb, ub, (N, dim))"

    def __init__(
        self,
        function: Callable[..., Any],
        /,
        population: int | None = None,
        iterations: int | None = None,
        call: str | None = None,
        limits: str | None = None,
        **settings: Any,
    ) -> None:
        self._function, self._settings = function, settings
        self._name = function.__name__ if function.__name__.isidentifier() else "function"
        parameters = inspect.signature(function).parameters
        if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
            known = [*parameters, "population", "iterations", "call", "limits"]
            if strange := [name for name in settings if name not in known]:
                raise unknown(f"setting of {self._name}:", strange[0], known)
        own = [parameters[name].default for name, role in self._reading().roles.items() if role == "N"]
        usual = own[0] if own and type(own[0]) is int else _USUAL_POPULATION
        chosen = self._read_call() if call is None else self._given_call(str(call))
        super().__init__(chosen, usual if population is None else population, iterations, limits)
        self.settings |= settings
        self.label, self.origin, self.foreign_code = self._name, origin_of(function), identify(function).hash

    def _open_parameters(self) -> dict[str, inspect.Parameter]:
        variable = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
        parameters = inspect.signature(self._function).parameters.items()
        return {name: each for name, each in parameters if each.kind not in variable and name not in self._settings}

    def _reading(self) -> Reading:
        """A default such as F=0.5 or seed=None tells what an argument is not."""
        parameters = self._open_parameters()
        unclear = [
            name
            for name, each in parameters.items()
            if each.default is each.empty
            or (role_of(name, PYTHON_ROLES) and not (len(name) == 1 and type(each.default) is float))
        ]
        return read_roles(unclear, PYTHON_ROLES)

    def _read_call(self) -> Call:
        reading, parameters = self._reading(), self._open_parameters()
        unclear = [
            name for name, each in parameters.items() if name not in reading.roles and each.default is each.empty
        ]
        passed = {
            name: reading.roles.get(name) or placeholder(name)
            for name in parameters
            if name in (*reading.roles, *unclear)
        }
        arguments = [
            text if parameters[name].kind is inspect.Parameter.POSITIONAL_ONLY else f"{name}={text}"
            for name, text in passed.items()
        ]
        call = Call(f"{self._name}({', '.join(arguments)})", reading.explanation(), reading.assumed)
        takes = f"{self._name} takes ({', '.join(parameters)})"
        if unclear:
            raise InputError(
                f"{takes}, and pvbench cannot tell what to pass for {', '.join(unclear)}. Give such a value as a "
                f"setting of that name. Or else: {advice_on_call(call.text, PYTHON_ROLES)}"
            )
        if call.lacking():
            raise InputError(
                f"{takes}, and nothing takes {PYTHON_ROLES[call.lacking()[0]][0]}. "
                f"{advice_on_call(call.text, PYTHON_ROLES)} Or write a class with a method minimize(self, search, rng)."
            )
        return call

    def _given_call(self, text: str) -> Call:
        if blank := re.search(r"<\w+>", text):
            raise InputError(f"The call still has {blank[0]}. Put a value in its place.")
        try:
            compile(text.strip(), "call", "eval")
        except SyntaxError as error:
            raise InputError(f"The call is not a Python expression ({error.msg}): {text}") from None
        call = Call(text.strip(), f"it is called as {text}.")
        if not call.uses("fobj"):
            raise InputError(f"The call must pass fobj, the cost. It is: {text}")
        return call

    def _run(self, request: Request, ask: Ask) -> None:
        def cost(x: Any, *_: Any, **__: Any) -> Any:
            matrix = np.atleast_2d(np.asarray(x, dtype=float))
            answer = ask(matrix, False)
            if answer is None:
                raise BudgetSpent
            return answer.values if matrix.size > request.lower.size else answer.values[0]

        names = {
            "N": request.population,
            "T": request.iterations,
            "budget": request.budget,
            "dim": request.lower.size,
            "fobj": cost,
            "runs": 1,
            "verbose": False,
            "seed": request.seed,
            "x0": np.random.default_rng(request.seed).uniform(request.lower, request.upper),
            "np": np,
            self._name: partial(self._function, **self._settings),
            **_limits_in_form(request),
        }
        with _undisturbed(request.seed), suppress(BudgetSpent):
            eval(self._call.text, names)  # The call is the user's own code, as the function is.


def _limits_in_form(request: Request) -> dict[str, Any]:
    lower, upper = request.lower.copy(), request.upper.copy()
    pairs = list(zip(lower.tolist(), upper.tolist(), strict=True))
    forms = {
        "lists": (lower.tolist(), upper.tolist(), pairs),
        "arrays": (lower, upper, np.array(pairs)),
        "columns": (lower[:, None], upper[:, None], np.array([lower, upper])),
        "scalars": (*pairs[0], pairs[0]),
    }
    return dict(zip(("lb", "ub", "bounds"), forms[request.form], strict=True))


@contextmanager
def _undisturbed(seed: int) -> Iterator[None]:
    """With seeded global generators, and without its printing, its warnings and its windows."""
    states = np.random.get_state(), random.getstate()  # noqa: NPY002
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)
    no_windows = patch("matplotlib.pyplot.show") if "matplotlib.pyplot" in sys.modules else nullcontext()
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"), no_windows:
            yield
    finally:
        np.random.set_state(states[0])  # noqa: NPY002
        random.setstate(states[1])
