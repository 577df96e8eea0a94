"""Curves computed from parameters, to stand in for data that is not available. Each is marked ``reconstructed``."""

from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import thermal_voltage

# A cell's Iph, I01, n1, I02, n2, Rs and Rsh, in A and Ω.
Cell = tuple[float, float, float, float, float, float, float]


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
