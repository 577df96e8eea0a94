"""Classic curves that pvbench does not ship. The user gives the points, and pvbench the conditions and limits."""

import logging
from dataclasses import replace
from pathlib import Path

from pvbench.data.classic import usual_limits
from pvbench.data.curve import Curve, UsualLimits
from pvbench.data.reader import read_curves
from pvbench.data.variants import version_of
from pvbench.errors import InputError
from pvbench.input_names import Placeholder, argument

_CELLS = 36
_log = logging.getLogger("pvbench")


def stm6_40_36(path: str | None = None, temperature: float = 51.0) -> Curve:
    """Your copy of the STM6-40/36 module's curve, at a temperature in °C."""
    return _own_copy("stm6_40_36", 20, path, temperature, usual_limits(2, 5e-5, 12.96, 36_000))


def stp6_120_36(path: str | None = None, temperature: float = 55.0) -> Curve:
    """Your copy of the STP6-120/36 module's curve, at a temperature in °C."""
    return _own_copy("stp6_120_36", 24, path, temperature, usual_limits(8, 5e-5, 12.96, 54_000))


def _own_copy(name: str, usual_points: int, path: str | None, temperature: float, limits: UsualLimits) -> Curve:
    if path is None:
        raise InputError(
            f"pvbench does not ship the points of {name}. Give your own copy with "
            f"{argument('path', Placeholder('FILE'))}: a table of its {usual_points} points, "
            "with the voltage in V and the current in A."
        )
    file = Path(str(path)).name
    readings = read_curves(str(path), cells=_CELLS, temperature=temperature)
    if len(readings) > 1:
        raise InputError(f"{file} holds {len(readings):,} curves. Give a file with only that of {name}.")
    curve = readings[0].get()
    if difference := _difference(curve, name, usual_points):
        for warning in readings[0].warnings:
            _log.warning("%s: %s", file, warning)
        _log.warning(
            "%s is not the usual version of %s: %s. Results on it cannot be compared with those on the usual one.",
            file,
            name,
            difference,
        )
    return replace(curve, name=f"{name} from {file}" if difference else name, usual_limits=limits)


def _difference(curve: Curve, name: str, usual_points: int) -> str:
    """How the curve differs from the usual version, or nothing if it does not."""
    match version_of(curve):
        case (known, how) if known == name:
            return how and f"it is the version {how}"
        case (known, _):
            return f"it holds the points of {known}"
    if curve.voltage.size == usual_points:
        return "at least one of its values differs"
    return f"it has {curve.voltage.size} points instead of {usual_points}"
