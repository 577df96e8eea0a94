"""Many trials: their runs are spread over the workers, and each trial is stored as soon as it is complete."""

import itertools
import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Protocol

import pandas as pd

from pvbench.errors import OptimiserError
from pvbench.harness.execution import scores
from pvbench.harness.execution.executors import Pool
from pvbench.harness.execution.forecast import announce
from pvbench.harness.execution.health import warnings_about, with_data_warnings
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.precompilation import compiling_ahead
from pvbench.harness.execution.runner import Failure, Run
from pvbench.harness.execution.targets import target_of
from pvbench.problems.search import TRACKS
from pvbench.results.trial import Trial

# Runs of consecutive trials are queued together, so that workers never wait for a trial to be stored.
# Only so many, so that memory stays flat however long the sweep is.
_LEAST_QUEUED_RUNS = 600
_QUEUED_RUNS_PER_WORKER = 20
_WORKER_DIED = Failure("its worker process died, and again on a second try. It crashes, hangs or lacks memory.")
_log = logging.getLogger("pvbench")


class TrialStore(Protocol):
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


_Finished = Generator[tuple[_Job, list[Run | Failure]], None, None]  # each job with its new runs


def sweep(
    plans: Sequence[Plan],
    pool: Pool,
    store: TrialStore | None = None,
    *,
    force: bool = False,
    advance: Callable[[int], object] = lambda runs: None,
) -> Generator[Result, None, None]:
    """Run the plans in order, skipping runs that are already stored. A failed trial stops no other."""

    def job_of(plan: Plan) -> _Job:
        return _Job(plan, store.find(plan) if store and not force else None)

    announce([(plan, len(job_of(plan).missing)) for plan in plans if plan.description.prepare], pool.size())
    with compiling_ahead(plans if pool.cluster is None else [], pool.size()):
        yield from _finish(map(job_of, plans), pool, store, advance)


def _finish(
    jobs: Iterator[_Job], pool: Pool, store: TrialStore | None, advance: Callable[[int], object]
) -> Iterator[Result]:
    saved_runs: dict[str, int] = {}
    for window in _windows(jobs, pool):
        with closing(_run_window(window, pool, advance)) as finished:
            for job, outcomes in finished:
                trial, key = _assemble(job, outcomes), job.plan.setup.key
                if store and isinstance(trial, Trial) and job.plan.runs > saved_runs.get(key, 0):
                    if outcomes:
                        store.save(job.plan, trial)
                        saved_runs[key] = job.plan.runs
                    elif job.stored and (job.stored.target, job.stored.warnings) != (trial.target, trial.warnings):
                        # The fitter, the proof or the data's file has changed.
                        store.save(job.plan, replace(job.stored, target=trial.target, warnings=trial.warnings))
                yield Result(job.plan, trial, job.reused_runs)


def _windows(jobs: Iterator[_Job], pool: Pool) -> Iterator[list[_Job]]:
    """Consecutive jobs that can share one queue."""
    for _, alike in itertools.groupby(jobs, lambda job: job.plan.task.compiled or pool.cluster is not None):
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


def _run_window(window: list[_Job], pool: Pool, advance: Callable[[int], object]) -> _Finished:
    """After a worker dies the remaining jobs run one by one, so that a culprit fails alone."""
    waiting, one_by_one = list(window), False
    while waiting:
        try:
            with closing(_run_together(waiting[:1] if one_by_one else waiting[:], pool, advance)) as finished:
                for pair in finished:
                    del waiting[0]
                    yield pair
        except BrokenExecutor:
            if one_by_one:
                advance(waiting[0].plan.runs)
                yield waiting.pop(0), [_WORKER_DIED]
            else:
                _log.warning("A worker process died. The unfinished trials start again.")
            one_by_one = True


def _run_together(jobs: list[_Job], pool: Pool, advance: Callable[[int], object]) -> _Finished:
    """It stops early after a job that passes the time limit, whose other runs would each take as long."""
    with closing(pool.run([(job.plan.task, number) for job in jobs for number in job.missing])) as queue:
        for job in jobs:
            outcomes: list[Run | Failure] = []
            try:
                for outcome in itertools.islice(queue, len(job.missing)):
                    if isinstance(outcome, Failure) and outcome.timed_out:
                        advance(job.plan.runs - len(outcomes))
                        yield job, [outcome]
                        return
                    outcomes.append(outcome)
                    advance(1)
            except BrokenExecutor:
                advance(-len(outcomes))
                raise
            advance(job.reused_runs)
            yield job, outcomes
        next(queue, None)  # Lets joblib finish, and keep its workers.


def _assemble(job: _Job, outcomes: list[Run | Failure]) -> Trial | Failure:
    """The trial of the stored runs and the new ones."""
    plan, setup, stored = job.plan, job.plan.setup, job.stored
    runs = [outcome for outcome in outcomes if isinstance(outcome, Run)]
    if len(runs) < len(outcomes):
        return next(outcome for outcome in outcomes if isinstance(outcome, Failure))
    target = target_of(plan.problem, stored.target if stored else None)
    if stored and len(stored.runs) == plan.runs:
        return replace(stored, target=target, warnings=with_data_warnings(stored.warnings, plan))

    tables = scores.run_tables(plan.problem, runs, plan.trace_parameters) if runs else {}
    if stored:
        for name in ("runs", "traces", "notes"):
            parts = [part for part in (getattr(stored, name), tables.get(name, ())) if len(part)]
            joined = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
            tables[name] = joined[joined["seed"] < plan.runs] if parts else joined

    best = tables["runs"].loc[tables["runs"]["value"].idxmin()].to_dict()
    track = max([*(run.outcome.track for run in runs), stored.track if stored else TRACKS[0]], key=TRACKS.index)
    warnings = with_data_warnings({**(stored.warnings if stored else {}), **warnings_about(plan, runs, target)}, plan)
    return Trial(
        setup=setup, target=target, track=track, warnings=warnings, **tables, **scores.fit_tables(plan.problem, best)
    )
