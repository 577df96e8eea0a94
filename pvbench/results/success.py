"""When a run counts as a success, and what a success costs."""

import math
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.results.trial import Trial

SUCCESS_TOLERANCE = 1e-4
# Below this a value is itself noise, as on exact synthetic data, where the optimum is zero.
NOISE_FLOOR = 1e-13


def success_threshold(target: float, tolerance: float = SUCCESS_TOLERANCE) -> float:
    return target + abs(target) * tolerance + NOISE_FLOOR


def evaluations_to_reach(trial: Trial, threshold: float) -> Floats:
    """The evaluations that each run took to reach the threshold; +∞ if it never did."""
    reached = trial.traces[trial.traces["value"] <= threshold].groupby("seed")["evaluations"].min()
    return reached.reindex(trial.runs["seed"]).to_numpy(dtype=float, na_value=np.inf)


def expected_evaluations(times: Any, spent: Any) -> float:
    """The expected cost of a success if failed runs are restarted (Auger and Hansen 2005); +∞ without one."""
    successes = int(np.isfinite(times).sum())
    return float(np.minimum(times, spent).sum() / successes) if successes else math.inf
