"""Limits that follow from the data alone, wide enough for cells, modules, thin films and perovskites."""

import math

from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset, curves_of
from pvbench.data.landmarks import rough_key_points
from pvbench.physics.circuit import KeyPoints
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import Box, Limits
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model

# Voc/nNsVth is ln(Iph/I0): about 15 to 30 for silicon, 45 for an ideal perovskite, more when very cold.
FLATTEST_KNEE, _SHARP_KNEE, SHARPEST_KNEE = 3.0, 60.0, 150.0
_LEAST_IDEALITY = 0.5
# A spare diode would take any sharper knee to fit the last few points. The floor needs a cell count that
# can be trusted, and one that counts both halves of half-cut cells gives too few volts a cell.
_LEAST_OF_SEVERAL, _LEAST_CELL_VOLTS = 0.8, 0.4
MOST_SHUNT = 1e5  # times Voc/Isc: such a shunt passes less current than a measurement resolves


class Derived(LimitRule):
    name = "derived"

    def box(self, dataset: Dataset, model: Model) -> Box:
        return Box(derived_limits(curves_of(dataset)[0]), "log")


def derived_limits(curve: Curve, rough: KeyPoints | None = None) -> Limits:
    """Limits at the terminals. Without a cell count and a temperature there are none for ``ideality``."""
    points = rough or rough_key_points(curve)
    least, most = points.voc / _SHARP_KNEE, points.voc / FLATTEST_KNEE
    limits = {}
    if curve.cells is not None and curve.temperature is not None:
        volts = thermal_voltage(curve.temperature, curve.cells)
        least = min(max(_LEAST_IDEALITY * volts, points.voc / SHARPEST_KNEE), least)
        limits["ideality"] = (least / volts, most / volts)
        if points.voc / curve.cells > _LEAST_CELL_VOLTS and most / volts > 2 * _LEAST_OF_SEVERAL:
            several = (max(least / volts, _LEAST_OF_SEVERAL), most / volts)
            limits |= dict.fromkeys(("ideality_1", "ideality_2", "ideality_3"), several)
    characteristic_resistance = points.voc / points.isc
    return limits | {
        "nNsVth": (least, most),
        "photocurrent": (0.0, 2 * points.isc),
        "saturation_current": (1e-3 * points.isc * math.exp(-points.voc / least), 0.2 * points.isc),
        "resistance_series": (0.0, characteristic_resistance),
        "resistance_shunt": (0.5 * characteristic_resistance, MOST_SHUNT * characteristic_resistance),
    }
