"""The box that an algorithm searches, and how its coordinates map to a model's parameters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from pvbench.arithmetic.elementary import exp, log
from pvbench.arrays import Floats
from pvbench.errors import InputError, finite_number
from pvbench.jit import leaf
from pvbench.problems.parameters import quantity_of, without_diode_number

Coordinates = Literal["raw", "unit", "log"]
COORDINATES: tuple[Coordinates, ...] = get_args(Coordinates)
Limits = Mapping[str, tuple[float, float]]

# A logarithmic axis cannot start at 0, so it starts this far below its upper limit.
_LOG_FLOOR = 1e-12
_FLOAT_FIELDS = ("origin", "span", "least", "most")
_AXIS = np.dtype([("parameter", int), ("logarithmic", int), *((name, np.float64) for name in _FLOAT_FIELDS)])


def limits_of(parameter: str, limits: Limits) -> tuple[float, float] | None:
    """The parameter's own, or else those for every diode."""
    return limits.get(parameter) or limits.get(without_diode_number(parameter))


def checked_limits(name: str, given: Any) -> tuple[float, float]:
    """A user's limits for one parameter: a (lower, upper) pair, or one number to fix it."""
    try:
        least, most = (given, given) if isinstance(given, Real) else given
    except (TypeError, ValueError):
        raise InputError(f"The limits of {name} must be [lower,upper] or one number, not {given}.") from None
    least, most = (finite_number(f"A limit of {name}", end) for end in (least, most))
    if least > most:
        raise InputError(f"The limits of {name} are crossed: {least:g} is above {most:g}. Put the lower first.")
    if least < 0 and not quantity_of(name).may_be_negative:
        raise InputError(f"{name} cannot be negative, but its lower limit is {least:g}. Start it at 0.")
    if most == 0 and without_diode_number(name) in ("ideality", "resistance_shunt"):
        raise InputError(f"The model is undefined where {name} is 0. Raise its upper limit.")
    return least, most


@leaf
def decode(axes: Any, x: Floats, parameters: Floats) -> None:
    """Write the point's parameters. Fixed ones have no axis and stay as they are."""
    for d in range(len(axes)):
        axis = axes[d]
        value = axis.origin + axis.span * x[d]
        if axis.logarithmic:
            value = exp(value)
        parameters[axis.parameter] = min(max(value, axis.least), axis.most)  # Rounding can overshoot.


@dataclass(frozen=True)
class Box:
    """Limits for each parameter, in the model's order, and optionally where a search should start.

    A parameter whose limits are equal is fixed, and algorithms do not see it.
    """

    limits: Limits
    coordinates: Coordinates = "raw"
    logarithmic: Collection[str] = ()
    guess: Mapping[str, float] = field(default_factory=dict)
    start_ranges: Limits = field(default_factory=dict)

    def axes(self) -> Any:
        rows = []
        for index, (name, (least, most)) in enumerate(self.limits.items()):
            if least == most:
                continue
            logarithmic = self.coordinates == "log" and name in self.logarithmic
            start, end = (0.0, 1.0) if self.coordinates == "raw" else (least, most)
            if logarithmic:
                start, end = log(least or most * _LOG_FLOOR), log(most)
            rows.append((index, logarithmic, start, end - start, least, most))
        return np.array(rows, _AXIS)

    def corners(self, ranges: Limits | None = None) -> tuple[Floats, Floats]:
        """The lower and upper corner in the algorithm's coordinates: of the limits, or of ranges in them."""
        ranges = {**self.limits, **(ranges or {})}
        lower, upper = ({name: ends[side] for name, ends in ranges.items()} for side in (0, 1))
        return self.encode(lower), self.encode(upper)

    def encode(self, parameters: Mapping[str, float]) -> Floats:
        """The algorithm's point for these parameters, moved inside the limits."""
        axes = self.axes()
        values = np.array([parameters[name] for name in self.limits], dtype=float)[axes["parameter"]]
        values = np.clip(values, axes["least"], axes["most"])
        if self.coordinates == "raw":
            return values
        scaled = [log(value) if axis["logarithmic"] else value for axis, value in zip(axes, values, strict=True)]
        x = (scaled - axes["origin"]) / axes["span"]
        return np.where(values == axes["most"], 1.0, np.where(values == axes["least"], 0.0, x.clip(0, 1)))
