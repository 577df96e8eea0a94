"""Many trials: their runs are spread over the workers, and each trial is stored as soon as it is whole."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field
from typing import Protocol

import pandas as pd
from joblib import delayed

from pvbench.algorithms.base import Optimiser
from pvbench.errors import OptimiserError
from pvbench.harness import scores
from pvbench.harness.executors import Executor, Pool, open_pool
from pvbench.harness.plan import Plan
from pvbench.harness.runner import Failure, Run, make_task, run_seed
from pvbench.harness.targets import find_target
from pvbench.harness.trial import Target, Trial
from pvbench.problems.problem import Problem

# Runs of consecutive trials are queued together, so that workers never wait for a trial to be stored.
# Only so many, so that memory stays flat however long the sweep is.
_LEAST_QUEUED_RUNS = 600
_QUEUED_RUNS_PER_WORKER = 20


class Shelf(Protocol):
    """Where a sweep looks for finished trials and puts new ones."""

    def find(self, plan: Plan) -> Trial | None: ...

    def save(self, plan: Plan, trial: Trial) -> None: ...


@dataclass(frozen=True)
class Result:
    plan: Plan
    trial: Trial | Failure
    reused_runs: int

    @property
    def skipped(self) -> bool:
        return self.reused_runs == self.plan.runs

    def require(self) -> Trial:
        """The trial, for a caller that cannot go on without it."""
        if isinstance(self.trial, Failure):
            raise OptimiserError(f"{self.plan.setup.algorithm}: {self.trial.message}")
        return self.trial


@dataclass
class _Job:
    plan: Plan
    stored: Trial | None
    reused_runs: int = field(init=False)
    missing: range = field(init=False)

    def __post_init__(self) -> None:
        self.reused_runs = min(len(self.stored.runs), self.plan.runs) if self.stored else 0
        self.missing = range(self.reused_runs, self.plan.runs)


def sweep(
    plans: Iterable[Plan],
    pool: Pool,
    shelf: Shelf | None = None,
    *,
    force: bool = False,
    advance: Callable[[int], object] = lambda runs: None,
) -> Iterator[Result]:
    """Run the plans in order, but for the runs that are on the shelf. A failed trial stops no other."""
    jobs = (_Job(plan, shelf.find(plan) if shelf and not force else None) for plan in plans)
    targets: dict[str, Target] = {}
    for window in _windows(jobs, pool):
        outcomes = _run_window(window, pool)
        for job in window:
            advance(job.reused_runs)
            runs = []
            for run in itertools.islice(outcomes, len(job.missing)):
                runs.append(run)
                advance(1)
            trial = _assemble(job, runs, targets)
            if shelf and runs and isinstance(trial, Trial):
                shelf.save(job.plan, trial)
            yield Result(job.plan, trial, job.reused_runs)
        next(outcomes, None)  # lets joblib close its workers' queue


def _windows(jobs: Iterator[_Job], pool: Pool) -> Iterator[list[_Job]]:
    """Consecutive jobs that can share one queue."""
    for _, alike in itertools.groupby(jobs, lambda job: job.plan.compiled or pool.dask_client is not None):
        window: list[_Job] = []
        room = 0
        for job in alike:
            if not window:
                room = max(_LEAST_QUEUED_RUNS, _QUEUED_RUNS_PER_WORKER * pool.size())
            window.append(job)
            room -= job.plan.runs
            if room <= 0:
                yield window
                window = []
        if window:
            yield window


def _run_window(window: list[_Job], pool: Pool) -> Iterator[Run | Failure]:
    calls = []
    for job in window:
        plan = job.plan
        task = make_task(plan.problem, plan.optimiser, plan.budget, plan.seed)
        calls += [delayed(run_seed)(task, number) for number in job.missing]
    try:
        yield from pool.map(iter(calls), compiled=window[0].plan.compiled) if calls else ()
    except BrokenExecutor:
        raise ChildProcessError(
            "A worker process died, perhaps for lack of memory. Finished trials are kept; the same command goes on."
        ) from None


def _assemble(job: _Job, outcomes: list[Run | Failure], targets: dict[str, Target]) -> Trial | Failure:
    """The trial of the stored runs and the new ones."""
    plan, setup, stored = job.plan, job.plan.setup, job.stored
    runs = [outcome for outcome in outcomes if isinstance(outcome, Run)]
    if len(runs) < len(outcomes):
        return next(outcome for outcome in outcomes if isinstance(outcome, Failure))
    if stored and len(stored.runs) == plan.runs:
        return stored

    tables = scores.run_tables(plan.problem, runs, plan.trace_parameters) if runs else {}
    if stored:
        for name in ("runs", "traces", "notes"):
            parts = [part for part in (getattr(stored, name), tables.get(name, ())) if len(part)]
            joined = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
            tables[name] = joined[joined["seed"] < plan.runs] if parts else joined

    problem_key = repr((setup.data_hash, setup.model, setup.objective, setup.limits))
    if problem_key not in targets:
        targets[problem_key] = stored.target if stored else find_target(plan.problem)
    best = tables["runs"].loc[tables["runs"]["value"].idxmin()].to_dict()
    return Trial(setup=setup, target=targets[problem_key], **tables, **scores.fit_tables(plan.problem, best))


def run_trial(
    problem: Problem,
    optimiser: Optimiser,
    *,
    runs: int = 30,
    budget: int = 50_000,
    seed: int = 0,
    workers: int | None = None,
    address: str | None = None,
    trace_parameters: bool = False,
) -> Trial:
    """Run one optimiser on one problem, with the same results as ``pvbench run`` and no store.

    Args:
        runs: how many seeded runs.
        budget: objective evaluations in each.
        seed: run k draws from a stream that depends only on this and k.
        workers: how many cores to use; all by default. The results do not depend on it.
        address: of a Dask scheduler, to use its workers instead.
        trace_parameters: whether traces keep the best parameters too.

    Raises:
        OptimiserError: with the line of the optimiser that raised.
    """
    plan = Plan(problem, optimiser, runs, budget, seed, trace_parameters)
    with open_pool(Executor(workers=workers, address=address)) as pool:
        (result,) = sweep([plan], pool)
    return result.require()
