"""How runs are scored: by the evaluations at which they first reach each of a ladder of targets.

That follows COCO (Hansen et al., Optimization Methods and Software 36, 2021).
"""

from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.results.trial import success_threshold

# The area starts here, where most optimisers have just scored their first population.
FIRST_EVALUATIONS = 100


class Ladder(NamedTuple):
    """
    Attributes:
        headline: the score that ranks, ``final`` or ``anytime``.
        gaps: the targets, as gaps above a problem's best value relative to it.
    """

    headline: str
    gaps: tuple[float, ...]

    def targets(self, best_value: float) -> Floats:
        return np.array([success_threshold(best_value, gap) for gap in self.gaps])

    def hitting_times(self, evaluations: Floats, values: Floats, best_value: float) -> Floats:
        """When one run's trace first reaches each target; +∞ if it never does."""
        return np.r_[evaluations, np.inf][np.searchsorted(-values, -self.targets(best_value))]


LADDERS = {
    # Four in each decade, from twice the best value down. Three digits are the same on every processor.
    "final": Ladder("final", tuple(float(f"{10 ** (-step / 4):.3g}") for step in range(17))),
    "anytime": Ladder("anytime", tuple(np.logspace(2, -6, 17).tolist())),
}


def ecdf(times: Floats, evaluations: Floats) -> Floats:
    """The share of all the hitting times that are at most each number of evaluations."""
    return np.searchsorted(np.sort(times, axis=None), evaluations, "right") / times.size


def first_evaluations(budget: int) -> float:
    """A very small budget still gets a decade."""
    return min(FIRST_EVALUATIONS, budget / 10)


def final_scores(times: Floats) -> Floats:
    """For each problem, the share of the targets that its runs reach."""
    return np.isfinite(times).mean(axis=(1, 2))


def anytime_scores(times: Floats, budget: int) -> Floats:
    """For each problem, the area under the ECDF on a logarithmic axis, as a share of the whole."""
    first = first_evaluations(budget)
    return (np.log(budget / np.clip(times, first, budget)) / np.log(budget / first)).mean(axis=(1, 2))
