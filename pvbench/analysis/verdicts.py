"""The rules by which a published figure gets its verdict."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.harness.trial import Trial
from pvbench.printed import Printed

MEANINGS = {
    "reproduced": "within a tolerance that follows from the printed digits or the spread between seeds",
    "differs": "the same data and protocol, and another result",
    "unattainable": "below the proven lower bound of the paper's own objective",
    "not_comparable": "the paper's data or method was never published, so a stand-in was used",
}
STATISTICS: dict[str, Callable[..., Any]] = {
    "min": np.min,
    "median": np.median,
    "mean": np.mean,
    "max": np.max,
    "std": lambda values, axis=None: np.std(values, axis=axis, ddof=1),
}
_RESAMPLES = 2000
# Three standard errors of the difference between two independent estimates, ours and the paper's.
_STANDARD_ERRORS = 3 * 2**0.5


class Verdict(NamedTuple):
    ours: float
    verdict: str
    reason: str


def stand_in(trial: Trial) -> str:
    """Why the trial cannot be compared with the paper's, or nothing if it can."""
    if trial.setup.reconstructed:
        return "The paper's curve was not published; ours is reconstructed."
    if trial.setup.approximation:
        return f"The paper does not fully specify the method; {trial.setup.algorithm} is an approximation."
    return ""


def by_digits(printed: Printed, ours: float, *, stand_in: str = "", cause: str = "") -> Verdict:
    """For a value that involves no chance: ours rounds to the printed one."""
    return by_interval(printed, ours, (ours, ours), "our value", stand_in=stand_in, cause=cause)


def by_runs(printed: Printed, ours: float, runs: Any, *, stand_in: str = "", cause: str = "") -> Verdict:
    """For the result of a single run: it lies among those of our runs."""
    span = (float(np.min(runs)), float(np.max(runs)))
    return by_interval(printed, ours, span, f"the range of our {len(runs)} runs", stand_in=stand_in, cause=cause)


def by_statistic(printed: Printed, values: Floats, name: str, *, stand_in: str = "", cause: str = "") -> Verdict:
    """For a statistic of many runs: it agrees with ours within the bootstrap's standard errors."""
    statistic = STATISTICS[name]
    resamples = np.random.default_rng(0).choice(values, (_RESAMPLES, len(values)))
    ours, margin = float(statistic(values)), _STANDARD_ERRORS * float(statistic(resamples, axis=1).std())
    what = f"three standard errors of the difference from our {name}"
    return by_interval(printed, ours, (ours - margin, ours + margin), what, stand_in=stand_in, cause=cause)


def by_interval(
    printed: Printed, ours: float, interval: tuple[float, float], what: str, *, stand_in: str = "", cause: str = ""
) -> Verdict:
    """Reproduced if anything that rounds to the printed value lies in the interval, which ``what`` names."""
    if stand_in:
        return Verdict(ours, "not_comparable", stand_in)
    least, most = interval
    span = f"{least:.6g}" if least == most else f"{least:.6g} to {most:.6g}"
    if printed.meets(least, most):
        return Verdict(ours, "reproduced", f"The printed digits agree with {what}, {span}.")
    if 0 < printed.value <= least < printed.most + printed.rounding:
        cause = f"They agree if they were cut off instead of rounded. {cause}"
    return Verdict(ours, "differs", f"The printed digits miss {what}, {span}. {cause}".strip())


def unless_unattainable(printed: Printed, verdict: Verdict, lower_bound: float | None, limits: str) -> Verdict:
    """The verdict, unless the printed value is below the bound that was proven for these limits."""
    if lower_bound is None or printed.most >= lower_bound:
        return verdict
    return Verdict(verdict.ours, "unattainable", f"Below the proven bound of {lower_bound:.5e} {limits}.")
