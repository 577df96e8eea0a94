"""Limits that follow from the data alone, wide enough for cells, modules, thin films and perovskites."""

import math

from pvbench.data.curve import Curve
from pvbench.data.landmarks import rough_key_points
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import Limits

# Voc/nNsVth is ln(Iph/I0): about 15 to 30 for silicon, 45 for an ideal perovskite, more when very cold.
_FLATTEST_KNEE, _SHARP_KNEE, _SHARPEST_KNEE = 3.0, 60.0, 150.0
_LEAST_IDEALITY = 0.5
_MOST_SHUNT = 1e5  # times Voc/Isc: such a shunt passes less current than a measurement resolves


def derived_limits(curve: Curve) -> Limits:
    """Limits at the terminals. Without a cell count and a temperature there are none for ``ideality``."""
    points = rough_key_points(curve)
    least, most = points.voc / _SHARP_KNEE, points.voc / _FLATTEST_KNEE
    limits = {}
    if curve.cells is not None and curve.temperature is not None:
        volts = thermal_voltage(curve.temperature, curve.cells)
        least = min(max(_LEAST_IDEALITY * volts, points.voc / _SHARPEST_KNEE), least)
        limits["ideality"] = (least / volts, most / volts)
    characteristic_resistance = points.voc / points.isc
    return limits | {
        "nNsVth": (least, most),
        "photocurrent": (0.0, 2 * points.isc),
        "saturation_current": (1e-3 * points.isc * math.exp(-points.voc / least), 0.2 * points.isc),
        "resistance_series": (0.0, characteristic_resistance),
        "resistance_shunt": (0.5 * characteristic_resistance, _MOST_SHUNT * characteristic_resistance),
    }
