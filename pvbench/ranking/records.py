"""From an optimiser's trials to its results, and from those to the arrays that a ranking scores."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.dataset import curves_of
from pvbench.data.synthetic import SyntheticCurve
from pvbench.fitting.curve.reference import fit_afresh, has_reference_fit
from pvbench.problems.parameters import without_diode_number
from pvbench.problems.problem import Problem, box_of, start_search
from pvbench.problems.search import TRACKS, Track
from pvbench.ranking.entries import Benchmark, Entrant, Runs
from pvbench.ranking.results_file import FORMAT, LONGEST_FAILURE, ProblemRuns, Results, Run
from pvbench.results.trial import OF_THE_DATA, installed_versions

_TIMED_EVALUATIONS = 2000


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """One optimiser on all the problems.

    Attributes:
        times: the hitting times, by problem, run and target.
        parameter_errors: by problem and run; NaN where no parameters are known.
        seconds: the mean CPU time of a run; NaN if that was not recorded.
        failures: why it failed, by the labels of those problems. There it reaches no target.
        warnings: for each kind, by the labels of their problems.
    """

    settings: dict[str, Any]
    approximation: bool
    times: Floats
    parameter_errors: Floats
    track: Track = "cost"
    seconds: float = math.nan
    failures: dict[str, str] = field(default_factory=dict)
    warnings: list[dict[str, str]] = field(default_factory=list)


def results_of(
    entrant: Entrant, outcomes: Mapping[str, Runs | str], benchmark: Benchmark, best_values: Sequence[float]
) -> Results:
    """From each problem's runs, or from the reason why its trial failed."""
    problems = []
    for (label, outcome), best_value in zip(outcomes.items(), best_values, strict=True):
        plan = entrant.plans[label]
        identity: dict[str, Any] = {"problem": label, "key": plan.setup.problem_key}
        identity["best_value"] = None if math.isnan(best_value) else best_value
        if isinstance(outcome, str):
            problems.append(ProblemRuns(**identity, runs=[], failure=outcome[:LONGEST_FAILURE]))
            continue
        runs = []
        for row, trace in zip(outcome.rows, outcome.traces, strict=True):
            times = benchmark.ladder.hitting_times(trace[:, 0], trace[:, 1], best_value)
            run = Run(
                value=row["value"],
                parameters={name: row[name] for name in plan.problem.limits},
                evaluations=int(row["evaluations"]),
                hitting_times=[int(each) if each < math.inf else None for each in times],
                seconds=float(f"{row['seconds']:.3g}"),
            )
            runs.append(run)
        problems.append(ProblemRuns(**identity, runs=runs, warnings=outcome.warnings))
    setup, tracks = entrant.setup, [each.track for each in outcomes.values() if isinstance(each, Runs)]
    return Results(
        format=FORMAT,
        suite=benchmark.suite.title,
        **{name: getattr(setup, name) for name in ("seed", "seed_per_problem", "stop_gap", "budget")},
        gaps=list(benchmark.ladder.gaps),
        name=setup.algorithm,
        origin=setup.origins["algorithm"],
        settings=setup.settings,
        track=max(tracks, key=TRACKS.index, default="cost"),
        approximation=setup.approximation,
        code_hash=setup.code_hash,
        versions=installed_versions(),
        problems=problems,
    )


def record_of(results: Results, benchmark: Benchmark) -> Record:
    """For the benchmark's problems, which the results must cover, and with no more runs than it has."""
    by_key = {each.key: each for each in results.problems}
    chosen = {label: by_key[plan.setup.problem_key] for label, plan in benchmark.plans.items()}
    count = min(benchmark.first.runs, max(len(each.runs) for each in chosen.values()) or 1)
    times = np.full((len(chosen), count, len(results.gaps)), np.inf)
    errors, seconds = np.full(times.shape[:2], np.nan), []
    for row, (label, own) in enumerate(chosen.items()):
        for number, run in enumerate(own.runs[:count]):
            times[row, number] = [math.inf if each is None else each for each in run.hitting_times]
            errors[row, number] = parameter_error(benchmark.plans[label].problem, run.parameters)
            seconds.append(run.seconds)
    return Record(
        settings=results.settings,
        approximation=results.approximation,
        times=times,
        parameter_errors=errors,
        track=results.track,
        seconds=float(np.mean(seconds)) if seconds else math.nan,
        failures={label: own.failure for label, own in chosen.items() if not own.runs},
        warnings=[
            {label: own.warnings[kind] for label, own in chosen.items() if kind in own.warnings}
            for kind in dict.fromkeys(kind for own in chosen.values() for kind in own.warnings)
            if kind != OF_THE_DATA
        ],
    )


def parameter_error(problem: Problem, fit: Mapping[str, float]) -> float:
    """The median over the parameters of |fitted/known − 1|; NaN unless the model is the known one."""
    known = getattr(problem.dataset, "known_parameters", {})
    if known.keys() != fit.keys():
        return math.nan
    # The known diodes are in ascending ideality. Limits may have numbered the fitted ones otherwise.
    order = [name[-1] for name in sorted((name for name in fit if name.startswith("ideality_")), key=fit.__getitem__)]
    errors = []
    for name, value in known.items():
        stem = without_diode_number(name)
        errors.append(abs(fit[name if stem == name else f"{stem}_{order[int(name[-1]) - 1]}"] / value - 1))
    return float(np.median(errors))


def describe_problem(problem: Problem) -> dict[str, Any]:
    curves = curves_of(problem.dataset)
    return {
        "dataset": problem.dataset.name,
        "measured": not any(curve.reconstructed or isinstance(curve, SyntheticCurve) for curve in curves),
        "model": problem.model,
        "objective": problem.objective,
        "points": sum(curve.voltage.size for curve in curves),
        "coordinates": problem.coordinates,
    }


def cost_of_reference_fit(problem: Problem) -> dict[str, float]:
    """Its time, how many evaluations of the objective take as long, and its error in the known parameters."""
    names = ("reference_ms", "reference_evaluations", "reference_parameter_error")
    if not has_reference_fit(problem):
        return dict.fromkeys(names, math.nan)
    parameters = fit_afresh(problem)  # This first call also compiles.
    search = start_search(problem, 2 * _TIMED_EVALUATIONS)
    points = np.tile(box_of(problem).encode(parameters), (_TIMED_EVALUATIONS, 1))
    search.evaluate(points[0])
    started = time.thread_time()
    fit_afresh(problem)
    fitted = time.thread_time()
    search.evaluate(points)
    seconds, each = fitted - started, (time.thread_time() - fitted) / _TIMED_EVALUATIONS
    costs = 1e3 * seconds, seconds / each if each else math.nan, parameter_error(problem, parameters)
    return dict(zip(names, costs, strict=True))
