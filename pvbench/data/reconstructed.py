"""Stand-ins for a paper's data that is not available to us: curves computed from parameters, or a user's files."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.reader import read_curves
from pvbench.data.reader.reading import listed
from pvbench.errors import InputError
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import thermal_voltage

# A cell's Iph, I01, n1, I02, n2, Rs and Rsh, in A and Ω.
Cell = tuple[float, float, float, float, float, float, float]
# How far from the paper's condition a curve may have been measured, in °C and W/m².
_NEAR_ENOUGH = {"temperature": 3.0, "irradiance": 50.0}


def sampled(circuit: Circuit, points: int, name: str, condition: dict[str, Any]) -> Curve:
    """Points from short to open circuit, evenly spaced along the curve as drawn, as a digitiser takes them."""
    ends = circuit.key_points()
    fine = np.linspace(0, ends.voc, 2000)
    steps = np.sqrt((np.diff(fine) / ends.voc) ** 2 + (np.diff(circuit.current(fine)) / ends.isc) ** 2)
    length = np.r_[0, np.cumsum(steps)]
    voltage = np.interp(np.linspace(0, length[-1], points), length, fine)
    current = np.r_[circuit.current(voltage[:-1]), 0.0]
    return Curve(voltage, current, **condition, name=name, reconstructed=True)


def cell_circuit(cell: Cell, temperature: float) -> Circuit:
    """The circuit of a cell of two diodes, at a temperature in °C."""
    photocurrent, first_current, first_ideality, second_current, second_ideality, series, shunt = cell
    return Circuit(
        photocurrent=photocurrent,
        saturation_current=(first_current, second_current),
        nNsVth=[ideality * thermal_voltage(temperature) for ideality in (first_ideality, second_ideality)],
        resistance_series=series,
        resistance_shunt=shunt,
    )


def original_curve(path: str, name: str, condition: dict[str, Any], chosen_by: tuple[str, ...] = ()) -> Curve:
    """The file's curve that is nearest to the condition, which also fills in what the file does not state.

    Args:
        chosen_by: the columns that the file needs, even if it holds just one curve.
    """
    readings = read_curves(str(path), cells=condition["cells"])
    curves = [reading.data for reading in readings if reading.data] or [readings[0].get()]
    return nearest_curve(curves, Path(str(path)).name, name, condition, chosen_by)


def nearest_curve(
    curves: list[Curve], file: str, name: str, condition: dict[str, Any], chosen_by: tuple[str, ...] = ()
) -> Curve:
    """As ``original_curve``, among the curves that were already read from the file."""
    columns = chosen_by or (tuple(_NEAR_ENOUGH) if len(curves) > 1 else ())
    require_columns(curves, file, columns)

    def distance(curve: Curve, by: Iterable[str]) -> float:
        stated = (each for each in by if getattr(curve, each) is not None and condition.get(each) is not None)
        return max((abs(getattr(curve, each) - condition[each]) / _NEAR_ENOUGH[each] for each in stated), default=0)

    # Among curves that match equally well, the other condition decides.
    nearest = min(curves, key=lambda curve: (distance(curve, columns), distance(curve, _NEAR_ENOUGH)))
    if distance(nearest, columns) > 1:
        wanted = " and ".join(f"{column} {condition[column]:g}" for column in columns)
        raise InputError(f"{file} has no curve near {wanted}. Each curve needs its own name in a column 'curve'.")
    unstated = {key: value for key, value in condition.items() if key == "strings" or getattr(nearest, key) is None}
    return replace(nearest, **unstated, name=f"{name} from {file}")


def require_columns(curves: list[Curve], file: str, columns: tuple[str, ...]) -> None:
    for column in columns:
        lacking = [curve.name for curve in curves if getattr(curve, column) is None]
        if len(lacking) == len(curves):
            raise InputError(f"{file} lacks the column '{column}'. Add it, with a value for every curve.")
        if lacking:
            raise InputError(f"{file} has no usable {column} for {listed(lacking)}. Give one steady value each.")
