"""Eq. 9 as the paper computes it, with the current found on a grid."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, FITTED, WEIGHT, Measurements
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import predict_with_circuit

# Section 3.1: the grid runs from about −1 A to about 1 A above the highest measured current.
_STEP_A, _MARGIN_A = 0.01, 1.0


def current_mae_on_grid() -> Objective:
    """The paper takes the node with the least residual. Here it is the node nearest to the solved current."""
    return Objective("current_mae_on_grid", "A", _current_mae_on_grid, (requirements.curve_points,))


@leaf
def _current_mae_on_grid(x: Floats, data: Measurements) -> float:
    if predict_with_circuit(x, data, CURRENT):
        return math.inf
    highest, total = 0.0, 0.0
    for c in range(len(data.points)):
        for j in range(data.conditions[c].count):
            highest = max(highest, data.points[c, CURRENT, j])
    for c in range(len(data.points)):
        for j in range(data.conditions[c].count):
            current = min(max(data.points[c, FITTED, j], -_MARGIN_A), highest + _MARGIN_A)
            node = _STEP_A * math.floor(current / _STEP_A + 0.5)
            total += data.points[c, WEIGHT, j] * abs(node - data.points[c, CURRENT, j])
    return total
