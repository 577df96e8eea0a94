"""The model that the example paper proposes."""

import numpy as np


def leaky(
    voltage,
    current,
    thermal_voltage,
    photocurrent,
    saturation_current,
    ideality,
    resistance_series,
    resistance_shunt,
    leak,
):
    """One diode, and a leakage current that grows with the square of the junction voltage."""
    junction = voltage + current * resistance_series
    diode = saturation_current * np.expm1(junction / (ideality * thermal_voltage))
    return photocurrent - diode - junction / resistance_shunt - leak * junction**2 - current
