"""Where a statistic of someone else's runs must lie, if they come from the same distribution as ours.

The intervals rest on order alone: all orders of their n runs among our n runs are equally likely. So they
hold for any distribution, and ties only make them safer. The price is that some ends are open. No number of
our runs shows how far off their one worst run may be, and that run moves their maximum, mean and deviation.
"""

import math

import numpy as np
from scipy import stats

from pvbench.arrays import Floats

# The chance of falling outside an interval: that of three standard errors of a normal distribution.
ERROR_RATE = 0.0027


def prediction_interval(values: Floats, name: str, floor: float, ceiling: float) -> tuple[float, float]:
    """The interval for the ``min``, ``median``, ``mean``, ``max`` or ``std`` of as many other runs.

    Args:
        floor, ceiling: what no run can end below, and above.
    """
    runs = len(values)
    ordered = np.r_[floor, np.sort(values), ceiling]  # Our k-th lowest run is at index k.
    if name in ("mean", "std"):
        places, slack = np.arange(1, runs + 1), _slack(runs)
        least, most = ordered[np.maximum(places - slack, 0)], ordered[np.minimum(places + slack, runs + 1)]
        if name == "mean":
            return float(least.mean()), float(most.mean())
        # Two runs that are a distance d apart add at least d²/2 to the sum of squares.
        distances = np.maximum(least[::-1] - most, 0)
        return math.sqrt(distances @ distances / (2 * max(runs - 1, 1))), ceiling - floor
    first, last = {"min": (1, 1), "median": ((runs + 1) // 2, runs // 2 + 1), "max": (runs, runs)}[name]
    return float(ordered[_surely_below(first, runs)]), float(ordered[-1 - _surely_below(runs + 1 - last, runs)])


def _surely_below(place: int, runs: int) -> int:
    """How many of our runs lie below the one of theirs that has this place, counted from the lowest."""
    ours = np.arange(1, runs + 1)
    theirs_first = stats.hypergeom.sf(place - 1, 2 * runs, runs, ours + place - 1)
    return int((theirs_first <= ERROR_RATE / 2).sum())


def _slack(runs: int) -> int:
    """The least d for which their k-th run is no lower than our (k − d)-th, for all k at once (Smirnov's test)."""
    steps = np.arange(runs)
    exceeded = np.cumprod((runs - steps) / (runs + steps + 1))  # C(2n, n − d − 1) / C(2n, n)
    return int((exceeded > ERROR_RATE / 2).sum())
