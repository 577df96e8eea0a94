"""The paper's objective."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import curve_slope, residual
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, VOLTAGE, Measurements, call_model
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import is_defined


def six_equation_cost() -> Objective:
    return Objective("six_equation_cost", "", _six_equation_cost, (requirements.key_points,))


@leaf
def _six_equation_cost(x: Floats, data: Measurements) -> float:
    """Eq. 2–4: the squared residuals, and that of dP/dV = 0 at the MPP."""
    rated, points = data.conditions[0], data.points[0]
    circuit = call_model(data.model, x, rated)
    if not is_defined(circuit):
        return math.inf
    total = (curve_slope(circuit, rated.vmp, rated.imp) + rated.imp / rated.vmp) ** 2
    for j in range(rated.count):
        total += residual(circuit, points[VOLTAGE, j], points[CURRENT, j]) ** 2
    return total
