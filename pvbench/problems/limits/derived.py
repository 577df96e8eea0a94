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

# The diode's exponent at Voc, Voc/nNsVth, is ln(Iph/I0). It is about 15 to 30 for silicon, 45 for an ideal
# perovskite, and more when the device is very cold.
LEAST_VOC_EXPONENT, _HIGH_VOC_EXPONENT, MOST_VOC_EXPONENT = 3.0, 60.0, 150.0
_LEAST_IDEALITY = 0.5
# With several diodes, one of them would take any lower ideality just to fit the last few points.
_LEAST_IDEALITY_OF_SEVERAL = 0.8
# That limit needs a correct cell count. A lower Voc per cell suggests that both halves of half-cut cells were counted.
_LEAST_CELL_VOLTS = 0.4
# A shunt resistance above this multiple of Voc/Isc passes less current than a measurement resolves.
MOST_SHUNT = 1e5


class Derived(LimitRule):
    name = "derived"

    def box(self, dataset: Dataset, model: Model) -> Box:
        return Box(derived_limits(curves_of(dataset)[0]), "log")


def derived_limits(curve: Curve, rough: KeyPoints | None = None) -> Limits:
    """Limits at the terminals. Without a cell count and a temperature there are none for ``ideality``."""
    points = rough or rough_key_points(curve)
    least, most = points.voc / _HIGH_VOC_EXPONENT, points.voc / LEAST_VOC_EXPONENT
    limits = {}
    if curve.cells is not None and curve.temperature is not None:
        volts = thermal_voltage(curve.temperature, curve.cells)
        least = min(max(_LEAST_IDEALITY * volts, points.voc / MOST_VOC_EXPONENT), least)
        limits["ideality"] = (least / volts, most / volts)
        is_cell_count_plausible = points.voc / curve.cells > _LEAST_CELL_VOLTS
        if is_cell_count_plausible and most / volts > 2 * _LEAST_IDEALITY_OF_SEVERAL:
            several = (max(least / volts, _LEAST_IDEALITY_OF_SEVERAL), most / volts)
            limits |= dict.fromkeys(("ideality_1", "ideality_2", "ideality_3"), several)
    characteristic_resistance = points.voc / points.isc
    return limits | {
        "nNsVth": (least, most),
        "photocurrent": (0.0, 2 * points.isc),
        "saturation_current": (1e-3 * points.isc * math.exp(-points.voc / least), 0.2 * points.isc),
        "resistance_series": (0.0, characteristic_resistance),
        "resistance_shunt": (0.5 * characteristic_resistance, MOST_SHUNT * characteristic_resistance),
    }
