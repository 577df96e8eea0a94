"""The time that a run spends searching."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from numba.core import event

# The thread's CPU time does not depend on what else is running. Windows counts it too coarsely.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


def seconds_of(work: Callable[[], object], *, may_compile: bool) -> float:
    """Do the work, and return its time in s without the time that Numba spent compiling for it."""
    compilation, started = _Compilation(), _clock()
    if may_compile:
        with event.install_listener("numba:compiler_lock", compilation):
            work()
    else:
        work()
    return _clock() - started - compilation.seconds


class _Compilation(event.Listener):
    """Adds up the time in which this thread holds Numba's compiler lock, which it may take again and again."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._thread, self._depth = threading.get_ident(), 0

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self.seconds -= _clock() if self._depth == 0 else 0.0
            self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            self.seconds += _clock() if self._depth == 0 else 0.0
