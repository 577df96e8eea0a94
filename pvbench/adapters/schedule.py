"""How many iterations spend a budget. Programs count in iterations, and their schedules run over that number."""

import math
from collections.abc import Callable

import numpy as np

from pvbench.arrays import Floats

_FIRST_TRY, _GROWTH = 6, 3


def stand_in_cost(x: Floats) -> Floats:
    """A bumpy bowl inside the unit cube. Counting on it tells a program nothing of the real problem."""
    offset = _offset(x)
    return 1e-3 + np.sum(offset**2 + 0.05 * np.sin(9 * offset) ** 2, axis=-1)


def stand_in_errors(points: Floats) -> Floats:
    """A row for each point, whose root mean square is its stand-in cost."""
    offset = _offset(points)
    return offset * (stand_in_cost(points) / np.sqrt(np.mean(offset**2, axis=1)))[:, None]


def _offset(x: Floats) -> Floats:
    return np.asarray(x) - 0.3 - 0.4 * np.cos(np.arange(np.shape(x)[-1])) ** 2


def iterations_for(evaluations_in: Callable[[int], int], budget: int) -> int:
    """The fewest iterations that make at least ``budget`` evaluations.

    Args:
        evaluations_in: runs the program for so many iterations, and counts. It may stop counting at twice the budget.
    """
    counts = {each: evaluations_in(each) for each in (_FIRST_TRY, _FIRST_TRY * _GROWTH)}
    while True:
        (early, few), (late, many) = list(counts.items())[-2:]
        if few >= budget:  # Even the shortest try was too long, so the counts may have been cut off.
            return next((each for each in range(1, early) if evaluations_in(each) >= budget), early)
        rate = (many - few) / (late - early)
        estimate = early + math.ceil((budget - few) / rate - 1e-9) if rate > 0 else budget
        first, *_ = counts.items()
        is_steady = len(counts) > 2 and rate > 0 and math.isclose((many - first[1]) / (late - first[0]), rate)
        if is_steady or late >= budget:
            return estimate
        if _GROWTH * many > budget:
            break
        counts[late * _GROWTH] = evaluations_in(late * _GROWTH)
    # The rate varies, by chance or with the schedule. One try at full length corrects the estimate.
    made = evaluations_in(estimate)
    return estimate if 0 <= made - budget < rate else min(math.ceil(estimate * budget / max(made, 1)), budget)
