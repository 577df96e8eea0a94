"""The RMSE of a model's equation with the measured current inside it."""

import math

from pvbench.arithmetic.vectors import LANES, fma, load, spread, store, total
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements
from pvbench.physics.lanes import residuals, with_diodes
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, FITTED, RAISED, VOLTAGE, WEIGHT, Measurements, call_model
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
        measured_row=FITTED,
    )


@leaf
def _squared_residuals(circuit: Elements, points: Floats, count: int) -> float:
    squares = spread(0.0)
    for j in range(0, count, LANES):
        residual = residuals(circuit, load(points[VOLTAGE], j), load(points[CURRENT], j))
        store(residual, points[FITTED], j)
        squares = fma(load(points[WEIGHT], j) * residual, residual, squares)
    return total(squares)


@leaf
def _mean_squared_residual(circuit: Elements, points: Floats, count: int) -> float:
    if not is_defined(circuit):
        return math.inf
    if circuit.diodes == 1:
        return _squared_residuals(with_diodes(circuit, 1), points, count)
    if circuit.diodes == 2:
        return _squared_residuals(with_diodes(circuit, 2), points, count)
    return _squared_residuals(with_diodes(circuit, 3), points, count)


@leaf
def _of_circuit(x: Floats, data: Measurements) -> float:
    mean_square = 0.0
    for c in range(len(data.points)):
        at = data.conditions[c]
        mean_square += _mean_squared_residual(call_model(data.model, x, at), data.points[c], at.padded)
    return math.sqrt(mean_square)


@leaf
def _of_diodes(x: Floats, data: Measurements) -> float:
    """The elements of the plain diode models are worth inlining: it saves a quarter of a run."""
    at = data.conditions[0]
    return math.sqrt(_mean_squared_residual(diode_elements(x, at), data.points[0], at.padded))


@leaf
def _of_equation(x: Floats, data: Measurements) -> float:
    squares = spread(0.0)
    for c in range(len(data.points)):
        at, points = data.conditions[c], data.points[c]
        if evaluate_equation(x, at, points[VOLTAGE], points[CURRENT], points[FITTED]) == RAISED:
            return RAISED
        for j in range(0, at.padded, LANES):
            residual = load(points[FITTED], j)
            squares = fma(load(points[WEIGHT], j) * residual, residual, squares)
    return math.sqrt(total(squares))
