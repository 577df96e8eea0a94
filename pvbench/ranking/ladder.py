"""Anytime performance, as in COCO (Hansen et al., Optimization Methods and Software 36, 2021).

A run is described by the evaluations at which it first reaches each of a ladder of targets.
"""

import numpy as np

from pvbench.arrays import Floats
from pvbench.results.trial import NOISE_FLOOR

# The targets, as gaps above a problem's best value relative to it: two in each decade.
GAPS = np.logspace(2, -6, 17)
# The area starts here, where most optimisers have just scored their first population.
FIRST_EVALUATIONS = 100


def hitting_times(evaluations: Floats, values: Floats, best_value: float) -> Floats:
    """When one run's trace first reaches each target; +∞ if it never does."""
    targets = best_value + GAPS * abs(best_value) + NOISE_FLOOR
    return np.r_[evaluations, np.inf][np.searchsorted(-values, -targets)]


def ecdf(times: Floats, evaluations: Floats) -> Floats:
    """The share of all the hitting times that are at most each number of evaluations."""
    return np.searchsorted(np.sort(times, axis=None), evaluations, "right") / times.size


def first_evaluations(budget: int) -> float:
    """A very small budget still gets a decade."""
    return min(FIRST_EVALUATIONS, budget / 10)


def areas(times: Floats, budget: int) -> Floats:
    """Each time's share of the area under the ECDF on a logarithmic axis: 1 at the start, and 0 at the budget."""
    first = first_evaluations(budget)
    return np.log(budget / np.clip(times, first, budget)) / np.log(budget / first)
