"""The rules by which a printed value gets its verdict."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pvbench.analysis.statistics.prediction import prediction_interval
from pvbench.arrays import Floats
from pvbench.errors import unknown
from pvbench.printed import Printed
from pvbench.results.trial import Trial

MEANINGS = {
    "reproduced": "within a tolerance that follows from the printed digits or the spread between seeds",
    "differs": "the same data and protocol, and another result",
    "unattainable": "below the proven lower bound of the paper's own objective",
    "not_comparable": "the paper's data or method is not available to us, so a stand-in was used",
    "undecided": "not near our result, but our runs cannot rule out that chance alone explains it",
}
STATISTICS: dict[str, Callable[..., Any]] = {
    "min": np.min,
    "median": np.median,
    "mean": np.mean,
    "max": np.max,
    "std": lambda values, axis=None: np.std(values, axis=axis, ddof=1),
}
_RESAMPLES = 2000
_FAR = 2
# Three standard errors of the difference between two independent estimates, ours and the paper's.
_STANDARD_ERRORS = 3 * 2**0.5


class Verdict(NamedTuple):
    ours: float
    verdict: str
    reason: str


def stand_in(trial: Trial) -> str:
    """Why the trial cannot be compared with the paper's, or nothing if it can."""
    if trial.setup.reconstructed:
        return "The paper's curve is not available to us, so ours is reconstructed."
    if trial.setup.approximation:
        return f"The paper does not fully specify the method; {trial.setup.algorithm} is an approximation."
    return ""


def by_digits(printed: Printed, ours: float, *, stand_in: str = "", cause: str = "") -> Verdict:
    """For a value that involves no chance: ours rounds to the printed one."""
    return by_interval(printed, ours, (ours, ours), "our value", stand_in=stand_in, cause=cause)


def by_runs(printed: Printed, ours: float, runs: Any, *, stand_in: str = "", cause: str = "") -> Verdict:
    """For the result of a single run: it lies among those of our runs, and is not far from a usual one."""
    span = (float(np.min(runs)), float(np.max(runs)))
    if span[0] < span[1]:
        cause = f"By chance, up to 2 in {len(runs) + 1} runs fall outside such a range. {cause}"
    verdict = by_interval(printed, ours, span, f"the range of our {len(runs)} runs", stand_in=stand_in, cause=cause)
    is_near = any(printed.meets(*sorted((usual / _FAR, usual * _FAR))) for usual in (ours, float(np.median(runs))))
    if verdict.verdict == "reproduced" and not is_near:
        doubt = f"But that range is wide, and our usual run is off by more than a factor of {_FAR}."
        return Verdict(ours, "undecided", f"{verdict.reason} {doubt}")
    return verdict


def by_statistic(
    printed: Printed, values: Floats, name: str, *, stand_in: str = "", cause: str = "", ceiling: float = math.inf
) -> Verdict:
    """For a statistic of as many runs as ours. It differs only if chance cannot explain it, for any distribution.

    Args:
        ceiling: a value above which no run can end, if the method has one.
    """
    if name not in STATISTICS:
        raise unknown("statistic", name, STATISTICS)
    ours = float(STATISTICS[name](values))
    floor = 0.0 if np.min(values) >= 0 else -math.inf  # An error is never negative.
    possible = prediction_interval(values, name, floor, ceiling)
    what = f"what the {name} of {len(values)} runs like ours can be"
    verdict = by_interval(printed, ours, possible, what, stand_in=stand_in, cause=cause)
    if verdict.verdict != "reproduced":
        return verdict
    # An open-ended interval holds absurd values too, so agreement needs more than lying inside it.
    near = _near_ours(values, name, possible)
    verdict = by_interval(printed, ours, near, f"the usual spread of our {name}")
    if verdict.verdict == "reproduced":
        return verdict
    doubt = f"But {len(values)} runs cannot rule out that a few rare runs explain it."
    return Verdict(ours, "undecided", f"{verdict.reason} {doubt} {cause}".strip())


def _near_ours(values: Floats, name: str, possible: tuple[float, float]) -> tuple[float, float]:
    """The values of the statistic that count as agreeing with ours."""
    statistic = STATISTICS[name]
    ours = float(statistic(values))
    if name in ("mean", "std"):
        resamples = np.random.default_rng(0).choice(values, (_RESAMPLES, len(values)))
        margin = _STANDARD_ERRORS * float(statistic(resamples, axis=1).std())
        return max(ours - margin, possible[0]), min(ours + margin, possible[1])
    least, most = np.clip(possible, np.min(values), np.max(values)).tolist()
    if name == "median":
        return least, most
    # Beyond our lowest or highest run, the same distance is allowed as on the side that we can see.
    return max(ours - (most - least), possible[0]), min(ours + (most - least), possible[1])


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
    if printed.value > 0 and printed.is_cut_off(least):
        cause = f"They agree if they were cut off instead of rounded. {cause}"
    return Verdict(ours, "differs", f"The printed digits miss {what}, {span}. {cause}".strip())


def unless_unattainable(printed: Printed, verdict: Verdict, lower_bound: float | None, limits: str) -> Verdict:
    """The verdict, unless the printed value is below the bound that was proven for these limits."""
    if lower_bound is None or printed.ceiling > lower_bound:
        return verdict
    return Verdict(verdict.ours, "unattainable", f"Below the proven bound of {lower_bound:.5e} {limits}.")
