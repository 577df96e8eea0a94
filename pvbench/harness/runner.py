"""One seeded run, as a worker does it. A worker needs the task and pvbench, and no file or store."""

import contextlib
import pickle
import random
import sys
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import cloudpickle
import numpy as np

from pvbench.algorithms.base import Algorithm, Optimiser
from pvbench.errors import InputError
from pvbench.problems.problem import Problem, start_search
from pvbench.problems.search import BudgetSpent, Outcome, outcome_of
from pvbench.sources import fingerprint, local_sources

# The thread's CPU time does not depend on what else is running. Windows counts it too coarsely.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time
_warm: set[type] = set()


class Task(NamedTuple):
    """What all the runs of a trial share."""

    problem: Problem
    optimiser: bytes  # pickled, so that each run starts from a fresh copy
    own_files: tuple[str, ...]  # the source of a user's optimiser
    budget: int
    seed: int
    fingerprints: dict[str, str]  # of the pvbench modules that the worker must have too


class Run(NamedTuple):
    number: int
    seconds: float
    outcome: Outcome


class Failure(NamedTuple):
    message: str


def make_task(problem: Problem, optimiser: Optimiser, budget: int, seed: int) -> Task:
    module = type(optimiser).__module__
    bundled = module.partition(".")[0] == "pvbench"
    sources = {} if bundled else local_sources(module)
    # A user's modules travel inside the pickle, because workers may not have the user's folder.
    own = [
        sys.modules[name]
        for name, path in sources.items()
        if name in sys.modules and name.partition(".")[0] != "pvbench" and "site-packages" not in path.parts
    ]
    for source in own:
        cloudpickle.register_pickle_by_value(source)
    try:
        pickled = cloudpickle.dumps(optimiser)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(
            f"{type(optimiser).__name__} cannot be sent to workers: {error}. Create such objects in minimize."
        ) from None
    finally:
        for source in own:
            cloudpickle.unregister_pickle_by_value(source)
    fingerprints = {name: fingerprint(name) for name in ([__name__, module] if bundled else [__name__])}
    return Task(problem, pickled, tuple(map(str, sources.values())), budget, seed, fingerprints)


def run_seed(task: Task, number: int) -> Run | Failure:
    """Run number k of the task. Its random stream depends only on the task's seed and k."""
    stream = np.random.SeedSequence(task.seed, spawn_key=(number,))
    search = start_search(task.problem, task.budget)
    try:
        optimiser = pickle.loads(task.optimiser)
        if any(fingerprint(module) != expected for module, expected in task.fingerprints.items()):
            return Failure("a worker has another version of pvbench. Install the same one everywhere.")
        _warm_up(optimiser, task.problem)
        compiled = isinstance(optimiser, Algorithm) and optimiser.compiled
        with contextlib.nullcontext() if compiled else _seeded_globals(stream):
            rng, started = np.random.default_rng(stream), _clock()
            with contextlib.suppress(BudgetSpent):
                optimiser.minimize(search, rng)
            seconds = _clock() - started
    except (Exception, SystemExit) as error:
        return Failure(f"run {number} raised {describe_error(error, task.own_files)}")

    outcome = outcome_of(search)
    if not len(outcome.trace):
        return Failure(
            f"run {number} found no finite cost in {outcome.evaluations:,} evaluations, of which "
            f"{outcome.outside:,} were outside the limits. Check the optimiser, the limits and the budget."
        )
    return Run(number, seconds, outcome)


def describe_error(error: BaseException, own_files: tuple[str, ...]) -> str:
    """The error, and the last line of the user's own code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    text = f"{type(error).__name__}: {error}"
    foreign = [
        frame for frame in frames if not Path(frame.filename).is_relative_to(Path(__file__).parents[1])
    ]
    if own := [frame for frame in frames if frame.filename in own_files] or foreign[:1]:
        frame = own[-1]
        text += f'\n  File "{frame.filename}", line {frame.lineno}, in {frame.name}\n    {frame.line or ""}'
    return text.rstrip()


def _warm_up(optimiser: Optimiser, problem: Problem) -> None:
    """Compile and import what the run will call, so that its time is that of the search alone."""
    kind = type(optimiser) if isinstance(optimiser, Algorithm) else object
    if kind in _warm:
        return
    search = start_search(problem, 2)
    with contextlib.suppress(BudgetSpent):
        if isinstance(optimiser, Algorithm):
            optimiser.minimize(search, np.random.default_rng(0))
        else:
            search.evaluate(search.lower)
    _warm.add(kind)


@contextlib.contextmanager
def _seeded_globals(stream: np.random.SeedSequence) -> Iterator[None]:
    """Many optimisers draw from the global generators. Seed those for the run, and put them back."""
    numpy_state, python_state = np.random.get_state(), random.getstate()  # noqa: NPY002
    seed = int(stream.generate_state(1)[0])
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)
    try:
        yield
    finally:
        np.random.set_state(numpy_state)  # noqa: NPY002
        random.setstate(python_state)
