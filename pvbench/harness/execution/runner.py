"""One seeded run, as a worker does it. A worker needs the task and pvbench, and no file or store."""

import contextlib
import io
import math
import random
import sys
import threading
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pvbench.adapters import calibrations
from pvbench.algorithms.base import Optimiser
from pvbench.algorithms.description import Description, describe
from pvbench.errors import ProgramError
from pvbench.fingerprints import fingerprint
from pvbench.harness.execution.stopping import TimeLimitPassed, is_expendable, supervise
from pvbench.harness.execution.timing import seconds_of
from pvbench.problems.callbacks import OwnFunctionError
from pvbench.problems.layout import RAISED
from pvbench.problems.problem import Problem, model_of, objective_of, raise_error_at, start_search
from pvbench.problems.search import BudgetSpent, Outcome, Search, as_probe, first_points, outcome_of
from pvbench.usercode.loading import exit_as_error
from pvbench.usercode.modules import describe_error, is_bundled
from pvbench.usercode.snapshot import Snapshot, take_snapshot

_warm: set[type] = set()
_interpreter = threading.RLock()


class Task(NamedTuple):
    """What all the runs of a trial share."""

    problem: Problem
    optimiser: Snapshot
    compiled: bool  # whether it releases the GIL and touches no global state, so that threads suffice
    budget: int
    seed: int
    fingerprints: dict[str, str]  # of the pvbench modules that the worker must have too
    stream: tuple[int, ...] = ()  # what tells its random streams from those of other problems
    stop_value: float = -math.inf
    calibrations: tuple[tuple[Any, Any], ...] = ()  # the items of `calibrations.known` where the sweep started


class Run(NamedTuple):
    number: int
    seconds: float
    outcome: Outcome
    seed_fault: str = ""  # `unrepeatable` or `unchanging`; only run 0 is tested


class Failure(NamedTuple):
    message: str
    timed_out: bool = False


def make_task(problem: Problem, optimiser: Optimiser, description: Description, budget: int, seed: int) -> Task:
    parts = model_of(problem), objective_of(problem)
    modules = [
        __name__,
        *(part.module for part in parts),
        *([type(optimiser).__module__] if is_bundled(optimiser) else []),
    ]
    compiled = description.compiled and all(part.compiled for part in parts)
    return Task(
        problem, take_snapshot(optimiser), compiled, budget, seed, {name: fingerprint(name) for name in modules}
    )


def run_seed(task: Task, number: int, batch: str = "", time_limit: float | None = None) -> Run | Failure:
    """Run number k of the task. Its random stream depends only on the task's seed and stream, and on k.

    Args:
        batch: the name under which the run can be cancelled.
        time_limit: in s.
    """
    stream = _stream_of(task, number)
    search, rng = start_search(task.problem, task.budget, task.stop_value), np.random.default_rng(stream)

    def minimize() -> None:
        with contextlib.suppress(BudgetSpent):
            optimiser.minimize(search, rng)
        _raise_what_the_problem_raised(task.problem, search)

    try:
        with contextlib.nullcontext() if task.compiled else _alone(), task.optimiser.copy() as optimiser:
            if any(fingerprint(module) != expected for module, expected in task.fingerprints.items()):
                return Failure("a worker has another version of pvbench. Install the same one everywhere.")
            description = describe(optimiser, {})
            warm_up(optimiser if description.is_bundled else None, task.problem)
            if description.prepare:
                calibrations.known.update(task.calibrations)
                prepare = partial(description.prepare, search.dimension, task.budget)
                supervise(prepare, search, batch, time_limit, compiled=False)
            if not task.compiled:
                _seed_globals(stream)
            timed = partial(seconds_of, minimize, may_compile=not task.compiled)
            seconds = supervise(timed, search, batch, time_limit, compiled=task.compiled)
            seconds += description.seconds_elsewhere()
    except TimeLimitPassed:
        spent = outcome_of(search).evaluations
        return Failure(f"run {number} passed the time limit of {time_limit:g} s, after {spent:,} evaluations.", True)
    except OwnFunctionError as error:
        return Failure(f"run {number} stopped. {error}")
    except ProgramError as error:
        return Failure(f"run {number} stopped. {error}{_hint_on_infinity(search)}")
    except BaseException as error:
        _pass_on_interrupt(error)
        return Failure(
            f"run {number} raised {describe_error(error, task.optimiser.sources)}{_hint_on_infinity(search)}"
        )

    outcome = outcome_of(search)
    if not len(outcome.trace):
        with_nan = f" ({outcome.nan_points:,} of those had NaN in them)" if outcome.nan_points else ""
        return Failure(
            f"run {number} found no finite cost in {outcome.evaluations:,} evaluations, of which "
            f"{outcome.outside:,} were outside the limits{with_nan}. Check the optimiser, the limits, the budget, "
            f"and that {task.problem.model} and {task.problem.objective} are defined inside the limits."
        )
    is_tested = number == 0 and not description.is_bundled and outcome.track != "model"
    seed_fault = _seed_fault(task, first_points(search), batch, time_limit) if is_tested else ""
    return Run(number, seconds, outcome, seed_fault)


