"""Which curves repeat a condition, and repeats of a single condition as one curve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.landmarks import rough_key_points

# Conditions this close are one, since sensors are no more accurate.
_SAME_IRRADIANCE, _SAME_TEMPERATURE_K = 0.02, 1.0
# Repeats whose Isc or Voc is further than this from the median are of another condition or device.
_SAME_ISC, _SAME_VOC = 0.05, 0.03


def condition_numbers(irradiance: Floats, temperature: Floats) -> Any:
    """A number for each curve, from 0 by rising irradiance. Repeats of a condition share theirs."""
    numbers, count = np.full(irradiance.size, -1), 0
    for first in np.lexsort((temperature, irradiance)):
        if numbers[first] < 0:
            is_as_bright = irradiance <= (1 + _SAME_IRRADIANCE) * irradiance[first]
            is_as_warm = abs(temperature - temperature[first]) <= _SAME_TEMPERATURE_K
            numbers[(numbers < 0) & is_as_bright & is_as_warm] = count
            count += 1
    return numbers


def state_one_condition(curves: Sequence[Curve]) -> bool:
    """Whether nothing that the curves state tells their conditions apart."""
    irradiances = [curve.irradiance for curve in curves if curve.irradiance is not None]
    temperatures = [curve.temperature for curve in curves if curve.temperature is not None]
    return _are_near(irradiances, relative=_SAME_IRRADIANCE) and _are_near(temperatures, absolute=_SAME_TEMPERATURE_K)


def look_alike(curves: Sequence[Curve]) -> bool:
    """Whether the curves have about the same Isc and Voc, and state no different cell counts."""
    points = [rough_key_points(curve) for curve in curves]
    return (
        _are_near([each.isc for each in points], relative=_SAME_ISC)
        and _are_near([each.voc for each in points], relative=_SAME_VOC)
        and _are_near([curve.cells for curve in curves if curve.cells])
    )


def pooled(curves: Sequence[Curve], name: str) -> Curve:
    """All the points in order of voltage, at the mean of the stated conditions."""
    voltage, current = (np.concatenate([getattr(curve, axis) for curve in curves]) for axis in ("voltage", "current"))
    order = np.argsort(voltage, kind="stable")
    condition: dict[str, Any] = {}
    for quantity in ("irradiance", "temperature", "cells"):
        stated = [value for curve in curves if (value := getattr(curve, quantity)) is not None]
        condition[quantity] = float(np.mean(stated)) if stated else None
    return Curve(voltage[order], current[order], **condition, strings=curves[0].strings, name=name)


def _are_near(values: Sequence[float], *, relative: float = 0.0, absolute: float = 0.0) -> bool:
    return not values or np.allclose(values, np.median(values), rtol=relative, atol=absolute)
