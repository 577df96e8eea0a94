"""The single-diode circuits that match a datasheet's key points exactly, compiled.

Passing through (0, Isc), (Vmp, Imp) and (Voc, 0) with dP/dV = 0 at the second takes four of the five
parameters, which leaves one circuit for each nNsVth. As nNsVth grows, Rs and 1/Rsh both fall, and the
circuits are physical until the first of them reaches zero. Every search here is a bisection or a scan
of one variable, so none needs a guess and none can diverge.
"""

import math

from pvbench.jit import kernel, leaf
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C, ZERO_CELSIUS_K
from pvbench.physics.diode import Elements, key_points, one_diode, voltage_at
from pvbench.physics.translation import GAP_SLOPE_PER_K, SILICON_GAP_EV, desoto

Rated = tuple[float, float, float, float]  # Isc, Voc, Imp and Vmp, in A and V

_STC_K = STC_TEMPERATURE_C + ZERO_CELSIUS_K
_HOT_MODULE_K = 50.0  # above standard test conditions
_HALVINGS = 44
_SCAN_POINTS, _SCANS = 16, 9


@leaf
def _through_points(rated: Rated, nNsVth: float, series: float) -> tuple[float, float, float]:
    """The diode's current at Voc and 1/Rsh that pass through the three points, and −dP/dV's sign at Vmp."""
    isc, voc, imp, vmp = rated
    # How far the junction voltage lies below Voc, at the short circuit and at the maximum power point.
    sc_drop, mp_drop = voc - isc * series, voc - vmp - imp * series
    # The fraction by which the diode's current is lower there than at Voc.
    sc_fall, mp_fall = -math.expm1(-sc_drop / nNsVth), -math.expm1(-mp_drop / nNsVth)
    determinant = sc_fall * mp_drop - mp_fall * sc_drop
    diode = (isc * mp_drop - imp * sc_drop) / determinant
    shunt = (sc_fall * imp - mp_fall * isc) / determinant
    conductance = diode * math.exp(-mp_drop / nNsVth) / nNsVth + shunt
    return diode, shunt, conductance * (vmp - imp * series) - imp


@kernel
def circuit_with(rated: Rated, nNsVth: float) -> Elements:
    """The circuit with this nNsVth. Its Rs is NaN where it would have to be negative."""
    _, voc, imp, vmp = rated
    low, high = 0.0, (voc - vmp) / imp
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _through_points(rated, nNsVth, middle)[2] < 0.0 else (low, middle)
    diode, shunt, excess = _through_points(rated, nNsVth, low)
    saturation = diode * math.exp(-voc / nNsVth)
    series = low if excess <= 0.0 else math.nan
    return one_diode(diode - saturation + shunt * voc, saturation, nNsVth, series, 1.0 / shunt)


@kernel
def is_physical(rated: Rated, nNsVth: float, most_shunt: float) -> bool:
    circuit = circuit_with(rated, nNsVth)
    return circuit.resistance_series >= 0.0 and 0.0 < circuit.resistance_shunt <= most_shunt


@kernel
def largest_physical_nNsVth(rated: Rated, low: float, high: float, most_shunt: float) -> float:
    """The largest physical nNsVth up to ``high``, given that ``low`` is physical."""
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if is_physical(rated, middle, most_shunt) else (low, middle)
    return low


@leaf
def _translated(circuit: Elements, irradiance: float, kelvin: float, alpha_isc: float, gap: float) -> Elements:
    return desoto(circuit, irradiance, kelvin, alpha_isc, gap, gap * (1 + GAP_SLOPE_PER_K * (kelvin - _STC_K)))


@kernel
def voc_slope(circuit: Elements, alpha_isc: float, gap: float) -> float:
    """dVoc/dT at standard test conditions under De Soto's equations, in V/K. The band gap is in eV."""
    warm = _translated(circuit, STC_IRRADIANCE_W_M2, _STC_K + 0.5, alpha_isc, gap)
    cool = _translated(circuit, STC_IRRADIANCE_W_M2, _STC_K - 0.5, alpha_isc, gap)
    return voltage_at(warm, 0.0) - voltage_at(cool, 0.0)


@kernel
def nNsVth_for_slope(rated: Rated, low: float, high: float, alpha_isc: float, beta_voc: float) -> float:
    """The nNsVth in the range whose dVoc/dT is nearest to β. The slope falls as nNsVth grows."""
    if voc_slope(circuit_with(rated, high), alpha_isc, SILICON_GAP_EV) >= beta_voc:
        return high
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        slope = voc_slope(circuit_with(rated, middle), alpha_isc, SILICON_GAP_EV)
        low, high = (middle, high) if slope > beta_voc else (low, middle)
    return low


@kernel
def nNsVth_for_condition(
    rated: Rated,
    low: float,
    high: float,
    alpha_isc: float,
    beta_voc: float,
    gap: float,
    other: Rated,
    irradiance: float,
    kelvin: float,
) -> float:
    """The nNsVth in the range with the least squared relative errors at another condition's key points.

    β counts as one more of them: the error that it makes in Voc on a hot module. NOCT is only 20 K from
    standard conditions, so its rounded values alone would fix the temperature behaviour poorly.
    """
    best, least = high, math.inf
    for _ in range(_SCANS):
        step = (high - low) / _SCAN_POINTS
        for k in range(_SCAN_POINTS + 1):
            nNsVth = high - k * step
            circuit = circuit_with(rated, nNsVth)
            points = key_points(_translated(circuit, irradiance, kelvin, alpha_isc, gap))
            cost = ((voc_slope(circuit, alpha_isc, gap) - beta_voc) * _HOT_MODULE_K / rated[1]) ** 2
            for p in range(4):
                cost += (points[p] / other[p] - 1.0) ** 2
            if cost < least:
                best, least = nNsVth, cost
        low, high = max(low, best - step), min(high, best + step)
    return best
