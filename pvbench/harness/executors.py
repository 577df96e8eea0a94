"""Where runs execute: joblib's threads or processes on this machine, or a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import joblib

from pvbench.errors import InputError, whole_number

_MOST_WORKERS = 1024


@dataclass(frozen=True, kw_only=True)
class Executor:
    """
    Attributes:
        workers: how many cores of this machine to use; all of them by default.
        address: of a Dask scheduler, whose workers then do the runs instead.
    """

    workers: int | None = None
    address: str | None = None

    def __post_init__(self) -> None:
        if self.workers not in (None, -1):
            vars(self).update(workers=whole_number("workers", self.workers, 1, _MOST_WORKERS))


@dataclass(frozen=True)
class Pool:
    """An executor that is ready for work."""

    workers: int
    cluster: Any = None

    def size(self) -> int:
        """How many runs can go on at once. A cluster's size may change."""
        return self.cluster.size() if self.cluster else self.workers

    def map(self, calls: Sequence[Any], *, compiled: bool) -> Generator[Any, None, None]:
        """The results of joblib's delayed calls, in order, as they arrive. Closing it cancels the rest.

        Raises:
            BrokenExecutor: if a worker died.
        """
        if not calls:
            return
        results = joblib.Parallel(return_as="generator", batch_size=1, **self._backend(compiled))(calls)
        try:
            for result in results:  # noqa: UP028 (`yield from` would close it before the filter is set)
                yield result
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib remarks on the cancelled calls
                results.close()

    def _backend(self, compiled: bool) -> dict[str, Any]:
        if self.cluster:
            return {"backend": self.cluster.backend(), "n_jobs": -1, "pre_dispatch": "all"}
        if compiled:  # Compiled runs release the GIL, so threads scale and nothing is copied.
            return {"backend": "threading", "n_jobs": self.workers}
        worker = {"initializer": _follow, "initargs": (os.getpid(),)}
        # No memory maps: compiled code takes a read-only array for another type.
        return {"backend": "loky", "n_jobs": self.workers, "max_nbytes": None, **worker}


@contextmanager
def open_pool(executor: Executor) -> Iterator[Pool]:
    if executor.address is None:
        yield Pool(joblib.cpu_count() if executor.workers in (None, -1) else executor.workers)
        return
    try:
        from pvbench.harness.cluster import connect
    except ImportError:
        raise InputError("executor=dask needs Dask. Install pvbench with its extra: pip install '.[dask]'") from None
    with connect(executor.address) as cluster:
        yield Pool(0, cluster)


def _follow(parent: int) -> None:
    """In a worker process: leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # Elsewhere an orphan keeps its parent's id.
        threading.Thread(target=watch, daemon=True).start()
