"""A Dask cluster as a joblib backend. Only this module needs the extra ``dask``."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from distributed import Client, KilledWorker
from joblib._dask import DaskDistributedBackend

from pvbench.errors import InputError

_CONNECT_TIMEOUT_S = 5
_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class Cluster:
    client: Any

    def size(self) -> int:
        if self.client.status != "running":
            raise _lost_scheduler()
        return max(1, sum(self.client.nthreads().values()))

    def backend(self) -> Any:
        return _Backend(client=self.client)


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}). Start one, or correct executor.address."
        ) from None
    dask_logs = [logging.getLogger(name) for name in ("distributed.client", "tornado.application", "asyncio")]
    for log in dask_logs:
        log.addFilter(_has_no_traceback)
    try:
        with client:
            if not client.nthreads():
                _log.info("No worker has joined %s yet. The runs wait for one.", address)
            yield Cluster(client)
    finally:
        for log in dask_logs:
            log.removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """Dask logs several when it loses the scheduler, which gets a message of its own here."""
    return not record.exc_info


class _Backend(DaskDistributedBackend):
    """joblib's own runs everything here if the cluster has one thread, and hangs if Dask gives up on a call."""

    def effective_n_jobs(self, n_jobs: int) -> int:
        return max(2, Cluster(self.client).size())

    def submit(self, func: Any, callback: Callable[[Any], None]) -> Any:
        def report_error(future: Future[Any]) -> None:
            if error := future.exception():
                callback(error)

        future = super().submit(func, callback)
        future.add_done_callback(report_error)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        if isinstance(out, KilledWorker):
            raise BrokenExecutor
        if isinstance(out, CancelledError):
            raise _lost_scheduler()
        if isinstance(out, BaseException):
            cause = str(out).strip().partition("\n")[0]
            raise ChildProcessError(
                f"The cluster cannot do the runs ({type(out).__name__}: {cause}). "
                "Install the same pvbench for the scheduler and for every worker."
            )
        return super().retrieve_result_callback(out)

    def abort_everything(self, ensure_ready: bool = True) -> None:
        super().abort_everything(ensure_ready)
        for future in list(self._results):  # Otherwise the cluster would go on with them.
            future.release()


def _lost_scheduler() -> OSError:
    return ConnectionError("The Dask scheduler has gone. Finished trials are kept; the same command goes on.")
