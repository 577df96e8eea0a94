"""A user's plain function: its arguments, and a copy of it that no later change can reach."""

import inspect
import types
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from pvbench.errors import InputError
from pvbench.usercode.modules import is_bundled, origin_of
from pvbench.usercode.settings import recorded
from pvbench.usercode.snapshot import take_snapshot


class PlainFunction:
    """
    Attributes:
        origin: where it is defined, as ``module.name``.
        settings: the keyword arguments that ``functools.partial`` has bound.
        recorded_settings: those, the defaults and the attributes of a callable object, as a trial records them.
        bundled_module: the module of pvbench that defines it, if it is not a user's.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.settings: dict[str, Any] = {}
        if isinstance(function, partial) and not function.args:
            self.settings, function = dict(function.keywords), function.func
        function = getattr(function, "py_func", function)  # The user may have applied numba.njit.
        self.name: str = getattr(function, "__name__", type(function).__name__)
        try:
            self.signature = _bare(inspect.signature(function))
        except (TypeError, ValueError):
            raise InputError(f"{self.name} has no named arguments. Wrap it in a function of your own.") from None
        self.origin = origin_of(function)
        self.bundled_module = function.__module__ if is_bundled(function) else None
        self.snapshot = take_snapshot(partial(function, **self.settings))
        attributes = {} if inspect.isroutine(function) else getattr(function, "__dict__", {})
        defaults = {
            name: each.default for name, each in self.signature.parameters.items() if each.default is not each.empty
        }
        self.recorded_settings = recorded(attributes | defaults | self.settings)

    @cached_property
    def _bound(self) -> partial[Any]:
        with self.snapshot.copy() as bound:
            return bound

    @cached_property
    def positional(self) -> Callable[..., Any]:
        """The copy, taking all its arguments by position."""
        function = self._bound.func
        parameters = inspect.signature(function).parameters
        if not any(parameter.kind is parameter.KEYWORD_ONLY for parameter in parameters.values()):
            return function
        if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
            return lambda *values: function(**dict(zip(parameters, values, strict=True)))
        code = function.__code__.replace(co_argcount=len(parameters), co_kwonlyargcount=0)
        return types.FunctionType(code, function.__globals__, function.__name__, None, function.__closure__)

    @cached_property
    def values(self) -> tuple[object, ...]:
        """The copy's setting or default for each of its arguments."""
        return tuple(parameter.default for parameter in inspect.signature(self._bound).parameters.values())

    def __getstate__(self) -> dict[str, Any]:
        """A worker makes its own copy. All else may hold objects of the user's that only the snapshot can carry."""
        return {
            name: vars(self)[name] for name in ("name", "origin", "recorded_settings", "snapshot", "bundled_module")
        }


def _bare(signature: inspect.Signature) -> inspect.Signature:
    """Without annotations, for messages."""
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)
