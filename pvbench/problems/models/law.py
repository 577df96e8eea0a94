"""What a law is: a circuit model whose one set of parameters holds at every irradiance and temperature."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from pvbench.data.dataset import Dataset, curves_of
from pvbench.data.outline import Outline, landmarks_of, outline_of
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_TEMPERATURE_C, ZERO_CELSIUS_K
from pvbench.problems.box import Limits
from pvbench.problems.models.base import CircuitModel

STC_K = STC_TEMPERATURE_C + ZERO_CELSIUS_K
# Of Voc/nNsVth at standard test conditions. It is about 12 for amorphous and 22 for crystalline silicon.
_LEAST_VOC_EXPONENT, _USUAL_VOC_EXPONENT, _MOST_VOC_EXPONENT = 3.0, 18.0, 60.0


class Range(NamedTuple):
    """A parameter's limits, and the value from which a descent starts."""

    lower: float
    start: float
    upper: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Law(CircuitModel):
    """
    Attributes:
        ranges: gives the range of each parameter for a device.
        of_temperature, of_irradiance: the parameters that only several temperatures or irradiances can determine.
        to_pvlib: from the parameters and the cells in series to the arguments of pvlib's function for this law.
    """

    ranges: Callable[[Outline], dict[str, Range]]
    of_temperature: tuple[str, ...]
    of_irradiance: tuple[str, ...] = ()
    to_pvlib: Callable[[Mapping[str, float], int], dict[str, float]] | None = None

    def usual_limits(self, dataset: Dataset) -> Limits:
        curves = curves_of(dataset)
        ranges = self.ranges(outline_of(landmarks_of(curves), curves[0].cells or 1))
        return {name: (each.lower, each.upper) for name, each in ranges.items()}


def reference_ranges(device: Outline) -> dict[str, Range]:
    """For a circuit of one diode at standard test conditions, and for the slope of its photocurrent."""
    resistance = device.voc / device.isc
    saturation, ideality = diode_ranges(device)
    return {
        "photocurrent_ref": Range(0.5 * device.isc, device.isc, 2 * device.isc),
        "photocurrent_slope": Range(-0.003 * device.isc, 0.0005 * device.isc, 0.005 * device.isc),
        "saturation_current_ref": saturation,
        "ideality_ref": ideality,
        "resistance_series_ref": Range(0.0, 0.05 * resistance, resistance),
        "resistance_shunt_ref": Range(0.5 * resistance, 30 * resistance, 1e5 * resistance),
    }


def diode_ranges(device: Outline, exponent: float = _USUAL_VOC_EXPONENT, share: float = 1.0) -> tuple[Range, Range]:
    """For I0 and the ideality of a diode that starts with this Voc/nNsVth, and with this share of Isc at Voc."""
    least, start = 1e-3 * math.exp(-_MOST_VOC_EXPONENT), share * math.exp(-exponent)
    volts = device.voc / device.thermal_voltage
    return (
        Range(least * device.isc, start * device.isc, 0.2 * device.isc),
        Range(volts / _MOST_VOC_EXPONENT, volts / exponent, volts / _LEAST_VOC_EXPONENT),
    )


def activation_energy(device: Outline) -> float:
    """The E in eV for which I0 ∝ T³·exp(−E/kT) gives the device's dVoc/dT, at the starting ideality."""
    exponent_at_zero_kelvin = _USUAL_VOC_EXPONENT * (1 - device.beta_voc * STC_K / device.voc)
    return BOLTZMANN_EV_PER_K * STC_K * (exponent_at_zero_kelvin - 3)
