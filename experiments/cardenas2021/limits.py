"""Limits from a datasheet alone (Cárdenas-Bravo et al., Energies 14, 2021, eq. 6–8 and 25–34)."""

import math
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from pvbench.arithmetic.elementary import expm1
from pvbench.data.dataset import Dataset, rating_of
from pvbench.data.datasheet import Rating
from pvbench.errors import InputError, positive_number
from pvbench.input_names import choice
from pvbench.physics.circuit import Circuit
from pvbench.problems import requirements
from pvbench.problems.box import Box, Limits
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model


@dataclass(frozen=True)
class PowerLossLimits(LimitRule):
    """
    Attributes:
        phi: the loss of power in % that sets the least Rs and the most Rsh.
    """

    name = "cardenas2021"
    phi: float = 1.0

    def box(self, dataset: Dataset, model: Model) -> Box:
        if (rated := rating_of(dataset)) is None:
            lacking = requirements.key_points(dataset)
            raise InputError(f"{choice('bounds', self.name)} does not suit {dataset.name}: it needs {lacking}.")
        return Box(_limits(rated, self.phi))


def ideal_circuit(rated: Rating) -> Circuit:
    """The diode without resistances that passes through the three key points (eq. 6–8)."""

    def excess_current(e_folds: float) -> float:
        return rated.isc * (1 - expm1(e_folds * rated.vmp / rated.voc) / expm1(e_folds)) - rated.imp

    least, most = 1e-6, 600.0  # of Voc/nNsVth
    if excess_current(least) * excess_current(most) >= 0:
        raise InputError("No diode passes through these key points. Check Isc, Voc, Imp and Vmp.")
    e_folds = brentq(excess_current, least, most, xtol=1e-14)
    return Circuit(
        photocurrent=rated.isc,
        saturation_current=rated.isc / expm1(e_folds),
        nNsVth=rated.voc / e_folds,
        resistance_series=0.0,
        resistance_shunt=math.inf,
    )


def power_loss(ideal: Circuit, *, series: float = 0.0, shunt: float = math.inf) -> float:
    """Φ: the % of the ideal circuit's maximum power that resistances in Ω cost (eq. 28 and 32)."""
    lossy = replace(ideal, resistance_series=series, resistance_shunt=shunt)
    return 100 * (1 - lossy.key_points().pmp / ideal.key_points().pmp)


def _limits(rated: Rating, phi: float) -> Limits:
    """Each resistance runs from the one that costs φ % of the power to the one that the key points allow.

    Where φ is above even that cost, the resistance is fixed there.
    """
    phi, ideal = positive_number("phi", phi), ideal_circuit(rated)
    most_series = (rated.voc - rated.vmp) / rated.imp  # eq. 27
    least_shunt = rated.vmp / (rated.isc - rated.imp)  # eq. 31, which prints it as the most
    least_series, most_shunt = most_series, least_shunt
    if power_loss(ideal, series=most_series) > phi:  # eq. 29
        least_series = brentq(lambda series: power_loss(ideal, series=series) - phi, 0, most_series, xtol=1e-15)
    if power_loss(ideal, shunt=least_shunt) > phi:  # eq. 33, solved for the conductance
        most_shunt = 1 / brentq(lambda g: power_loss(ideal, shunt=1 / g) - phi, 1e-300, 1 / least_shunt, xtol=1e-18)
    return {
        "ideality": (1, 2),  # eq. 25–26
        "resistance_series": (least_series, most_series),
        "resistance_shunt": (least_shunt, most_shunt),
    }
