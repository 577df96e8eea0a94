"""The diode equation and its solutions, compiled. Every other module computes through these.

    I = Iph − Σ I0_k·(exp(Vd / a_k) − 1) − Vd / Rsh,    Vd = V + I·Rs,    a_k = n_k·Ns·kT/q

The current is explicit in the junction voltage Vd, so each solver finds Vd first.
Currents are in A, voltages in V, resistances in Ω and conductances in S.
"""

import math
from typing import NamedTuple

import numpy as np

from pvbench.arithmetic.elementary import expm1, log1p
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf

MOST_DIODES = 3

_MOST_STEPS = 100
# Newton's method squares the error, so a step this small, in units of a_k, leaves only rounding.
_LAST_STEP = 1e-8
# Stands in for Rsh = 0, so that the solvers return the limit of a short circuit instead of NaN.
_LEAST_SHUNT_OHM = 1e-100


class Elements(NamedTuple):
    """A circuit as the kernels take it. Only the first ``diodes`` entries of each triple count."""

    photocurrent: float
    saturation_current: tuple[float, float, float]
    nNsVth: tuple[float, float, float]
    resistance_series: float
    resistance_shunt: float
    diodes: int


@leaf
def one_diode(photocurrent: float, saturation_current: float, nNsVth: float, series: float, shunt: float) -> Elements:
    return Elements(photocurrent, (saturation_current, 0.0, 0.0), (nNsVth, 1.0, 1.0), series, shunt, 1)


@leaf
def shunt_conductance(circuit: Elements) -> float:
    return 1.0 / max(circuit.resistance_shunt, _LEAST_SHUNT_OHM)


@leaf
def diode_terms(circuit: Elements, junction_voltage: float) -> tuple[float, float, float]:
    """The diodes' total current, and its first and second derivatives by the junction voltage."""
    current = slope = curvature = 0.0
    for k in range(MOST_DIODES):  # A constant count unrolls, which lets callers' loops vectorise.
        if k == 0 or k < circuit.diodes:
            per_volt = 1.0 / circuit.nNsVth[k]
            diode_current = circuit.saturation_current[k] * expm1(junction_voltage * per_volt)
            diode_slope = (diode_current + circuit.saturation_current[k]) * per_volt
            current += diode_current
            slope += diode_slope
            curvature += diode_slope * per_volt
    return current, slope, curvature


@leaf
def junction_current(circuit: Elements, junction_voltage: float) -> tuple[float, float]:
    """The terminal current I at a junction voltage, and the conductance g = −dI/dVd."""
    diode_current, diode_slope, _ = diode_terms(circuit, junction_voltage)
    shunt = shunt_conductance(circuit)
    return circuit.photocurrent - diode_current - junction_voltage * shunt, diode_slope + shunt


@leaf
def residual(circuit: Elements, voltage: float, current: float) -> float:
    """The equation's right side, with the given current inside it, minus that current."""
    return junction_current(circuit, voltage + current * circuit.resistance_series)[0] - current


@leaf
def curve_slope(circuit: Elements, voltage: float, current: float) -> float:
    """dI/dV at a point, in S."""
    _, conductance = junction_current(circuit, voltage + current * circuit.resistance_series)
    return -conductance / (1.0 + conductance * circuit.resistance_series)


@kernel
def _solve_junction(circuit: Elements, scale: float, slope: float, drive: float) -> float:
    """The root Vd of scale·D(Vd) + slope·Vd = drive, with D the diodes' current.

    The left side is convex and rising, so Newton's method descends to the root from any upper bound.
    The voltage at which a single term alone would meet the drive is one, and nothing overflows there.
    """
    voltage = drive / slope if drive > 0.0 else 0.0
    smallest_nNsVth = math.inf
    reverse_limit = 0.0
    for k in range(circuit.diodes):
        saturation = scale * circuit.saturation_current[k]
        smallest_nNsVth = min(smallest_nNsVth, circuit.nNsVth[k])
        reverse_limit -= saturation
        if drive > 0.0 and saturation > 0.0:
            voltage = min(voltage, circuit.nNsVth[k] * log1p(drive / saturation))
    if slope == 0.0 and drive <= reverse_limit:  # Without a shunt the diodes alone cannot pass this.
        return -math.inf
    if voltage == math.inf:
        return voltage

    for _ in range(_MOST_STEPS):
        diode_current, diode_slope, _ = diode_terms(circuit, voltage)
        step = (scale * diode_current + slope * voltage - drive) / (scale * diode_slope + slope)
        voltage -= step
        if not abs(step) > _LAST_STEP * min(smallest_nNsVth, abs(voltage)):
            break
    return voltage


