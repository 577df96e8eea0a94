"""Where runs execute: joblib's threads or processes on this machine, or a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import joblib

from pvbench.errors import InputError, positive_number, whole_number
from pvbench.harness.execution import stopping
from pvbench.harness.execution.runner import Failure, Run, Task, run_seed

_MOST_WORKERS = 1024
_SAFE_PATH = "PYTHONSAFEPATH"
_LONGEST_TIME_LIMIT_S = 1e7


@dataclass(frozen=True, kw_only=True)
class Executor:
    """
    Attributes:
        workers: how many cores of this machine to use; all of them by default.
        address: of a Dask scheduler, whose workers then do the runs instead.
        time_limit: the most seconds that one run may take before its trial fails; no limit by default.
        in_process: whether a single worker is this very process, where a debugger can stop in the optimiser.
    """

    workers: int | None = None
    address: str | None = None
    time_limit: float | None = None
    in_process: bool = False

    def __post_init__(self) -> None:
        if self.workers not in (None, -1):
            vars(self).update(workers=whole_number("workers", self.workers, 1, _MOST_WORKERS))
        if self.time_limit is not None:
            vars(self).update(time_limit=min(positive_number("time_limit", self.time_limit), _LONGEST_TIME_LIMIT_S))


@dataclass(frozen=True)
class Pool:
    """An executor that is ready for work."""

    executor: Executor
    cluster: Any = None

    def size(self) -> int:
        """How many runs can go on at once. A cluster's size may change."""
        if self.cluster:
            return self.cluster.size()
        return joblib.cpu_count() if self.executor.workers in (None, -1) else self.executor.workers

    def run(self, runs: Sequence[tuple[Task, int]]) -> Generator[Run | Failure, None, None]:
        """The outcome of each task's run of that number, in order. Closing it stops those that are unfinished.

        Raises:
            BrokenExecutor: if a worker died.
        """
        if not runs:
            return
        batch, finished = uuid4().hex, False
        calls = [(task, number, batch, self.executor.time_limit) for task, number in runs]
        outcomes = self.cluster.map(run_seed, calls) if self.cluster else self._map(calls, runs[0][0].compiled)
        try:
            with closing(outcomes):
                yield from outcomes
            finished = True
        finally:
            if not finished:
                (self.cluster or stopping).cancel(batch)

    def _map(self, calls: Sequence[tuple[Any, ...]], compiled: bool) -> Generator[Run | Failure, None, None]:
        parallel = joblib.Parallel(return_as="generator", batch_size=1, **self._backend(compiled))
        results = parallel(joblib.delayed(run_seed)(*call) for call in calls)
        try:
            for result in results:  # noqa: UP028 (`yield from` would close it before the filter is set)
                yield result
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib remarks on the cancelled calls
                results.close()

    def _backend(self, compiled: bool) -> dict[str, Any]:
        workers = self.size()
        if workers == 1 and self.executor.in_process and not compiled:
            return {"backend": "sequential"}
        # With one job joblib works in this thread, where compiled code is deaf to Ctrl-C and a crash ends the
        # sweep. So it gets two, and one call at a time.
        jobs = {"n_jobs": workers} if workers > 1 else {"n_jobs": 2, "pre_dispatch": 1}
        if compiled:  # Compiled runs release the GIL, so threads scale and nothing is copied.
            return {"backend": "threading", **jobs}
        # No memory maps: compiled code takes a read-only array for another type.
        return {"backend": "loky", "max_nbytes": None, "initializer": _follow, "initargs": (os.getpid(),), **jobs}


@contextmanager
def open_pool(executor: Executor) -> Iterator[Pool]:
    if executor.address is None:
        with _workers_ignoring_the_working_directory():
            yield Pool(executor)
        return
    try:
        from pvbench.harness.execution.cluster import connect
    except ImportError:
        raise InputError("executor=dask needs Dask. Install pvbench with its extra: pip install '.[dask]'") from None
    with connect(executor.address) as cluster:
        yield Pool(executor, cluster)


@contextmanager
def _workers_ignoring_the_working_directory() -> Iterator[None]:
    """joblib starts them with ``python -m``, which would prefer a file such as ``random.py`` there to the library."""
    is_set_here = _SAFE_PATH not in os.environ
    os.environ.setdefault(_SAFE_PATH, "pvbench")
    try:
        yield
    finally:
        if is_set_here:
            os.environ.pop(_SAFE_PATH, None)


def _follow(parent: int) -> None:
    """In a worker process: leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.environ.get(_SAFE_PATH) == "pvbench":  # The programs that a user's optimiser starts are its own affair.
        del os.environ[_SAFE_PATH]
    stopping.declare_expendable()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # Elsewhere an orphan keeps its parent's id.
        threading.Thread(target=watch, daemon=True).start()
