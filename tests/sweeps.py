"""What the tests of sweeps share: real processes, and ways to look into a store."""

import contextlib
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil

from pvbench import load_study

SMALL = ("runs=3", "budget=600")
PVBENCH = (sys.executable, "-P", "-m", "pvbench")
PATIENCE_S = 300  # Only so that a hang ends. A cold cache on a busy machine must fit in it.

# It waits at run 2 while the file named by `gate` exists, and says so in a file named after its process.
GATED = """
import os, pathlib, time

class Gated:
    def __init__(self, gate):
        self.gate = gate

    def minimize(self, search, rng):
        gate = pathlib.Path(self.gate)
        while rng.bit_generator.seed_seq.spawn_key == (2,) and gate.exists():
            gate.with_name(f"waiting-{os.getpid()}").touch()
            time.sleep(0.05)
        search.evaluate(rng.uniform(search.lower, search.upper, (search.budget, search.dimension)))
"""


def environment(**added):
    """As a user's: MLflow behaves differently where it sees that it is being tested."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("MLFLOW_", "_MLFLOW_", "PYTEST_"))
    }
    return kept | {"COLUMNS": "200"} | added


@contextlib.contextmanager
def started(command, folder, *, log=subprocess.PIPE, **variables):
    """A process in a group of its own, which is gone when the block ends."""
    options = {"stdout": log, "stderr": log, "text": True, "start_new_session": True}
    with subprocess.Popen(command, cwd=folder, env=environment(**variables), **options) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def finish(process):
    out, err = process.communicate(timeout=PATIENCE_S)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def pvbench(folder, *words, **variables):
    with started([*PVBENCH, *words], folder, **variables) as process:
        return finish(process)


def python(folder, code, **variables):
    """What the code prints in a fresh interpreter."""
    with started([sys.executable, "-c", code], folder, **variables) as process:
        done = finish(process)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


def waiting_worker(folder):
    """The id of the process in which `Gated` waits."""
    return int(wait_for(lambda: list(folder.glob("waiting-*")))[0].name.removeprefix("waiting-"))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def sql(statement, folder="."):
    with contextlib.closing(sqlite3.connect(Path(folder, "mlflow.db"), timeout=60)) as database, database:
        return database.execute(statement).fetchall()


def live_runs(folder="."):
    """The status of each MLflow run that is not deleted."""
    return [status for (status,) in sql("SELECT status FROM runs WHERE lifecycle_stage = 'active'", folder)]


def stored(folder=".", study="default"):
    return load_study(study, Path(folder, "mlflow.db"))


def assert_same(trials, expected):
    """Equal to the last bit, but for the time taken."""
    assert [trial.setup for trial in trials] == [trial.setup for trial in expected]
    for trial, other in zip(trials, expected, strict=True):
        assert_same_tables(trial, other)


def assert_same_tables(trial, other):
    for name in ("runs", "traces", "points", "curve", "notes"):
        ours, theirs = (getattr(each, name).drop(columns="seconds", errors="ignore") for each in (trial, other))
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)
