"""Objectives: each scores a vector of parameters against the measurements. Lower is better."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pvbench.arrays import Floats
from pvbench.jit import leaf, reduction
from pvbench.physics.diode import Elements, current_at, curve_slope, key_points, residual
from pvbench.physics.translation import desoto, varshni_band_gap
from pvbench.problems import requirements
from pvbench.problems.layout import CURRENT, VOLTAGE, WEIGHT, Condition, Measurements
from pvbench.problems.models import DIODE_COUNTS, diode_elements


@dataclass(frozen=True)
class Objective:
    name: str
    unit: str
    cost: Callable[[Floats, Measurements], float]
    requires: tuple[requirements.Requirement, ...]


@leaf
def _is_defined(circuit: Elements) -> bool:
    """Limits often include Rsh = 0 or n = 0, and a derived I0 can be negative. Such points cost +∞."""
    smallest_nNsVth = min(circuit.nNsVth[0], circuit.nNsVth[1], circuit.nNsVth[2])
    finite = circuit.saturation_current[0] + circuit.resistance_series < math.inf
    return finite and circuit.resistance_shunt > 0.0 and smallest_nNsVth > 0.0 and circuit.saturation_current[0] >= 0.0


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
    if not _is_defined(circuit):
        return math.inf
    if circuit.diodes == 1:
        return _squared_residuals(circuit, points, count, 1)
    if circuit.diodes == 2:
        return _squared_residuals(circuit, points, count, 2)
    return _squared_residuals(circuit, points, count, 3)


@leaf
def _residual_rmse(x: Floats, data: Measurements) -> float:
    """The RMSE of the diode equation with the measured current inside it."""
    total = 0.0
    for c in range(len(data.points)):
        at = data.conditions[c]
        total += _mean_squared_residual(data.model(x, at), data.points[c], at.padded)
    return math.sqrt(total)


@leaf
def _residual_rmse_of_diodes(x: Floats, data: Measurements) -> float:
    """The same for the plain diode models, whose elements are worth inlining: it saves a quarter of a run."""
    at = data.conditions[0]
    return math.sqrt(_mean_squared_residual(diode_elements(x, at), data.points[0], at.padded))


@leaf
def _mean_current_error(x: Floats, data: Measurements, squared: bool) -> float:
    total = 0.0
    for c in range(len(data.points)):
        circuit, points = data.model(x, data.conditions[c]), data.points[c]
        if not _is_defined(circuit):
            return math.inf
        for j in range(data.conditions[c].count):
            error = current_at(circuit, points[VOLTAGE, j]) - points[CURRENT, j]
            total += points[WEIGHT, j] * (error**2 if squared else abs(error))
    return total


@leaf
def _current_rmse(x: Floats, data: Measurements) -> float:
    """The RMSE of the current solved at each measured voltage."""
    return math.sqrt(_mean_current_error(x, data, True))


@leaf
def _current_mae(x: Floats, data: Measurements) -> float:
    """The mean absolute error of the solved current (Barth et al. 2016, eq. 9)."""
    return _mean_current_error(x, data, False)


@leaf
def _power_slope(circuit: Elements, voltage: float) -> float:
    """dP/dV on the model's curve, in A."""
    current = current_at(circuit, voltage)
    return current + voltage * curve_slope(circuit, voltage, current)


@leaf
def _key_point_error(x: Floats, data: Measurements) -> float:
    """Barth et al. 2016, eq. 10: four relative errors, the current left at Voc, and dP/dV at Vmp."""
    rated = data.conditions[0]
    circuit = data.model(x, rated)
    if not _is_defined(circuit):
        return math.inf
    isc, voc, imp, vmp = key_points(circuit)
    at_maximum = abs(imp / rated.imp - 1) + abs(vmp / rated.vmp - 1)
    at_ends = abs(isc / rated.isc - 1) + abs(voc / rated.voc - 1)
    return at_maximum + at_ends + abs(current_at(circuit, rated.voc)) + abs(_power_slope(circuit, rated.vmp))


