"""Ending a run from outside: when its sweep is cancelled, or when it passes its time limit.

Taking away the budget ends any optimiser that still evaluates points. One that hangs does not notice, so it
runs in a thread of its own wherever nothing else could stop it, and that thread can be left behind.
"""

import ctypes
import faulthandler
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import TypeVar

from pvbench.problems.search import BudgetSpent, Search, end_search

Result = TypeVar("Result")

_POLL_S = 0.05
# After the time limit, a worker process ends itself if not even its other threads can run for this long.
_GRACE_S = 5.0
_cancelled: set[str] = set()
_searches: dict[Search, str] = {}  # the batch of each run in progress
_is_expendable = False


class TimeLimitPassed(Exception):
    """A run took longer than it was allowed."""


def cancel(batch: str) -> None:
    """End the runs of this batch that are in progress in this process, and start no more of them."""
    _cancelled.add(batch)
    for search, its_batch in _searches.copy().items():
        if its_batch == batch:
            end_search(search)


def declare_expendable() -> None:
    """Say that this is a worker process, which the sweep replaces if it ends."""
    global _is_expendable
    _is_expendable = True


def is_expendable() -> bool:
    return _is_expendable


def supervise(
    work: Callable[[], Result], search: Search, batch: str, time_limit: float | None, *, compiled: bool
) -> Result:
    """Do the work of one run, for at most ``time_limit`` seconds.

    Raises:
        TimeLimitPassed: if it takes longer.
        CancelledError: if its batch is cancelled.
    """
    _searches[search] = batch
    try:
        if batch in _cancelled:
            raise CancelledError
        # A signal reaches the main thread, but Dask runs Python optimisers in others.
        can_be_stopped = compiled or threading.current_thread() is threading.main_thread()
        return work() if can_be_stopped and time_limit is None else _in_own_thread(work, search, batch, time_limit)
    finally:
        del _searches[search]


def _in_own_thread(work: Callable[[], Result], search: Search, batch: str, time_limit: float | None) -> Result:
    outcome: Future[Result] = Future()

    def record() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread, started = threading.Thread(target=record, daemon=True), time.monotonic()
    if time_limit is not None and _is_expendable:  # This watchdog needs no GIL, which hung compiled code may hold.
        faulthandler.dump_traceback_later(time_limit + _GRACE_S, exit=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(_POLL_S)
            if batch in _cancelled:
                raise CancelledError
            if time_limit is not None and time.monotonic() - started > time_limit:
                raise TimeLimitPassed
        return outcome.result()
    finally:
        if _is_expendable:
            faulthandler.cancel_dump_traceback_later()
        if not outcome.done() and thread.ident:
            end_search(search)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), ctypes.py_object(BudgetSpent))
