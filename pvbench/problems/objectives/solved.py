"""Errors of the current that a model gives at each measured voltage, or of its voltage at each current."""

import math

from pvbench.arithmetic.vectors import LANES, fma, load, magnitude, spread, total
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, FITTED, NO_ERRORS, VOLTAGE, WEIGHT, Measurements
from pvbench.problems.objectives.base import Cost, Objective
from pvbench.problems.predictions import predict_with_circuit, predict_with_equation


def current_rmse() -> Objective:
    """The RMSE of the solved current."""
    return _on_curves("current_rmse", "A", _current_rmse, _current_rmse_of_equation, CURRENT)


def current_mae() -> Objective:
    """The mean absolute error of the solved current."""
    return _on_curves("current_mae", "A", _current_mae, _current_mae_of_equation)


def nsse() -> Objective:
    """The solved current's squared errors over the squared currents."""
    return _on_curves("nsse", "%", _nsse, _nsse_of_equation)


def voltage_rmse() -> Objective:
    """The RMSE of the solved voltage."""
    return _on_curves("voltage_rmse", "V", _voltage_rmse, _voltage_rmse_of_equation, VOLTAGE)


def _on_curves(name: str, unit: str, of_circuit: Cost, of_equation: Cost, measured_row: int = NO_ERRORS) -> Objective:
    requires = (requirements.curve_points,)
    return Objective(name, unit, of_circuit, requires, cost_of_equation=of_equation, measured_row=measured_row)


@leaf
def _mean_error(data: Measurements, measured: int, squared: bool) -> float:
    errors = spread(0.0)
    for c in range(len(data.points)):
        points = data.points[c]
        for j in range(0, data.conditions[c].padded, LANES):
            error = load(points[FITTED], j) - load(points[measured], j)
            errors = fma(load(points[WEIGHT], j), error * error if squared else magnitude(error), errors)
    return total(errors)


@leaf
def _normalised_squares(data: Measurements) -> float:
    squares = spread(0.0)
    for c in range(len(data.points)):
        points = data.points[c]
        for j in range(0, data.conditions[c].padded, LANES):
            current = load(points[CURRENT], j)
            squares = fma(load(points[WEIGHT], j), current * current, squares)
    return 100 * _mean_error(data, CURRENT, True) / total(squares)


@leaf
def _current_rmse(x: Floats, data: Measurements) -> float:
    return predict_with_circuit(x, data, CURRENT) or math.sqrt(_mean_error(data, CURRENT, True))


@leaf
def _current_rmse_of_equation(x: Floats, data: Measurements) -> float:
    return predict_with_equation(x, data, CURRENT) or math.sqrt(_mean_error(data, CURRENT, True))


@leaf
def _current_mae(x: Floats, data: Measurements) -> float:
    return predict_with_circuit(x, data, CURRENT) or _mean_error(data, CURRENT, False)


@leaf
def _current_mae_of_equation(x: Floats, data: Measurements) -> float:
    return predict_with_equation(x, data, CURRENT) or _mean_error(data, CURRENT, False)


@leaf
def _nsse(x: Floats, data: Measurements) -> float:
    return predict_with_circuit(x, data, CURRENT) or _normalised_squares(data)


@leaf
def _nsse_of_equation(x: Floats, data: Measurements) -> float:
    return predict_with_equation(x, data, CURRENT) or _normalised_squares(data)


@leaf
def _voltage_rmse(x: Floats, data: Measurements) -> float:
    return predict_with_circuit(x, data, VOLTAGE) or math.sqrt(_mean_error(data, VOLTAGE, True))


@leaf
def _voltage_rmse_of_equation(x: Floats, data: Measurements) -> float:
    return predict_with_equation(x, data, VOLTAGE) or math.sqrt(_mean_error(data, VOLTAGE, True))
