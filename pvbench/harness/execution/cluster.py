"""A Dask cluster as a pool of workers. Only this module needs the extra ``dask``."""

import logging
import queue
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from distributed import Client, KilledWorker, as_completed

from pvbench.errors import InputError
from pvbench.harness.execution.stopping import cancel

_CONNECT_TIMEOUT_S = 5
_CANCEL_TIMEOUT_S = 1
_POLL_S = 1
_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class Cluster:
    client: Any

    def size(self) -> int:
        self._require_scheduler()
        return max(1, sum(self.client.nthreads().values()))

    def map(self, function: Callable[..., Any], calls: Sequence[tuple[Any, ...]]) -> Generator[Any, None, None]:
        """The function's result for each tuple of arguments, in order. Closing it cancels the rest."""
        self._require_scheduler()
        # Earlier calls have priority, so that trials finish, and are stored, one after another.
        futures = [
            self.client.submit(function, *arguments, pure=False, priority=-place)
            for place, arguments in enumerate(calls)
        ]
        arrivals, arrived = as_completed(futures, with_results=True, raise_errors=False, loop=self.client.loop), {}
        try:
            for future in futures:
                while future.key not in arrived:
                    try:
                        done, result = arrivals.queue.get(timeout=_POLL_S)
                        arrived[done.key] = result
                    except queue.Empty:  # Dask would wait for ever for a result that was on its way from the scheduler.
                        self._require_scheduler()
                yield _checked(future, arrived.pop(future.key))
        finally:
            for future in futures:
                future.release()

    def cancel(self, batch: str) -> None:
        """Dask cannot take back a task that has begun, so the workers are told to end those runs."""
        if self.client.status == "running":
            with suppress(OSError, CancelledError):
                self.client.sync(self._tell_workers, batch, callback_timeout=_CANCEL_TIMEOUT_S)

    def _require_scheduler(self) -> None:
        if self.client.status != "running":
            raise _lost_scheduler()

    async def _tell_workers(self, batch: str) -> None:
        await self.client.run(cancel, batch, on_error="ignore")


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


def _checked(future: Any, result: Any) -> Any:
    if isinstance(result, CancelledError):
        raise _lost_scheduler()
    if future.status != "error":
        return result
    _, error, _ = result
    if isinstance(error, KilledWorker):
        raise BrokenExecutor
    cause = str(error).strip().partition("\n")[0]
    raise ChildProcessError(
        f"The cluster cannot do the runs ({type(error).__name__}: {cause}). "
        "Install the same pvbench for the scheduler and for every worker."
    )


def _lost_scheduler() -> OSError:
    return ConnectionError("The Dask scheduler has gone. Finished trials are kept; run the same command to continue.")
