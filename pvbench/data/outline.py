"""A rough description of a device at standard test conditions, from curves at any conditions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvbench.arithmetic.regression import least_squares
from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.landmarks import rough_key_points
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C, thermal_voltage

# The relative change of Voc for each kelvin and for each unit of ln G. Typical values count only where the
# conditions are too alike to tell, because they weigh as little as a step of 1 K or of 2 % in irradiance.
_TYPICAL_VOC_SLOPES, _WEIGHTS_OF_TYPICAL = np.array([-0.0033, 0.05]), np.array([1.0, 0.02])


@dataclass(frozen=True, kw_only=True)
class Outline:
    """
    Attributes:
        isc: in A.
        voc: in V.
        beta_voc: the temperature coefficient of Voc, in V/K.
        thermal_voltage: Ns·kT/q, in V.
    """

    isc: float
    voc: float
    beta_voc: float
    thermal_voltage: float


def landmarks_of(curves: Sequence[Curve]) -> Floats:
    """A row for each curve: irradiance in W/m² (1000 if unknown), temperature in °C, Isc in A and Voc in V."""
    pairs = zip(curves, map(rough_key_points, curves), strict=True)
    return np.array([(c.irradiance or STC_IRRADIANCE_W_M2, c.temperature, key.isc, key.voc) for c, key in pairs], float)


def outline_of(landmarks: Floats, cells: int) -> Outline:
    """From a regression over the rows of ``landmarks_of``, for a device with these cells in series."""
    irradiance, temperature, isc, voc = landmarks.T
    suns = irradiance / STC_IRRADIANCE_W_M2
    terms = np.column_stack([np.ones(suns.size), temperature - STC_TEMPERATURE_C, [*map(math.log, suns)]])
    typical_terms = np.column_stack([np.zeros(2), np.diag(_WEIGHTS_OF_TYPICAL)])
    targets = np.concatenate([[*map(math.log, voc)], _WEIGHTS_OF_TYPICAL * _TYPICAL_VOC_SLOPES])
    log_voc, per_kelvin, _ = least_squares(np.vstack([terms, typical_terms]), targets)
    return Outline(
        isc=float(np.median(isc / suns)),
        voc=math.exp(log_voc),
        beta_voc=float(per_kelvin) * math.exp(log_voc),
        thermal_voltage=thermal_voltage(STC_TEMPERATURE_C, cells),
    )
