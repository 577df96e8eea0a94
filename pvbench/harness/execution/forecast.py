"""Calibrating foreign optimisers before a sweep, and saying how they will be run and how long that will take."""

import logging
from collections.abc import Sequence

from pvbench.adapters import calibrations
from pvbench.algorithms.description import describe
from pvbench.harness.execution.plan import Plan
from pvbench.problems.problem import box_of

_LONG_JOB_S = 20
_log = logging.getLogger("pvbench")


def announce(work: Sequence[tuple[Plan, int]], workers: int) -> None:
    """For each plan, with the number of its runs that are not stored yet. Its task gets the calibration."""
    said, seconds = set(), 0.0
    for plan, runs in work:
        if not runs:
            continue
        try:
            with plan.task.optimiser.copy() as optimiser:
                prepare = describe(optimiser, {}).prepare
                forecast = prepare(box_of(plan.problem).axes().size, plan.budget) if prepare else None
        except Exception:  # Its runs will fail alike, and say why.
            continue
        plan.task = plan.task._replace(calibrations=tuple(calibrations.known.items()))
        if forecast:
            seconds += runs * forecast.seconds
            if forecast.description not in said:
                _log.info("%s", forecast.description)
                said.add(forecast.description)
    if (seconds := seconds / max(min(workers, sum(runs for _, runs in work)), 1)) >= _LONG_JOB_S:
        _log.info(
            "This will take about %s on %d cores. Finished trials are kept if you stop it. It is quicker with fewer "
            "runs, with --quick in a ranking, or on a Dask cluster.",
            *(_duration(seconds), workers),
        )


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{round(seconds, -1):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 6000 else f"{seconds / 3600:.1f} hours"
