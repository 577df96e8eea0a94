"""Where runs execute: joblib's threads or processes on this machine, or a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import joblib

from pvbench.errors import InputError, whole_number

_MOST_WORKERS = 1024
_CONNECT_TIMEOUT_S = 10
_log = logging.getLogger("pvbench")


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
    dask_client: Any = None

    def size(self) -> int:
        """How many runs can go on at once. A cluster's size may change."""
        return max(1, sum(self.dask_client.nthreads().values())) if self.dask_client else self.workers

    def map(self, calls: Iterator[Any], *, compiled: bool) -> Iterator[Any]:
        """The results of joblib's delayed calls, in order, as they arrive."""
        if self.dask_client is None:
            # Compiled runs release the GIL, so threads scale and nothing is copied.
            backend: dict[str, Any] = {"backend": "threading" if compiled else "loky", "n_jobs": self.workers}
        else:
            backend = {"backend": "dask", "client": self.dask_client, "wait_for_workers_timeout": 0}
            backend["n_jobs"] = -1
        with joblib.parallel_config(**backend):
            parallel = joblib.Parallel(return_as="generator", batch_size=1, pre_dispatch="all")
        return parallel(calls)


@contextmanager
def open_pool(executor: Executor) -> Iterator[Pool]:
    if executor.address is None:
        yield Pool(joblib.effective_n_jobs(executor.workers or -1))
        return
    with _connect(executor.address) as client:
        if not client.nthreads():
            _log.info("Waiting for a worker to join %s.", executor.address)
            client.wait_for_workers(1)
        yield Pool(0, client)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "executor=dask needs Dask. Install pvbench with its extra: pip install '.[dask]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one, or correct executor.address."
        ) from None
