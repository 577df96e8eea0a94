"""The limits of the standard suite. They are frozen with it, so another rule needs another name."""

import math

from pvbench.data.dataset import Dataset, curves_of
from pvbench.data.landmarks import rough_key_points
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import Box
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model

# Of Voc/nNsVth, which is 11 to 24 for silicon with an ideality of 2 to 1, and about 40 for GaAs.
_LEAST_VOC_EXPONENT, _MOST_VOC_EXPONENT = 5, 50
_LEAST_SHUNT, _MOST_SHUNT = 0.5, 1000  # times Voc/Isc


class Standard(LimitRule):
    """From the curve's Isc and Voc alone. They are narrower than the derived ones, and as wide as papers' are."""

    name = "standard"

    def box(self, dataset: Dataset, model: Model) -> Box:
        curve = curves_of(dataset)[0]
        assert curve.temperature is not None and curve.cells is not None  # A problem has checked both.
        points, volts = rough_key_points(curve), thermal_voltage(curve.temperature, curve.cells)
        resistance = points.voc / points.isc
        limits = {
            "photocurrent": (0, 2 * points.isc),
            "saturation_current": (1e-3 * points.isc * math.exp(-_MOST_VOC_EXPONENT), 0.01 * points.isc),
            "ideality": (points.voc / volts / _MOST_VOC_EXPONENT, points.voc / volts / _LEAST_VOC_EXPONENT),
            "resistance_series": (0, resistance),
            "resistance_shunt": (_LEAST_SHUNT * resistance, _MOST_SHUNT * resistance),
        }
        # Three digits, so that the limits are the same on every processor.
        return Box({name: (float(f"{a:.3g}"), float(f"{b:.3g}")) for name, (a, b) in limits.items()}, "log")
