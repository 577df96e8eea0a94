"""When two values count as equal, so that nothing ranks rounding noise."""

import math

import numpy as np

from pvbench.arrays import Floats
from pvbench.results.trial import NOISE_FLOOR

TIE_TOLERANCE = 1e-8


def merge_ties(values: Floats) -> Floats:
    """The values, with each finite one replaced by the least of those that it agrees with to the tolerance."""
    merged, anchor = np.array(values, dtype=float), -math.inf
    for index in np.argsort(merged):
        value = float(merged[index])
        if math.isfinite(value):
            if value - anchor > TIE_TOLERANCE * abs(value) + NOISE_FLOOR:
                anchor = value
            merged[index] = anchor
    return merged


def mean_ranks_of(values: Floats) -> Floats:
    """From 1, with equal values sharing their mean rank. SciPy's ``rankdata`` would add a slow import."""
    _, groups, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[groups]
