"""The paper's constants, and its measure of error."""

from collections.abc import Callable, Sequence

import numpy as np

from pvbench import KeyPoints
from pvbench.data.modules import KC200GT
from pvbench.physics.constants import thermal_voltage
from pvbench.physics.translation import varshni_band_gap

VOLTS = thermal_voltage(25, KC200GT.cells)  # turns an ideality into the paper's a
ELEMENTS = ("photocurrent", "saturation_current", "nNsVth", "resistance_series", "resistance_shunt")
KEY_POINTS = ("isc", "voc", "imp", "vmp", "pmp")
EXECUTIONS = 3  # The paper keeps the best of so many.
J = "J (%)"
LIMIT_OF_J = 3.0  # %, which the paper says that no module exceeds

BandGap = Callable[[float], float]  # in eV, at a temperature in K


def textbook_band_gap(kelvin: float) -> float:
    """Eq. 22 with silicon's usual 1.170 eV at 0 K, where the paper prints 1.166 eV."""
    return varshni_band_gap(kelvin) + (1.170 - 1.166)


def point_error(model: KeyPoints, rated: Sequence[float]) -> float:
    """One condition's part of eq. 47, in %. ``rated`` holds Isc, Voc, Imp, Vmp and Pmp."""
    ratios = np.divide([getattr(model, name) for name in KEY_POINTS], rated)
    return 100 * float(np.sqrt(np.mean((ratios - 1) ** 2)))
