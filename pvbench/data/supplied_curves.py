"""Classic curves that pvbench does not ship, and the versions in which classic curves circulate.

The user gives the points, and pvbench the conditions and limits. A version is recognised by its points.
"""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from pvbench.data.classic import usual_limits
from pvbench.data.curve import Curve, UsualLimits
from pvbench.data.reader import read_curves
from pvbench.errors import InputError
from pvbench.fingerprints import digest
from pvbench.input_names import Placeholder, argument

_CELLS = 36
_log = logging.getLogger("pvbench")
# By a hash of the points: the curve, and how this version differs from the usual one.
KNOWN_VERSIONS = {
    "f1e993a2865ba0c6": ("pwp201", ""),
    "17c52275ca1a2671": ("pwp201", "with a 26th point"),
    "885400105027b535": ("stm6_40_36", ""),
    "2b1755d9bdf4a4e2": ("stm6_40_36", "without its two end points"),
    "e08aa4dc926e1121": ("stp6_120_36", ""),
    "01294d7c65a1ee58": ("stp6_120_36", "without its two end points"),
}
_PWP201_EXTRA_POINT = (-1.9426, 1.0345)  # V and A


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
    difference, warnings = _difference(curve, name, usual_points), []
    if difference:
        warnings = [
            *curve.warnings,
            f"This is not the usual version of {name}: {difference}. Results on it cannot be compared with those on "
            "the usual one.",
        ]
    for warning in warnings:
        _log.warning("%s: %s", file, warning)
    title = f"{name} from {file}" if difference else name
    return replace(
        curve,
        name=title,
        usual_limits=limits,
        warnings=tuple(warnings),
        is_complete=curve.is_complete or not difference,
    )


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


def version_of(curve: Curve) -> tuple[str, str] | None:
    """An entry of ``KNOWN_VERSIONS``, whatever the order of the points."""
    points = sorted(zip(curve.voltage.tolist(), curve.current.tolist(), strict=True))
    return KNOWN_VERSIONS.get(digest(" ".join(f"{volts + 0.0:.4f},{amperes + 0.0:.4f}" for volts, amperes in points)))


def variants_of(curve: Curve) -> dict[str, Curve]:
    """The other versions that can be made from this one, by how they differ from it."""
    order = np.argsort(curve.voltage)
    voltage, current = curve.voltage[order], curve.current[order]
    match version_of(curve):
        case ("pwp201", ""):
            volts, amperes = _PWP201_EXTRA_POINT
            longer = replace(curve, voltage=np.r_[volts, voltage], current=np.r_[amperes, current])
            return {f"with a 26th point, ({volts} V, {amperes} A)": longer}
        case ("pwp201", _):
            return {"with the usual 25 points": replace(curve, voltage=voltage[1:], current=current[1:])}
        case (_, ""):
            return {"without its two end points": replace(curve, voltage=voltage[1:-1], current=current[1:-1])}
    return {}
