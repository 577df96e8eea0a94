"""A user's function behind a C address, which compiled code can call: compiled too if Numba can, else in Python."""

import ctypes
import logging
import math
import re
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, NoReturn

import numba
import numpy as np
from numba import types
from numba.np.unsafe.ndarray import to_fixed_tuple

from pvbench.arithmetic import elementary
from pvbench.arrays import Floats
from pvbench.errors import InputError
from pvbench.jit import kernel
from pvbench.problems.layout import CURRENT, FITTED, RAISED, ROWS, WEIGHT
from pvbench.usercode.function import PlainFunction
from pvbench.usercode.modules import SentModules, describe_error
from pvbench.usercode.numba_copy import compilable_copy

_POINTER = types.CPointer(types.float64)
_C_TYPES: dict[Any, Any] = {_POINTER: ctypes.c_void_p, types.intp: ctypes.c_ssize_t, types.float64: ctypes.c_double}
# With these in place of libm's, LLVM can vectorise a user's equation as it does the bundled ones.
_VECTORISABLE = {
    **dict.fromkeys((math.exp, np.exp), elementary.exp),
    **dict.fromkeys((math.expm1, np.expm1), elementary.expm1),
}
# By a function's hash. They are never freed, because a search may still hold their addresses.
_compiled: dict[str, Any] = {}
_in_python: dict[str, Any] = {}
_last = threading.local()  # `error` is what a function last raised in this thread
_log = logging.getLogger("pvbench")


class OwnFunctionError(InputError):
    """A user's model or objective raised an error. The message quotes the user's line."""


class Callback:
    """It returns ``RAISED`` if the function raises an error, which C cannot pass on."""

    role: ClassVar[str]
    arguments: ClassVar[tuple[Any, ...]]

    def __init__(self, function: PlainFunction) -> None:
        self.function = function
        self._key = f"{self.role} {function.snapshot.hash}"

    @cached_property
    def compiled(self) -> bool:
        """Workers get the answer with the callback, so they neither try in vain nor repeat the warning."""
        if self._key not in _compiled:
            try:
                with warnings.catch_warnings(action="ignore"):
                    _compiled[self._key] = self._compile()
            except Exception as error:
                _compiled[self._key] = None
                _log.warning(
                    "Numba cannot compile the %s %s, so it runs in Python, which is much slower. The cause: %s",
                    *(self.role, self.function.name, _cause_of(error)),
                )
        return _compiled[self._key] is not None

    def address(self, *, in_python: bool = False) -> int:
        if not in_python and self.compiled:
            if self._key not in _compiled:  # This is a worker.
                _compiled[self._key] = self._compile()
            return int(_compiled[self._key].address)
        if self._key not in _in_python:
            prototype = ctypes.CFUNCTYPE(ctypes.c_double, *(_C_TYPES[kind] for kind in self.arguments))
            _in_python.setdefault(self._key, prototype(self._guarded(SentModules(self.function.snapshot.sources))))
        return ctypes.cast(_in_python[self._key], ctypes.c_void_p).value or 0

    @staticmethod
    def raise_error(repeat_in_python: Callable[[], object]) -> NoReturn:
        """Raise the error behind a result of ``RAISED``. Compiled code keeps none, so Python repeats the call."""
        if "error" not in vars(_last):
            repeat_in_python()
        raise vars(_last).pop("error", OwnFunctionError("Your function raised an error, but only when compiled."))

    def _guarded(self, modules: SentModules) -> Callable[..., float]:
        def call(*arguments: Any) -> float:
            try:
                with np.errstate(all="ignore"), modules, redirect_stdout(sys.stderr):
                    return self._call_in_python(*arguments)
            except (KeyboardInterrupt, OwnFunctionError) as error:
                _last.error = error
            except BaseException as error:
                cause = describe_error(error, self.function.snapshot.sources)
                _last.error = OwnFunctionError(f"The {self.role} {self.function.name} raised {cause}")
            return RAISED

        return call

    def _number_from(self, *arguments: Any) -> float:
        """The function's result. Where compiled code would give ∞ or NaN, Python may raise, which is not a fault."""
        try:
            result = self.function.positional(*arguments)
        except OverflowError:
            return math.nan
        except ValueError as error:
            if str(error) == "math domain error":
                return math.nan
            raise
        if not isinstance(result, Real) and not (isinstance(result, np.ndarray) and result.shape == ()):
            found = f"an array of shape {result.shape}" if isinstance(result, np.ndarray) else repr(result)
            raise OwnFunctionError(f"The {self.role} {self.function.name} must return one number, not {found}.")
        return float(result)

    def _as_c_function(self, function: Callable[..., float]) -> Any:
        return numba.cfunc(types.float64(*self.arguments), error_model="numpy")(function)

    def _compile(self) -> Any:
        raise NotImplementedError

    def _call_in_python(self, *arguments: Any) -> float:
        raise NotImplementedError


