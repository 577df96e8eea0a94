"""Errors of the current that a model gives at each measured voltage, or of its voltage at each current."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf, reduction
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, FITTED, VOLTAGE, WEIGHT, Measurements
from pvbench.problems.objectives.base import Cost, Objective
from pvbench.problems.predictions import predict_with_circuit, predict_with_equation


def current_rmse() -> Objective:
    """The RMSE of the solved current."""
    return _on_curves("current_rmse", "A", _current_rmse, _current_rmse_of_equation)


def current_mae() -> Objective:
    """The mean absolute error of the solved current."""
    return _on_curves("current_mae", "A", _current_mae, _current_mae_of_equation)


def nsse() -> Objective:
    """The solved current's squared errors over the squared currents."""
    return _on_curves("nsse", "%", _nsse, _nsse_of_equation)


def voltage_rmse() -> Objective:
    """The RMSE of the solved voltage."""
    return _on_curves("voltage_rmse", "V", _voltage_rmse, _voltage_rmse_of_equation)


def _on_curves(name: str, unit: str, of_circuit: Cost, of_equation: Cost) -> Objective:
    return Objective(name, unit, of_circuit, (requirements.curve_points,), cost_of_equation=of_equation)


@reduction
def _mean_error(data: Measurements, measured: int, squared: bool) -> float:
    total = 0.0
    for c in range(len(data.points)):
        points = data.points[c]
        for j in range(data.conditions[c].padded):
            error = points[FITTED, j] - points[measured, j]
            total += points[WEIGHT, j] * (error**2 if squared else abs(error))
    return total


@reduction
def _normalised_squares(data: Measurements) -> float:
    mean_square = 0.0
    for c in range(len(data.points)):
        for j in range(data.conditions[c].padded):
            mean_square += data.points[c, WEIGHT, j] * data.points[c, CURRENT, j] ** 2
    return 100 * _mean_error(data, CURRENT, True) / mean_square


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
