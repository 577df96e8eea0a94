"""Single-diode parameters from key points in closed form (Accarino et al., in Bastidas-Rodríguez et al. 2017)."""

import math

from scipy.special import wrightomega

from pvbench.physics.circuit import KeyPoints
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, thermal_voltage
from pvbench.physics.translation import to_kelvin

SILICON_BAND_GAP_EV = 1.1235


def explicit_guess(
    points: KeyPoints,
    *,
    alpha_isc: float,
    beta_voc: float,
    cells: int,
    temperature: float,
    band_gap: float = SILICON_BAND_GAP_EV,
) -> dict[str, float]:
    """Eq. 5–11 of Bastidas-Rodríguez et al. 2017. A resistance may come out negative, or NaN.

    Args:
        points: the key points at this temperature, in A and V.
        alpha_isc: the temperature coefficient of Isc, in A/K.
        beta_voc: the temperature coefficient of Voc, in V/K.
        cells: cells in series.
        temperature: of the cells, in °C.
        band_gap: in eV.

    Returns:
        The five parameters by their names, in A and Ω, with ``ideality`` per cell.
    """
    kelvin, (isc, voc, imp, vmp) = to_kelvin(temperature), (points.isc, points.voc, points.imp, points.vmp)
    slope = alpha_isc / isc - 3 / kelvin - band_gap / (BOLTZMANN_EV_PER_K * kelvin**2)
    nNsVth = (beta_voc - voc / kelvin) / slope  # eq. 7
    saturation = isc * math.exp(-voc / nNsVth) if nNsVth > 0 else math.nan  # eq. 6
    series = shunt = math.nan
    if 2 * imp > isc and nNsVth > 0:
        # Θ of eq. 8 overflows for many modules, so W(Θ) is taken as Wright's ω(ln Θ).
        vmp_exponent = vmp / nNsVth
        log_theta = math.log(vmp_exponent * (2 * imp - isc) / isc) + voc / nNsVth + vmp_exponent * (vmp_exponent - 2)
        x = float(wrightomega(log_theta)) + vmp_exponent * (2 - vmp_exponent)  # eq. 9
        series = (x * nNsVth - vmp) / imp  # eq. 10
        shunt = x * nNsVth / (isc - imp - isc * math.exp(x - voc / nNsVth) + saturation)  # eq. 11
    return {
        "photocurrent": isc,
        "saturation_current": saturation,
        "ideality": nNsVth / thermal_voltage(temperature, cells),
        "resistance_series": series,
        "resistance_shunt": shunt,
    }