class EquationCallback(Callback):
    """Writes a model's imbalance at each point."""

    role = "model"
    # The parameters, the voltages, the currents, the imbalances, the number of points, and Ns·kT/q.
    arguments = (_POINTER, _POINTER, _POINTER, _POINTER, types.intp, types.float64)

    def __init__(self, function: PlainFunction, parameters: int) -> None:
        super().__init__(function)
        self._parameters = parameters
        self._takes_arrays: bool | None = None

    def _compile(self) -> Any:
        try:
            return self._compile_with(_VECTORISABLE)
        except numba.TypingError:  # The replacements take only real numbers, and no arrays.
            return self._compile_with({})

    def _compile_with(self, replacements: dict[Any, Any]) -> Any:
        equation, size = compilable_copy(self.function.positional, replacements, forceinline=True), self._parameters

        def write_imbalances(x: Any, voltage: Any, current: Any, imbalance: Any, count: int, volts: float) -> float:
            parameters = to_fixed_tuple(numba.carray(x, size), size)
            try:
                for j in range(count):
                    # Inside `try`, Numba can unpack only a whole tuple of arguments.
                    arguments = (voltage[j], current[j], volts) + parameters  # noqa: RUF005
                    imbalance[j] = equation(*arguments)
            except Exception:
                return RAISED
            return 0.0

        return self._as_c_function(write_imbalances)

    def _call_in_python(self, *arguments: Any) -> float:
        x, *rows, count, volts = arguments
        voltage, current, imbalance = (_array_at(row, count) for row in rows)
        others = np.float64(volts), *_array_at(x, self._parameters)
        at_once = self._on_arrays(voltage, current, others) if self._takes_arrays is not False else None
        if self._takes_arrays and at_once is not None:
            imbalance[:] = at_once
            return 0.0
        imbalance[:] = [self._number_from(*point, *others) for point in zip(voltage, current, strict=True)]
        # One call for all points is many times faster. It is used once it has given the same numbers.
        if self._takes_arrays is None and count > 1 and np.isfinite(imbalance).all():
            self._takes_arrays = at_once is not None and np.allclose(at_once, imbalance, rtol=1e-12, atol=0)
        return 0.0

    def _on_arrays(self, voltage: Floats, current: Floats, others: tuple[Any, ...]) -> Floats | None:
        try:
            result = np.asarray(self.function.positional(voltage.copy(), current.copy(), *others), dtype=float)
        except Exception:
            return None
        return result if result.shape == voltage.shape else None


class LossCallback(Callback):
    """Gives the cost of the currents that a model has written to the points."""

    role = "objective"
    arguments = (_POINTER, types.intp, types.intp)  # the points, the number of curves, and the length of a row

    def _compile(self) -> Any:
        loss, settings = compilable_copy(self.function.positional, {}, boundscheck=True), self.function.values[2:]

        def cost(points: Any, curves: int, width: int) -> float:
            arguments = _currents(numba.carray(points, (curves, ROWS, width))) + settings
            try:
                return loss(*arguments)
            except Exception:
                return RAISED

        return self._as_c_function(cost)

    def _call_in_python(self, *arguments: Any) -> float:
        address, curves, width = arguments
        points = _array_at(address, curves * ROWS * width).reshape(curves, ROWS, width)
        if (cost := self._number_from(*_currents(points), *self.function.values[2:])) == RAISED:
            raise OwnFunctionError(f"The objective {self.function.name} gave a cost of −∞, so it has no minimum.")
        return cost


@kernel
def _currents(points: Floats) -> tuple[Floats, Floats]:
    """The measured and the fitted currents of all curves, without padding. They are copies, free to change."""
    measured, fitted, count = np.empty(points[:, 0].size), np.empty(points[:, 0].size), 0
    for c in range(points.shape[0]):
        for j in range(points.shape[2]):
            if points[c, WEIGHT, j] > 0:
                measured[count], fitted[count] = points[c, CURRENT, j], points[c, FITTED, j]
                count += 1
    return measured[:count], fitted[:count]


def _array_at(address: int, size: int) -> Floats:
    return np.frombuffer(memoryview((ctypes.c_double * size).from_address(address)))


def _cause_of(error: Exception) -> str:
    """The first line of Numba's long message that says something."""
    lines = (re.sub(r"\x1b\[[\d;]*m", "", line).strip() for line in str(error).splitlines())
    return next((line for line in lines if line and not line.startswith("Failed in ")), type(error).__name__)
