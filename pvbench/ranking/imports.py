"""Other people's results files, each checked before it joins a ranking."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pvbench.errors import InputError
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.runner import Failure, run_seed
from pvbench.harness.execution.targets import target_of
from pvbench.options import bundled_targets, load_option, ready_algorithms
from pvbench.ranking.entries import Benchmark
from pvbench.ranking.results_file import ProblemRuns, Results, Run, read_results
from pvbench.results.labels import labels_beside_defaults
from pvbench.results.trial import NOISE_FLOOR

CHECKED = (
    "Each imported run's best parameters were scored again, and tested against the box and the proven bound. Its "
    "hitting times were tested against its final value and the budget."
)
NOT_CHECKED = (
    "A file cannot prove how many evaluations were really spent, what the optimiser saw, its CPU time, or that its "
    "runs were not picked from many. To test those, run its code with another seed."
)
# Numbering the diodes otherwise changes the rounding of a cost. The finest target is far coarser than this.
_SAME_VALUE = 1e-7
_REPLAYED_RUNS = 4
_LONGEST_LABEL = 80


@dataclass(frozen=True)
class Import:
    """
    Attributes:
        replay: what repeating some of its runs showed, in a sentence.
    """

    file: Path
    results: Results
    replay: str


def read_imports(files: Sequence[Path], benchmark: Benchmark) -> tuple[list[Import], list[str]]:
    """Those that pass, each only once, and why each of the others is refused."""
    imports: list[Import] = []
    refusals = []
    for file in files:
        try:
            results = read_results(file)
            if all(results != each.results for each in imports):
                _check(results, benchmark)
                imports.append(Import(file, results, _replay(results, benchmark)))
        except InputError as error:
            refusals.append(f"{file} is refused. {error}")
    return imports, refusals


def label_imports(imports: Sequence[Import], benchmark: Benchmark) -> dict[str, Import]:
    """As newcomers would be labelled, and marked as imported."""
    setups = [
        replace(
            benchmark.first.setup,
            algorithm=each.results.name,
            settings=each.results.settings,
            origins={"algorithm": each.results.origin},
            code_hash=each.results.code_hash,
        )
        for each in imports
    ]
    labelled: dict[str, Import] = {}
    for number, (label, each) in enumerate(zip(labels_beside_defaults(setups), imports, strict=True), start=1):
        shown = "".join(letter if letter.isprintable() else " " for letter in label[:_LONGEST_LABEL])
        labelled[f"{shown} [imported {number}]" if f"{shown} [imported]" in labelled else f"{shown} [imported]"] = each
    return labelled


def _check(results: Results, benchmark: Benchmark) -> None:
    if results.suite != benchmark.suite.title:
        raise InputError(f"It is for the suite {results.suite!r}, and this ranking is for {benchmark.suite.title!r}.")
    for name, what in (("seed", "draw"), ("budget", "budget")):
        theirs, ours = getattr(results, name), getattr(benchmark.first, name)
        if theirs != ours:
            raise InputError(f"It is for another {what}: it has {name}={theirs}, and this ranking has {name}={ours}.")
    gaps = benchmark.ladder.gaps
    if len(results.gaps) != len(gaps) or not all(map(math.isclose, results.gaps, gaps)):
        raise InputError("Its targets are not this suite's.")
    by_key = {each.key: each for each in results.problems}
    missing = [label for label, plan in benchmark.plans.items() if plan.setup.problem_key not in by_key]
    if missing:
        raise InputError(
            f"It lacks {len(missing)} of these {len(benchmark.plans)} problems, such as {missing[0]}. It may be from "
            "--quick, or have other data or limits."
        )
    if len({len(each.runs) for each in results.problems} - {0}) > 1:
        raise InputError("Its problems have different numbers of runs.")
    for label, plan in benchmark.plans.items():
        own = by_key[plan.setup.problem_key]
        for number, run in enumerate(own.runs):
            if fault := _fault_of(run, own, plan, benchmark):
                raise InputError(f"In run {number} on {label}, {fault}.")


def _fault_of(run: Run, own: ProblemRuns, plan: Plan, benchmark: Benchmark) -> str | None:
    limits, target = plan.problem.limits, target_of(plan.problem)
    if run.parameters.keys() != limits.keys():
        return f"the parameters are not those of {plan.problem.model}"
    for name, (least, most) in limits.items():
        if not least <= run.parameters[name] <= most:
            return f"{name} is {run.parameters[name]:.6g}, outside its limits of {least:.6g} to {most:.6g}"
    if target.lower_bound is not None and run.value < target.lower_bound:
        return f"the value {run.value:.9e} is below the proven bound, {target.lower_bound:.9e}"
    rescored = plan.problem.cost(run.parameters)
    if not is_same_value(run.value, rescored):
        return f"the value is {run.value:.9e}, but its parameters give {rescored:.9e}"
    if not 1 <= run.evaluations <= plan.budget:
        return f"it has {run.evaluations:,} evaluations, with a budget of {plan.budget:,}"
    if own.best_value is None:
        return "there is no best value to measure it from"
    times = [math.inf if each is None else each for each in run.hitting_times]
    if [each < math.inf for each in times] != (run.value <= benchmark.ladder.targets(own.best_value)).tolist():
        return "the targets that it claims to reach are not those that its value reaches"
    if times != sorted(times) or any(not 1 <= each <= run.evaluations for each in times if each < math.inf):
        return f"the hitting times are out of order, or not from 1 to its {run.evaluations:,} evaluations"
    return None


def is_same_value(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_SAME_VALUE, abs_tol=NOISE_FLOOR)


def _replay(results: Results, benchmark: Benchmark) -> str:
    """The file's origin is only looked up among the bundled optimisers. Nothing that it names is imported."""
    name = next((name for name in ready_algorithms() if bundled_targets("algorithm")[name] == results.origin), None)
    if name is None:
        return "It is not a bundled optimiser, so no run could be repeated."
    kind = load_option("algorithm", name)
    if results.track != kind.track:
        raise InputError(f"It claims the {results.track} track, but {name} is in the {kind.track} track.")
    if not kind.compiled:
        return f"Runs of {name} differ between processors, so none was repeated."
    try:
        optimiser = kind(**results.settings)
    except TypeError:
        return f"This version of {name} has other settings, so no run could be repeated."

    plans = {plan.setup.problem_key: plan for plan in benchmark.plans.values()}
    runs = [(own, number) for own in results.problems if own.key in plans for number in range(len(own.runs))]
    # The whole file decides which runs, so its author cannot choose them.
    chosen = random.Random(results.model_dump_json()).sample(runs, min(_REPLAYED_RUNS, len(runs)))
    rules: dict[str, Any] = {"seed_per_problem": results.seed_per_problem, "stop_gap": results.stop_gap}
    for own, number in chosen:
        plan = replace(plans[own.key], optimiser=optimiser, config=None, **rules)
        if not _repeats(own, number, plan, benchmark):
            if plan.setup.code_hash == results.code_hash:
                raise InputError(f"Run {number} on {own.problem!r} does not repeat, although this very code made it.")
            return "A run of it does not repeat here. It says that another version of pvbench made it."
    return f"{len(chosen)} of its runs were repeated, and agree to the last digit."


def _repeats(own: ProblemRuns, number: int, plan: Plan, benchmark: Benchmark) -> bool:
    stated, again = own.runs[number], run_seed(plan.task, number)
    if isinstance(again, Failure) or own.best_value is None:
        return False
    evaluations, values = again.outcome.trace.T[:2]
    times = benchmark.ladder.hitting_times(evaluations, values, own.best_value).tolist()
    stated_times = [math.inf if each is None else each for each in stated.hitting_times]
    return (values[-1], again.outcome.evaluations, times) == (stated.value, stated.evaluations, stated_times)