@leaf
def _three_point_cost(x: Floats, data: Measurements) -> float:
    """Barth et al. 2016, eq. A.4: squared current errors at the three key points, and |dP/dV| at Vmp."""
    rated = data.conditions[0]
    circuit = data.model(x, rated)
    if not _is_defined(circuit):
        return math.inf
    squares = (
        (current_at(circuit, 0.0) - rated.isc) ** 2
        + (current_at(circuit, rated.vmp) - rated.imp) ** 2
        + current_at(circuit, rated.voc) ** 2
    )
    return squares + abs(_power_slope(circuit, rated.vmp))


@leaf
def _relative_rms(circuit: Elements, rated: Condition) -> float:
    isc, voc, imp, vmp = key_points(circuit)
    currents = (isc / rated.isc - 1) ** 2 + (imp / rated.imp - 1) ** 2
    voltages = (voc / rated.voc - 1) ** 2 + (vmp / rated.vmp - 1) ** 2
    return math.sqrt((currents + voltages + (imp * vmp / rated.pmp - 1) ** 2) / 5)


@leaf
def _stc_noct_error(x: Floats, data: Measurements) -> float:
    """Cárdenas-Bravo et al. 2021, eq. 47: J, the mean of the key points' relative RMS at STC and NOCT."""
    stc, noct = data.conditions[0], data.conditions[1]
    circuit = data.model(x, stc)
    if not _is_defined(circuit):
        return math.inf
    gap_stc, gap = varshni_band_gap(stc.kelvin), varshni_band_gap(noct.kelvin)
    warm = desoto(circuit, noct.irradiance, noct.kelvin, noct.alpha_isc, gap_stc, gap)
    return 100 * (_relative_rms(circuit, stc) + _relative_rms(warm, noct)) / 2


@leaf
def _six_equation_cost(x: Floats, data: Measurements) -> float:
    """Bastidas-Rodríguez et al. 2017, eq. 2–4: the squared residuals, and that of dP/dV = 0 at the MPP."""
    rated, points = data.conditions[0], data.points[0]
    circuit = data.model(x, rated)
    if not _is_defined(circuit):
        return math.inf
    total = (curve_slope(circuit, rated.vmp, rated.imp) + rated.imp / rated.vmp) ** 2
    for j in range(rated.count):
        total += residual(circuit, points[VOLTAGE, j], points[CURRENT, j]) ** 2
    return total


@leaf
def _nsse(x: Floats, data: Measurements) -> float:
    """Bastidas-Rodríguez et al. 2017, eq. 23: the solved current's squared errors over the squared currents."""
    mean_square = 0.0
    for c in range(len(data.points)):
        for j in range(data.conditions[c].count):
            mean_square += data.points[c, WEIGHT, j] * data.points[c, CURRENT, j] ** 2
    return 100 * _mean_current_error(x, data, True) / mean_square


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("residual_rmse", "A", _residual_rmse, (requirements.curve_points,)),
        Objective("current_rmse", "A", _current_rmse, (requirements.curve_points,)),
        Objective("current_mae", "A", _current_mae, (requirements.curve_points,)),
        Objective("nsse", "%", _nsse, (requirements.curve_points,)),
        Objective("key_point_error", "", _key_point_error, (requirements.key_points,)),
        Objective("three_point_cost", "", _three_point_cost, (requirements.key_points,)),
        Objective("six_equation_cost", "", _six_equation_cost, (requirements.key_points,)),
        Objective("stc_noct_error", "%", _stc_noct_error, (requirements.noct_values,)),
    )
}


def cost_kernel(objective: str, model: str) -> Callable[[Floats, Measurements], float]:
    if objective == "residual_rmse" and model in DIODE_COUNTS:
        return _residual_rmse_of_diodes
    return OBJECTIVES[objective].cost
