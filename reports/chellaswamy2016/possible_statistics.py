"""Whether any set of runs can have the printed minimum, median, maximum, mean and standard deviation."""

import math
from typing import NamedTuple

from pvbench.paper_tools import Printed

ORDER = "the minimum, median and maximum are out of order"
MEAN = "the mean cannot go with this minimum, median and maximum"
TOO_SMALL = "the deviation is too small"
TOO_LARGE = "the deviation is too large"


class Summary(NamedTuple):
    min: Printed
    median: Printed
    max: Printed
    mean: Printed
    std: Printed


def contradiction(summary: Summary, runs: int) -> str:
    """Why no ``runs`` values have these statistics, or an empty text if no reason was found.

    Every condition is necessary, and takes each number at its most favourable rounding. So a reason is a proof,
    while an empty text is not. The deviation may have been divided by ``runs`` or by ``runs`` − 1.
    """
    if runs < 3:
        raise ValueError("The conditions need a median apart from the two extremes, and so three runs or more.")
    low, median, high, mean, std = summary
    if low.least > median.most or median.least > high.most or low.least > high.most:
        return ORDER

    # The mean is lowest if all values below the middle are at the minimum, and all others but one at the median.
    outer = (runs - 1) // 2
    middle = runs - 1 - outer
    least_sum = outer * low.least + middle * median.least + high.least
    most_sum = low.most + middle * median.most + outer * high.most
    if not mean.meets(least_sum / runs, most_sum / runs):
        return MEAN

    # The two extremes alone give this sum of squares. And no mean is more than one deviation from its median.
    least_squares = max(_apart(low, mean) ** 2 + _apart(high, mean) ** 2, runs * _apart(median, mean) ** 2)
    if std.most < math.sqrt(least_squares / runs):
        return TOO_SMALL

    # The values spread most if each lies at one of the extremes.
    most_squares = runs * (high.most - mean.least) * (mean.most - low.least)
    return TOO_LARGE if std.least > math.sqrt(most_squares / (runs - 1)) else ""


def _apart(first: Printed, second: Printed) -> float:
    """The least distance between two numbers that round to these."""
    return max(first.least - second.most, second.least - first.most, 0.0)
