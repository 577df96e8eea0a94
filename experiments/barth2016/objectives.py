"""The paper's objectives on key points."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements, current_at, curve_slope, key_points
from pvbench.problems import requirements
from pvbench.problems.layout import Measurements, call_model
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import is_defined


def key_point_error() -> Objective:
    return Objective("key_point_error", "", _key_point_error, (requirements.key_points,))


def three_point_cost() -> Objective:
    return Objective("three_point_cost", "", _three_point_cost, (requirements.key_points,))


@leaf
def _power_slope(circuit: Elements, voltage: float) -> float:
    """dP/dV on the model's curve, in A."""
    current = current_at(circuit, voltage)
    return current + voltage * curve_slope(circuit, voltage, current)


@leaf
def _key_point_error(x: Floats, data: Measurements) -> float:
    """Eq. 10: four relative errors, the current left at Voc, and dP/dV at Vmp."""
    rated = data.conditions[0]
    circuit = call_model(data.model, x, rated)
    if not is_defined(circuit):
        return math.inf
    isc, voc, imp, vmp = key_points(circuit)
    at_maximum = abs(imp / rated.imp - 1) + abs(vmp / rated.vmp - 1)
    at_ends = abs(isc / rated.isc - 1) + abs(voc / rated.voc - 1)
    return at_maximum + at_ends + abs(current_at(circuit, rated.voc)) + abs(_power_slope(circuit, rated.vmp))


@leaf
def _three_point_cost(x: Floats, data: Measurements) -> float:
    """Eq. A.4: squared current errors at the three key points, and |dP/dV| at Vmp."""
    rated = data.conditions[0]
    circuit = call_model(data.model, x, rated)
    if not is_defined(circuit):
        return math.inf
    squares = (
        (current_at(circuit, 0.0) - rated.isc) ** 2
        + (current_at(circuit, rated.vmp) - rated.imp) ** 2
        + current_at(circuit, rated.voc) ** 2
    )
    return squares + abs(_power_slope(circuit, rated.vmp))