@kernel
def current_at(circuit: Elements, voltage: float) -> float:
    """The current at a terminal voltage."""
    series = circuit.resistance_series
    if series == 0.0:
        return junction_current(circuit, voltage)[0]
    drive = voltage + series * circuit.photocurrent
    junction_voltage = _solve_junction(circuit, series, 1.0 + series * shunt_conductance(circuit), drive)
    current, conductance = junction_current(circuit, junction_voltage)
    # I(Vd) loses digits where g·Rs is large, and (Vd − V)/Rs where it is small. This blend loses none.
    return (current + conductance * (junction_voltage - voltage)) / (1.0 + conductance * series)


@kernel
def voltage_at(circuit: Elements, current: float) -> float:
    """The terminal voltage at a current."""
    junction_voltage = _solve_junction(circuit, 1.0, shunt_conductance(circuit), circuit.photocurrent - current)
    return junction_voltage - current * circuit.resistance_series


@kernel
def key_points(circuit: Elements) -> tuple[float, float, float, float]:
    """Isc, Voc, Imp and Vmp."""
    series = circuit.resistance_series
    isc, voc = current_at(circuit, 0.0), voltage_at(circuit, 0.0)
    if not (isc > 0.0 and 0.0 < voc < math.inf):
        return isc, voc, isc, max(voc, 0.0)

    # Newton's method on dP/dVd = I·(1 + 2g·Rs) − g·Vd, kept inside a bracket of its one sign change.
    low, high = isc * series, voc
    scale = min(circuit.nNsVth[0], voc)
    junction_voltage = max(voc - scale * log1p(voc / scale), 0.5 * (low + high))
    for _ in range(_MOST_STEPS):
        current, g = junction_current(circuit, junction_voltage)
        curvature = diode_terms(circuit, junction_voltage)[2]
        gain = current * (1.0 + 2.0 * g * series) - g * junction_voltage
        gain_slope = curvature * (2.0 * current * series - junction_voltage) - 2.0 * g * (1.0 + g * series)
        if gain > 0.0:
            low = junction_voltage
        else:
            high = junction_voltage
        step = gain / gain_slope
        junction_voltage -= step
        if abs(step) <= _LAST_STEP * min(scale, voc - isc * series):
            break
        if not low < junction_voltage < high:
            junction_voltage = 0.5 * (low + high)

    # At the maximum V/I = Rs + 1/g, which splits Vd into V and I·Rs without a subtraction.
    g = junction_current(circuit, junction_voltage)[1]
    imp = junction_voltage / (2.0 * series + 1.0 / g)
    return isc, voc, imp, imp * (series + 1.0 / g)


@kernel
def currents_at(circuit: Elements, voltage: Floats) -> Floats:
    current = np.empty(voltage.size)
    for j in range(voltage.size):
        current[j] = current_at(circuit, voltage[j])
    return current


@kernel
def voltages_at(circuit: Elements, current: Floats) -> Floats:
    voltage = np.empty(current.size)
    for j in range(current.size):
        voltage[j] = voltage_at(circuit, current[j])
    return voltage


@kernel
def residuals_at(circuit: Elements, voltage: Floats, current: Floats) -> Floats:
    residuals = np.empty(voltage.size)
    for j in range(voltage.size):
        residuals[j] = residual(circuit, voltage[j], current[j])
    return residuals
