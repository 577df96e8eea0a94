"""What any model predicts at the measured points. It is written to each curve's row ``FITTED``."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements, voltage_at
from pvbench.physics.lanes import solve_currents
from pvbench.problems.layout import CURRENT, FITTED, RAISED, SCRATCH, VOLTAGE, Measurements, call_model
from pvbench.problems.roots import solve_equation


@leaf
def is_defined(circuit: Elements) -> bool:
    """Limits often include Rsh = 0 or n = 0, and a derived I0 can be negative. Such points cost +∞."""
    smallest_nNsVth = min(circuit.nNsVth[0], circuit.nNsVth[1], circuit.nNsVth[2])
    finite = circuit.saturation_current[0] + circuit.resistance_series < math.inf
    return finite and circuit.resistance_shunt > 0.0 and smallest_nNsVth > 0.0 and circuit.saturation_current[0] >= 0.0


@leaf
def predict_with_circuit(x: Floats, data: Measurements, unknown: int) -> float:
    """Solve for ``CURRENT`` or ``VOLTAGE``. Returns 0, or the cost of a point that cannot be scored."""
    for c in range(len(data.points)):
        at, points = data.conditions[c], data.points[c]
        circuit = call_model(data.model, x, at)
        if not is_defined(circuit):
            return math.inf
        if unknown == CURRENT:
            voltage = points[VOLTAGE, : at.padded]
            solve_currents(circuit, voltage, at.largest_voltage, points[CURRENT], points[SCRATCH:], points[FITTED])
        else:
            for j in range(at.count):
                points[FITTED, j] = voltage_at(circuit, points[CURRENT, j])
    return 0.0


@leaf
def predict_with_equation(x: Floats, data: Measurements, unknown: int) -> float:
    """Likewise."""
    for c in range(len(data.points)):
        at, points = data.conditions[c], data.points[c]
        if solve_equation(x, at, points, unknown) == RAISED:
            return RAISED
        for j in range(at.count):
            if math.isnan(points[FITTED, j]):
                return math.inf
    return 0.0
