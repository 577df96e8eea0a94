"""Compiling optimisers on the other cores, while this process compiles and runs the first ones.

Numba compiles on one core for each process. So helper processes work from the end of the sweep backwards, and leave
their results in Numba's cache, where this process finds them when it gets that far.
"""

import contextlib
import importlib
import logging
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence

from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.runner import warm_up
from pvbench.jit import is_compiled
from pvbench.problems.problem import Problem

_MOST_HELPERS = 7  # Each takes about 300 MB.
_LEAST_FOR_A_HELPER = 2  # optimisers; for fewer it does not repay its start
_log = logging.getLogger("pvbench")


@contextlib.contextmanager
def compiling_ahead(plans: Sequence[Plan], cores: int) -> Iterator[None]:
    """Say what must be compiled for these plans, and have it compiled during the ``with`` block."""
    kinds = dict.fromkeys(type(plan.optimiser) for plan in plans if plan.task.compiled)
    names = [f"{kind.__module__}:{kind.__name__}" for kind in kinds if not is_compiled(kind.__module__)]
    if names:
        which = "an optimiser" if len(names) == 1 else f"{len(names)} optimisers"
        _log.info("Compiling %s for this machine. That takes a few seconds for each, and happens only once.", which)
    count = min(cores - 1, _MOST_HELPERS, len(names) // _LEAST_FOR_A_HELPER)
    # In sessions of their own, so that Ctrl-C reaches only this process.
    helpers = [
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(os.getpid()), *names[:0:-1][first::count]],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        for first in range(count)
    ]
    try:
        yield
    finally:
        for helper in helpers:
            helper.kill()
            helper.wait()


def _help(parent: int, names: Sequence[str]) -> None:
    """Compiled optimisers serve every problem, so any one will do."""
    problem = Problem()
    for module, _, name in (each.partition(":") for each in names):
        kind = getattr(importlib.import_module(module), name)
        if os.name == "posix" and os.getppid() != parent:
            return
        if not is_compiled(module):
            warm_up(kind(), problem)


if __name__ == "__main__":
    _help(int(sys.argv[1]), sys.argv[2:])
