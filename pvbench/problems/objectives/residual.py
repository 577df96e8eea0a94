"""The RMSE of a model's equation with the measured current inside it."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf, reduction
from pvbench.physics.diode import Elements, residual
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, FITTED, RAISED, VOLTAGE, WEIGHT, Measurements
from pvbench.problems.models.diodes import diode_elements
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import is_defined
from pvbench.problems.roots import evaluate_equation


def residual_rmse() -> Objective:
    return Objective(
        "residual_rmse",
        "A",
        _of_circuit,
        (requirements.curve_points,),
        cost_of_equation=_of_equation,
        cost_of_diodes=_of_diodes,
    )


@reduction
def _squared_residuals(circuit: Elements, points: Floats, count: int, diodes: int) -> float:
    # With a constant for `diodes`, the loop compiles without branches.
    circuit = Elements(circuit[0], circuit[1], circuit[2], circuit[3], circuit[4], diodes)
    total = 0.0
    for j in range(count):
        total += points[WEIGHT, j] * residual(circuit, points[VOLTAGE, j], points[CURRENT, j]) ** 2
    return total


@leaf
def _mean_squared_residual(circuit: Elements, points: Floats, count: int) -> float:
    if not is_defined(circuit):
        return math.inf
    if circuit.diodes == 1:
        return _squared_residuals(circuit, points, count, 1)
    if circuit.diodes == 2:
        return _squared_residuals(circuit, points, count, 2)
    return _squared_residuals(circuit, points, count, 3)


@leaf
def _of_circuit(x: Floats, data: Measurements) -> float:
    total = 0.0
    for c in range(len(data.points)):
        at = data.conditions[c]
        total += _mean_squared_residual(data.model(x, at), data.points[c], at.padded)
    return math.sqrt(total)


@leaf
def _of_diodes(x: Floats, data: Measurements) -> float:
    """The elements of the plain diode models are worth inlining: it saves a quarter of a run."""
    at = data.conditions[0]
    return math.sqrt(_mean_squared_residual(diode_elements(x, at), data.points[0], at.padded))


@reduction
def _of_equation(x: Floats, data: Measurements) -> float:
    total = 0.0
    for c in range(len(data.points)):
        at, points = data.conditions[c], data.points[c]
        if evaluate_equation(x, at, points[VOLTAGE], points[CURRENT], points[FITTED]) == RAISED:
            return RAISED
        for j in range(at.padded):
            total += points[WEIGHT, j] * points[FITTED, j] ** 2
    return math.sqrt(total)
