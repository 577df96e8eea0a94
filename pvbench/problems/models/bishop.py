"""One diode with reverse breakdown (Bishop, Solar Cells 25, 1988) and thin-film recombination (Merten et al. 1998).

It is written as a user would write a model. Its parameters have the names of pvlib's ``bishop88``.
"""

import math

from pvbench.arithmetic.elementary import power
from pvbench.data.curve import Curve
from pvbench.data.landmarks import rough_key_points
from pvbench.problems.box import Limits
from pvbench.problems.models.equation import EquationModel


def bishop() -> EquationModel:
    return EquationModel(imbalance, "bishop", _usual_limits)


def imbalance(
    voltage: float,
    current: float,
    thermal_voltage: float,
    photocurrent: float,
    saturation_current: float,
    ideality: float,
    resistance_series: float,
    resistance_shunt: float,
    d2mutau: float,
    NsVbi: float,
    breakdown_factor: float,
    breakdown_voltage: float,
    breakdown_exp: float,
) -> float:
    """In A. Beyond either pole it is infinite, with the sign that it has on the way there."""
    junction = voltage + current * resistance_series
    diode = saturation_current * math.expm1(junction / (ideality * thermal_voltage))
    shunt, recombination = junction / resistance_shunt, 0.0
    if d2mutau > 0:
        if junction >= NsVbi:
            return -math.inf
        recombination = photocurrent * d2mutau / (NsVbi - junction)
    if breakdown_factor > 0:
        if junction <= breakdown_voltage:
            return math.inf
        shunt *= 1 + breakdown_factor * power(1 - junction / breakdown_voltage, -breakdown_exp)
    return photocurrent - diode - shunt - recombination - current


def _usual_limits(curve: Curve) -> Limits:
    """Both poles stay clear of the measured voltages."""
    voc = rough_key_points(curve).voc
    highest, lowest = max(curve.voltage.max(), voc), min(curve.voltage.min(), -voc)
    return {
        "d2mutau": (0.0, 0.2 * voc),
        "NsVbi": (1.02 * highest, 3 * highest),
        "breakdown_factor": (0.0, 1.0),
        # Silicon cells break down at up to 30 V, which is 50 times their Voc.
        "breakdown_voltage": (min(-50 * voc, 2 * lowest), 1.02 * lowest),
        "breakdown_exp": (1.0, 6.0),
    }