def _hint_on_infinity(search: Search) -> str:
    if not outcome_of(search).was_infinite_before_nan:
        return ""
    return "\nIt had been given an infinite cost, as for a point outside the limits or a shunt resistance of 0."


def _stream_of(task: Task, number: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(task.seed, spawn_key=(*task.stream, number))


def _seed_fault(task: Task, points: list[bytes], batch: str, time_limit: float | None) -> str:
    """Start runs 0 and 1 again, in silence, and compare their first points with those of run 0."""

    def probe(number: int) -> list[bytes]:
        search, stream = as_probe(start_search(task.problem, task.budget, task.stop_value)), _stream_of(task, number)
        silence = contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO())
        with _alone(), task.optimiser.copy() as optimiser, silence[0], silence[1], contextlib.suppress(BudgetSpent):
            _seed_globals(stream)
            minimize = partial(optimiser.minimize, search, np.random.default_rng(stream))
            supervise(minimize, search, batch, time_limit, compiled=False)
        return first_points(search)

    try:
        if probe(0) != points:
            return "unrepeatable"
        if probe(1) == points:
            return "unchanging"
    except BaseException as error:  # Run 1 reports its own failure.
        _pass_on_interrupt(error)
    return ""


def _raise_what_the_problem_raised(problem: Problem, search: Search) -> None:
    """Compiled code cannot pass on an error from a user's model or objective. It ends the search at that point."""
    for _, value, *parameters in outcome_of(search).trace[-1:].tolist():
        if value == RAISED:
            raise_error_at(problem, dict(zip(problem.limits, parameters, strict=True)))


def _pass_on_interrupt(error: BaseException | None) -> None:
    """Ctrl-C during a compiled call surfaces as the cause of a SystemError."""
    while error is not None:
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt
        error = error.__cause__


def warm_up(bundled: Optimiser | None, problem: Problem) -> None:
    """Compile and import what the run will call, so that its time is that of the search alone."""
    if type(bundled) in _warm:
        return
    search = start_search(problem, 2)
    with contextlib.suppress(BudgetSpent):
        if bundled:
            bundled.minimize(search, np.random.default_rng(0))
        else:
            search.evaluate(search.lower)
    _warm.add(type(bundled))


@contextlib.contextmanager
def _alone() -> Iterator[None]:
    """Lend a Python optimiser the process's global state, which the threads of a Dask worker share.

    What it prints goes to standard error, since standard output is for results.
    """
    # A worker process may exit, and must be able to when the sweep has gone.
    exit_guard = contextlib.nullcontext() if is_expendable() else exit_as_error()
    with _interpreter, contextlib.redirect_stdout(sys.stderr), exit_guard:
        numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
        try:
            yield
        finally:
            np.random.set_state(numpy_state)  # noqa: NPY002
            random.setstate(python_state)


def _seed_globals(stream: np.random.SeedSequence) -> None:
    """Many optimisers draw from the global generators instead of the one that they are given."""
    seed = int(stream.generate_state(1)[0])
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)
