"""A model given as any implicit equation, in a plain function."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset, curves_of
from pvbench.errors import InputError
from pvbench.jit import kernel
from pvbench.options import GROUPS
from pvbench.physics.circuit import KeyPoints
from pvbench.problems.box import Limits
from pvbench.problems.callbacks import Callback, EquationCallback
from pvbench.problems.layout import CURRENT, FITTED, RAISED, ROWS, VOLTAGE
from pvbench.problems.models.base import Model
from pvbench.problems.roots import evaluate_equation, solve_equation
from pvbench.usercode.function import PlainFunction

_LEADING = ("voltage", "current", "thermal_voltage")
# Parameters share a table with the columns of a run, and a config with the keys of the bounds.
_TAKEN_NAMES = (*GROUPS, "seed", "value", "evaluations", "seconds", "outside_limits", "budget", "name", "coordinates")
_POWER_GRID_POINTS = 200


class EquationModel(Model):
    """``equation(voltage, current, thermal_voltage, *parameters)`` is its imbalance in A, which is 0 on the curve.

    Args:
        name: as tables show it; by default the function's.
        usual_limits: gives limits for the parameters that have none of the usual names.
    """

    requires = ()

    def __init__(
        self,
        equation: Callable[..., float],
        name: str | None = None,
        usual_limits: Callable[[Curve], Limits] | None = None,
    ) -> None:
        function = PlainFunction(equation)
        self.name, self.parameters = name or function.name, _parameters_of(function)
        self._callback = EquationCallback(function, len(self.parameters))
        self._usual_limits = usual_limits

    @property
    def module(self) -> str:
        return self._callback.function.bundled_module or __name__

    @property
    def callback(self) -> Callback:
        return self._callback

    def device(self, vector: Floats, condition: Any, curve: Curve) -> "SolvedEquation":
        return SolvedEquation(self._callback, vector, condition, curve)

    def usual_limits(self, dataset: Dataset) -> Limits:
        return self._usual_limits(curves_of(dataset)[0]) if self._usual_limits else {}


@dataclass(frozen=True, eq=False)
class SolvedEquation:
    """An equation with values for its parameters. Where it has several roots, the one near the data is found.

    Currents are in A and voltages in V. Where there is no root, the result is NaN.
    """

    _callback: Callback
    _vector: Floats
    _condition: Any
    _near: Curve

    def current(self, voltage: ArrayLike) -> Floats:
        return self._compute(voltage, _interpolate(voltage, self._near.voltage, self._near.current), CURRENT)

    def voltage(self, current: ArrayLike) -> Floats:
        return self._compute(_interpolate(current, self._near.current, self._near.voltage), current, VOLTAGE)

    def residual(self, voltage: ArrayLike, current: ArrayLike) -> Floats:
        return self._compute(voltage, current, FITTED)

    def key_points(self) -> KeyPoints:
        from scipy.optimize import minimize_scalar

        isc, voc = float(self.current(0.0)), float(self.voltage(0.0))
        grid = np.linspace(0, voc, _POWER_GRID_POINTS)
        power = grid * self.current(grid)
        if not (power > 0).any():
            return KeyPoints(isc=isc, voc=voc, imp=np.nan, vmp=np.nan)
        # The grid finds the highest of several peaks.
        peak = int(np.nanargmax(power[1:-1])) + 1
        around, precision = grid[[peak - 1, peak + 1]], {"xatol": 1e-10 * abs(voc)}
        vmp = minimize_scalar(lambda v: -v * self.current(v), bounds=sorted(around), options=precision).x
        return KeyPoints(isc=isc, voc=voc, imp=float(self.current(vmp)), vmp=float(vmp))

    def _compute(self, voltage: ArrayLike, current: ArrayLike, wanted: int) -> Floats:
        voltage, current = np.broadcast_arrays(voltage, current)
        points, condition = np.zeros((ROWS, voltage.size)), np.array([self._condition])
        points[VOLTAGE], points[CURRENT] = voltage.ravel(), current.ravel()
        condition["count"] = condition["padded"] = voltage.size

        def compute(in_python: bool) -> float:
            condition["equation"] = self._callback.address(in_python=in_python)
            return _compute(self._vector, condition, points, wanted)

        if voltage.size and compute(in_python=False) == RAISED:
            self._callback.raise_error(lambda: compute(in_python=True))
        return points[FITTED].reshape(voltage.shape)


@kernel
def _compute(x: Floats, conditions: Any, points: Floats, wanted: int) -> float:
    if wanted == FITTED:
        return evaluate_equation(x, conditions[0], points[VOLTAGE], points[CURRENT], points[FITTED])
    return solve_equation(x, conditions[0], points, wanted)


def _interpolate(at: ArrayLike, x: Floats, y: Floats) -> Floats:
    order = np.argsort(x, kind="stable")
    return np.interp(np.asarray(at, dtype=float), x[order], y[order])


def _parameters_of(function: PlainFunction) -> tuple[str, ...]:
    arguments = list(function.signature.parameters.values())
    names = tuple(argument.name for argument in arguments)
    variable = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    # The first three may have any names, but the usual names in another place are a mistake.
    misplaced = any(name in names and names.index(name) != place for place, name in enumerate(_LEADING))
    is_missing_one = any(name in ("photocurrent", "saturation_current") for name in names[: len(_LEADING)])
    if len(names) <= len(_LEADING) or misplaced or is_missing_one or any(each.kind in variable for each in arguments):
        raise InputError(
            f"The model {function.name} must take (voltage, current, thermal_voltage) and then each of its "
            f"parameters by name, but it takes {function.signature}."
        )
    for name in function.settings:
        raise InputError(f"{name} is a parameter of the model {function.name}. To fix it, give it equal limits.")
    for name in set(names[len(_LEADING) :]) & set(_TAKEN_NAMES):
        raise InputError(f"The model {function.name} cannot have a parameter '{name}': pvbench uses that name.")
    return names[len(_LEADING) :]
