"""Signs that an optimiser did not run as its author meant it to, or that its data was not read whole."""

from collections.abc import Mapping, Sequence

import numpy as np

from pvbench.data.dataset import warnings_of
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.runner import Run
from pvbench.results.trial import OF_THE_DATA, Target, success_threshold

_LEAST_SPENT = 0.9  # of the budget
_MOST_WASTED = 0.5  # of a run's evaluations, on repeats or outside the limits
_MOST_OF_THE_DATA = 10
_OF_THE_SEED = {
    "unrepeatable": "It ignores the seed, and is not repeatable: the same seed gave other points a second time. Let it "
    "draw from the rng that it is given, or from the global generators.",
    "unchanging": "It ignores the seed: another seed gave the same first points. Its runs may all be the same one.",
}


def with_data_warnings(warnings: Mapping[str, str], plan: Plan) -> dict[str, str]:
    """With what the reader says of the plan's file today, since a file can be mended and keep its points."""
    others = {kind: text for kind, text in warnings.items() if kind != OF_THE_DATA}
    said = " ".join(warnings_of(plan.problem.dataset)[:_MOST_OF_THE_DATA])
    return others | ({OF_THE_DATA: said} if said else {})


def warnings_about(plan: Plan, runs: Sequence[Run], target: Target) -> dict[str, str]:
    """A sentence or two for each kind of sign."""
    warnings = {"seed": _OF_THE_SEED[runs[0].seed_fault]} if runs and runs[0].seed_fault else {}
    # The model track works outside the budget, and a run that has solved its problem has nothing left to do.
    counted = [run.outcome for run in runs if run.outcome.track != "model"]
    solved = -np.inf if target.best_value is None else success_threshold(target.best_value)

    def some(outcomes: Sequence[object]) -> str:
        return f"{len(outcomes)} of {len(runs)} runs" if len(runs) > 1 else "Its run"

    short = [
        each.evaluations
        for each in counted
        if each.evaluations < _LEAST_SPENT * plan.budget and each.trace[-1, 1] > plan.task.stop_value
    ]
    if short:
        spent = f"{min(short):,}" if min(short) == max(short) else f"{min(short):,} to {max(short):,}"
        warnings["budget"] = f"{some(short)} left the budget unspent, with only {spent} of {plan.budget:,} evaluations."
    if with_nan := [each for each in counted if each.nan_points]:
        count = sum(each.nan_points for each in with_nan)
        warnings["nan"] = f"{some(with_nan)} had NaN in {count:,} of the points, which count as outside the limits."
        if any(each.was_infinite_before_nan for each in with_nan):
            warnings["nan"] += " An infinite cost came first, and arithmetic with it often gives NaN."
    if strays := [each for each in counted if each.outside - each.nan_points > _MOST_WASTED * each.evaluations]:
        share = sum(each.outside for each in strays) / sum(each.evaluations for each in strays)
        warnings["outside"] = f"{some(strays)} spent {100 * share:.0f} % of the evaluations outside the limits."
    stuck = [each for each in counted if each.repeats > _MOST_WASTED * each.evaluations and each.trace[-1, 1] > solved]
    if stuck:
        share = sum(each.repeats for each in stuck) / sum(each.evaluations for each in stuck)
        warnings["repeats"] = f"{some(stuck)} kept repeating one point, in {100 * share:.0f} % of the evaluations."
    return warnings
