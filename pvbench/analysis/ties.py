"""When two values count as equal, so that nothing ranks rounding noise."""

import math

import numpy as np

from pvbench.arrays import Floats

TIE_TOLERANCE = 1e-8
# Below this a value is itself noise, as on exact synthetic data, where the optimum is zero.
NOISE_FLOOR = 1e-13


def merge_ties(values: Floats) -> Floats:
    """The values, with each replaced by the least of those that it agrees with to the tolerance."""
    merged, anchor = np.empty(len(values)), -math.inf
    for index in np.argsort(values):
        if values[index] - anchor > TIE_TOLERANCE * abs(values[index]) + NOISE_FLOOR:
            anchor = values[index]
        merged[index] = anchor
    return merged
