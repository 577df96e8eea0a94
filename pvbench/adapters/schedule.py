"""How many iterations spend a budget. Programs count in iterations, and their schedules run over that number."""

import math
from collections.abc import Callable

# Runs a program for so many iterations, stops it at so many evaluations, and counts them. It may raise an error.
Count = Callable[[int, int], int]

# Some programs refuse a short run, as when a setting must be less than half the iterations.
_FIRST_TRIES, _GROWTH = (6, 54), 3
# In evaluations. These keep a calibration to a few seconds, also for a program that ignores its iterations.
_LONGEST_USUAL_TRY, _MOST_IN_AN_ITERATION = 3_000, 350
_MARGIN = 1.02  # on an estimate that was not tried, so that the budget is spent


def iterations_for(count: Count, budget: int) -> int | None:
    """The fewest iterations that make at least ``budget`` evaluations, or None if short runs cannot tell."""
    for first in _FIRST_TRIES:
        try:
            return _extrapolate(count, budget, first)
        except Exception:  # If the program fails with any number, its real run says why.
            continue
    return None


def _extrapolate(count: Count, budget: int, first: int) -> int | None:
    most = _MOST_IN_AN_ITERATION * first
    made = count(first, most)
    if made >= most:  # Its population is large, or it ignores its iterations.
        first, made = 1, count(1, most)
    if made >= most:
        return None
    counts = [(first, made), (2 * first, count(2 * first, 4 * most))]
    while _GROWTH * counts[-1][1] <= min(budget, _LONGEST_USUAL_TRY) and counts[-1][1] > counts[-2][1]:
        if len(counts) > 2 and math.isclose(_rate(counts[:2]), _rate(counts)):
            break
        counts.append((_GROWTH * counts[-1][0], count(_GROWTH * counts[-1][0], 4 * most)))

    (iterations, made), rate = counts[-1], _rate(counts)
    if rate <= 0:
        return None
    estimate = max(iterations + math.ceil((budget - made) / rate - 1e-9), 1)
    if math.isclose(_rate(counts[:2]), rate):
        return estimate
    # The rate varies, by chance or with the schedule. Where that is quick, a try at full length corrects the estimate.
    if budget > _LONGEST_USUAL_TRY:
        return math.ceil(_MARGIN * estimate)
    made = count(estimate, 2 * budget)
    return estimate if 0 <= made - budget < rate else min(math.ceil(estimate * budget / max(made, 1)), budget)


def _rate(counts: list[tuple[int, int]]) -> float:
    """The evaluations in each iteration, between the last two tries."""
    (early, few), (late, many) = counts[-2:]
    return (many - few) / (late - early)
