"""The paper's constants, and its measure of error."""

from collections.abc import Sequence

import numpy as np

from pvbench import KeyPoints, Trial
from pvbench.experiments.cardenas2021.data import KC200GT
from pvbench.paper_tools import thermal_voltage

VOLTS = thermal_voltage(25, KC200GT.cells)  # turns an ideality into the paper's a
ELEMENTS = ("photocurrent", "saturation_current", "nNsVth", "resistance_series", "resistance_shunt")
KEY_POINTS = ("isc", "voc", "imp", "vmp", "pmp")
EXECUTIONS = 3  # The paper keeps the best of so many.
J = "J (%)"
LIMIT_OF_J = 3.0  # %, which the paper says that no module exceeds


def first_generation(trial: Trial) -> np.ndarray:
    """Each run's J in % before it has searched, which is the control for the method."""
    return trial.convergence([int(trial.setup.settings["population"])])[:, 0]


def point_error(model: KeyPoints, rated: Sequence[float]) -> float:
    """One condition's part of eq. 47, in %. ``rated`` holds Isc, Voc, Imp, Vmp and Pmp."""
    ratios = np.divide([getattr(model, name) for name in KEY_POINTS], rated)
    return 100 * float(np.sqrt(np.mean((ratios - 1) ** 2)))
