"""What a ranking keeps of its problems, and of each optimiser's runs on them."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pvbench.arrays import Floats
from pvbench.data.dataset import curves_of
from pvbench.data.synthetic import SyntheticCurve
from pvbench.fitting.curve.reference import fit_afresh
from pvbench.problems.problem import Problem, box_of, in_ascending_ideality, start_search
from pvbench.ranking.ladder import GAPS, hitting_times
from pvbench.results.trial import Trial

_TIMED_EVALUATIONS = 2000


class Runs(NamedTuple):
    """One trial, without what a ranking does not need, so that thousands fit in memory."""

    traces: list[Floats]  # of each run: rows of evaluations and value
    parameter_errors: Floats

    @classmethod
    def of(cls, trial: Trial, problem: Problem) -> "Runs":
        traces = trial.traces[["evaluations", "value"]].to_numpy()
        starts = np.flatnonzero(np.diff(trial.traces["seed"])) + 1
        return cls(np.split(traces, starts), parameter_errors(problem, trial.runs))


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """One optimiser on all the problems.

    Attributes:
        times: the hitting times, by problem, run and target.
        parameter_errors: by problem and run; NaN where no parameters are known.
        failures: why it failed, by the labels of those problems. There it reaches no target.
    """

    settings: dict[str, Any]
    approximation: bool
    times: Floats
    parameter_errors: Floats
    failures: dict[str, str] = field(default_factory=dict)


def make_record(
    outcomes: Mapping[str, Runs | str], best_values: Sequence[float], runs: int, **description: Any
) -> Record:
    """From each problem's runs, or from the reason why its trial failed."""
    times, errors = np.full((len(outcomes), runs, GAPS.size), np.inf), np.full((len(outcomes), runs), np.nan)
    for row, (outcome, best_value) in enumerate(zip(outcomes.values(), best_values, strict=True)):
        if isinstance(outcome, Runs):
            times[row] = [hitting_times(trace[:, 0], trace[:, 1], best_value) for trace in outcome.traces]
            errors[row] = outcome.parameter_errors
    failures = {label: outcome for label, outcome in outcomes.items() if isinstance(outcome, str)}
    return Record(times=times, parameter_errors=errors, failures=failures, **description)


def parameter_errors(problem: Problem, fits: pd.DataFrame) -> Floats:
    """For each fit, the median over the parameters of |fitted/known − 1|; NaN unless the model is the known one."""
    known = getattr(problem.dataset, "known_parameters", {})
    if known.keys() != problem.limits.keys():
        return np.full(len(fits), np.nan)
    return np.median(np.abs(fits[list(known)].to_numpy() / list(known.values()) - 1), axis=1)


def describe_problem(problem: Problem) -> dict[str, Any]:
    curves = curves_of(problem.dataset)
    return {
        "dataset": problem.dataset.name,
        "measured": not any(curve.reconstructed or isinstance(curve, SyntheticCurve) for curve in curves),
        "model": problem.model,
        "objective": problem.objective,
        "points": sum(curve.voltage.size for curve in curves),
    }


def cost_of_reference_fit(problem: Problem) -> dict[str, float]:
    """Its time, how many evaluations of the objective take as long, and its error in the known parameters."""
    names = ("reference_ms", "reference_evaluations", "reference_parameter_error")
    if (parameters := fit_afresh(problem)) is None:  # This first call also compiles.
        return dict.fromkeys(names, math.nan)
    search = start_search(problem, 2 * _TIMED_EVALUATIONS)
    points = np.tile(box_of(problem).encode(parameters), (_TIMED_EVALUATIONS, 1))
    search.evaluate(points[0])
    started = time.thread_time()
    fit_afresh(problem)
    fitted = time.thread_time()
    search.evaluate(points)
    seconds, each = fitted - started, (time.thread_time() - fitted) / _TIMED_EVALUATIONS
    (error,) = parameter_errors(problem, pd.DataFrame([in_ascending_ideality(problem, parameters)]))
    return dict(zip(names, (1e3 * seconds, seconds / each if each else math.nan, error), strict=True))
