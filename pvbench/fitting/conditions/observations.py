"""Measurements at many conditions, and the relative errors that a law makes on them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.data.landmarks import rough_key_points
from pvbench.data.matrices import has_only_key_points
from pvbench.data.outline import landmarks_of
from pvbench.jit import address_of, kernel
from pvbench.physics.diode import key_points
from pvbench.physics.lanes import currents_near
from pvbench.problems import layout
from pvbench.problems.models.law import Law
from pvbench.problems.predictions import is_defined

KEY_POINTS = ("isc", "voc", "imp", "vmp", "pmp")
_KEY_POINT_COUNT = len(KEY_POINTS)
# A curve that ends above this fraction of Isc does not show its Voc.
_MOST_CURRENT_AT_OPEN_CIRCUIT = 0.05


class Observations:
    """Curves as the kernel reads them. Each has a cell count and a temperature.

    Attributes:
        landmarks: as from ``landmarks_of``.
        measured: a row for each curve, with its ``KEY_POINTS`` in A, V and W. Voc is NaN where it was not reached.
        only_key_points: for each curve, whether it has no other points.
        sizes: how many errors each curve has.
    """

    def __init__(self, curves: Sequence[Curve]) -> None:
        self.curves = tuple(curves)
        self.landmarks = landmarks_of(curves)
        self.measured = np.array([_measured_key_points(curve) for curve in curves])
        self.only_key_points = np.array([has_only_key_points(curve) for curve in curves])
        self.conditions = layout.pack_conditions(CurveSet(self.curves))
        points = [curve.voltage.size for curve in curves]
        self.sizes = np.where(self.only_key_points, _KEY_POINT_COUNT, points)
        self._starts = np.cumsum([0, *points])
        self._voltage = np.concatenate([curve.voltage for curve in curves])
        self._current = np.concatenate([curve.current for curve in curves])

    def errors(self, law: Law, vectors: Floats, chosen: Any) -> Floats:
        """A row of errors for each row of parameters, on the curves with the chosen indices.

        They are the relative errors of the key points, or for a whole curve the errors of the current over Isc.
        Each curve's are scaled so that their squares add up to their mean square, and so all curves count equally.
        """
        errors = np.empty((len(vectors), self.sizes[chosen].sum()))
        data = (self.conditions, self.measured, self.only_key_points, self._starts, self._voltage, self._current)
        _fill(address_of(law.elements, layout.MODEL_SIGNATURE), np.ascontiguousarray(vectors), chosen, data, errors)
        return errors


def _measured_key_points(curve: Curve) -> list[float]:
    points = rough_key_points(curve)
    reaches_open_circuit = curve.current.min() < _MOST_CURRENT_AT_OPEN_CIRCUIT * points.isc
    return [points.isc, points.voc if reaches_open_circuit else math.nan, points.imp, points.vmp, points.pmp]


@kernel
def _fill(model: int, vectors: Floats, chosen: Any, data: Any, errors: Floats) -> None:
    conditions, measured, only_key_points, starts, voltage, current = data
    for row in range(len(vectors)):
        filled = 0
        for c in chosen:
            first, last = starts[c], starts[c + 1]
            size = _KEY_POINT_COUNT if only_key_points[c] else last - first
            own, weight = errors[row, filled : filled + size], 1 / math.sqrt(size)
            filled += size
            circuit = layout.call_model(model, vectors[row], conditions[c])
            if not (is_defined(circuit) and circuit.photocurrent > 0.0 and circuit.resistance_series >= 0.0):
                own[:] = math.inf
            elif only_key_points[c]:
                isc, voc, imp, vmp = key_points(circuit)
                for k, value in enumerate((isc, voc, imp, vmp, imp * vmp)):
                    own[k] = weight * (value / measured[c, k] - 1)
            else:
                solved = currents_near(circuit, voltage[first:last], current[first:last])
                for j in range(size):
                    own[j] = (solved[j] - current[first + j]) * (weight / measured[c, 0])
