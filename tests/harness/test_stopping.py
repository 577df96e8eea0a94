"""Ctrl-C and the time limit end any run. Each run here would otherwise take far longer than a test may."""

import sys
import threading

import pytest
from sweeps import SMALL, finish, started, stored, wait_for

from pvbench import OptimiserError, Problem, algorithms, run_trial
from pvbench.harness.execution import stopping

# Presses Ctrl-C once the run has made some evaluations, and shows how many it had made when it ended.
INTERRUPTED_RUN = """
import os, signal, threading, time
import pvbench
from pvbench.harness.execution import stopping

def press():
    while not (going := [search for search in list(stopping._searches) if search.remaining < 10**9 - 1000]):
        time.sleep(0.01)
    searches.extend(going)
    os.kill(os.getpid(), signal.SIGINT)

searches = []
threading.Thread(target=press, daemon=True).start()
try:
    pvbench.run_trial(pvbench.Problem(objective="current_mae"), pvbench.algorithms.DE(), budget=10**9, workers={})
except KeyboardInterrupt:
    while stopping._searches:
        time.sleep(0.01)
    print(searches[0]._state.tally["evaluations"][0])
"""
HANGS = {
    "loop": "while True: pass",
    "sleep": "import time; time.sleep(1e6)",
    "holding the GIL": "import re; re.match('(a+)+b', 'a' * 99)",
}


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_ends_a_long_compiled_run(tmp_path, workers):
    with started([sys.executable, "-c", INTERRUPTED_RUN.format(workers)], tmp_path) as process:
        done = finish(process)
    assert 1000 < int(done.stdout) < 10**9, done.stderr


def test_the_time_limit_ends_a_compiled_run():
    before = threading.active_count()
    with pytest.raises(OptimiserError, match=r"run 0 passed the time limit of 0\.2 s"):
        run_trial(Problem(), algorithms.DE(), budget=10**9, time_limit=0.2)
    wait_for(lambda: not stopping._searches and threading.active_count() <= before)


def test_a_time_limit_changes_no_result():
    limited, free = (run_trial(Problem(), algorithms.DE(), runs=3, budget=600, time_limit=s) for s in (250, None))
    assert limited.values.tolist() == free.values.tolist()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hang", "executor"),
    [("loop", "executor=serial"), ("sleep", "executor.workers=2"), ("holding the GIL", "executor.workers=1")],
)
def test_a_hung_optimiser_fails_at_the_time_limit_and_the_sweep_goes_on(run, module, hang, executor):
    own = module(f"class Hung:\n  def minimize(self, search, rng):\n    {HANGS[hang]}")
    done = run("-m", f"algorithm={own}.Hung,de", *SMALL, executor, "executor.time_limit=1")
    assert done.status == 1 and ("hangs" if "GIL" in hang else "time limit of 1 s") in done.err
    assert [trial.setup.algorithm for trial in stored()] == ["de"]
