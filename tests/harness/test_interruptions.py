"""Whatever stops a sweep, no partial trial is read, and the same command finishes it."""

import contextlib
import os
import runpy
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pytest
from sweeps import (
    GATED,
    PVBENCH,
    SMALL,
    assert_same,
    finish,
    has_ended,
    live_runs,
    started,
    stored,
    wait_for,
    waiting_worker,
)

from pvbench import InputError, Problem
from pvbench.harness.execution.executors import Executor
from pvbench.harness.execution.plan import Plan
from pvbench.harness.sweeper import Sweeper

SWEEP = ("run", "-m", "algorithm=de,pso", *SMALL)

pytestmark = pytest.mark.slow


def sabotaged(tmp_path, sent, stride):
    """The folders of attempts at the sweep that were cut short, and the trials of an unbroken one."""
    saboteur = Path(__file__).with_name("saboteur.py")
    with started([sys.executable, saboteur, sent, str(stride), "template", *SWEEP], tmp_path) as process:
        done = finish(process)
    *cut_short, unbroken = sorted(tmp_path.glob("attempt-*"))
    assert (unbroken / "status").read_text() == "0", done.stderr
    return cut_short, stored(unbroken)


def readable(folder):
    try:
        return stored(folder)
    except InputError as error:
        assert any(cause in str(error) for cause in ("no store", "Unknown study", "no finished trial"))
        return []


def assert_resumes(cli, folder, expected):
    with contextlib.chdir(folder):
        assert cli(*SWEEP).status == 0
    assert_same(stored(folder), expected)
    assert live_runs(folder) == ["FINISHED", "FINISHED"]


@pytest.mark.parametrize(("sent", "stride", "status"), [("SIGKILL", 1, "-9"), ("SIGINT", 7, "130")])
def test_a_signal_at_any_moment_of_writing(cli, tmp_path, empty_database, sent, stride, status):
    (template := tmp_path / "template").mkdir()
    shutil.copy(empty_database, template)
    with contextlib.chdir(template):  # The sweep has one trial to lengthen, and one to add.
        cli("run", *SMALL, "runs=2")
    cut_short, expected = sabotaged(tmp_path, sent, stride)

    seen = set()
    for folder in cut_short:
        assert (folder / "status").read_text() == status
        assert "Traceback" not in (folder / "messages").read_text()
        seen.add(tuple(len(trial.runs) for trial in readable(folder)))
        assert_resumes(cli, folder, expected)
    assert {(2,), (3,)} <= seen <= {(2,), (3,), (3, 3)}


def test_a_kill_while_the_store_is_created(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "/dev/null")  # Without a cache, MLflow's migrations run.
    (tmp_path / "template").mkdir()
    cut_short, expected = sabotaged(tmp_path, "SIGKILL", 120)
    assert sum(not (folder / "mlflow.db").exists() for folder in cut_short) >= 2
    for folder in cut_short:
        assert len(readable(folder)) < 2
        assert_resumes(cli, folder, expected)
        assert not list(folder.glob("mlartifacts/.new*"))


@pytest.fixture
def gated(run, module, tmp_path):
    """A sweep whose second trial waits in a worker process until the file `gate` is removed."""
    (gate := tmp_path / "gate").touch()
    own = (f"algorithm={module(GATED)}.Gated", f"algorithm.gate=nowhere,'{gate}'")
    return ("-m", *own, *SMALL, "executor.workers=2")


@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_stopped_sweep_leaves_no_worker_and_resumes(run, gated, tmp_path, how):
    with started([*PVBENCH, "run", *gated], tmp_path) as process:
        worker = psutil.Process(waiting_worker(tmp_path))
        wait_for(lambda: live_runs() == ["FINISHED"])
        if how == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.kill()
        done = finish(process)  # The pipes close only when the workers have gone too.
        wait_for(lambda: has_ended(worker))
    if how == "ctrl-c":
        assert done.returncode == 130
        assert "run the same command to continue" in done.stderr
        assert "Traceback" not in done.stderr and "Warning" not in done.stderr

    (tmp_path / "gate").unlink()
    assert "1 stored, 1 skipped" in run(*gated).err
    run(*gated, "study=unbroken")
    assert_same(stored(), stored(study="unbroken"))


def test_ctrl_c_between_two_results_stops_the_workers(module, tmp_path):
    (gate := tmp_path / "gate").touch()
    optimiser = runpy.run_path(str(tmp_path / f"{module(GATED)}.py"))["Gated"]
    plans = [Plan(Problem("rtc_france"), optimiser(path), 3, 600, 0, False) for path in ("nowhere", str(gate))]
    with contextlib.suppress(KeyboardInterrupt), Sweeper(Executor(workers=2)).results(plans) as results:
        assert len(next(results).require().runs) == 3
        worker = psutil.Process(waiting_worker(tmp_path))
        raise KeyboardInterrupt
    try:
        wait_for(lambda: has_ended(worker))
    finally:
        gate.unlink()


def test_the_runs_of_a_killed_worker_are_done_again(run, gated, tmp_path):
    with started([*PVBENCH, "run", *gated], tmp_path) as process:
        os.kill(waiting_worker(tmp_path), signal.SIGKILL)
        (tmp_path / "gate").unlink()
        done = finish(process)
    assert done.returncode == 0, done.stderr
    assert "A worker process died" in done.stderr and "6/6 runs" in done.stderr
    run(*gated, "study=unbroken")
    assert_same(stored(), stored(study="unbroken"))


def test_an_optimiser_that_crashes_its_process_fails_alone(run, module):
    crash = module("import os\nclass Crash:\n    def minimize(self, search, rng):\n        os._exit(3)\n")
    done = run("-m", f"algorithm={crash}.Crash,quasi_newton", *SMALL, "executor.workers=2")
    assert done.status == 1
    assert "Failed, and not stored: Crash" in done.err and "worker process died" in done.err
    assert [trial.setup.algorithm for trial in stored()] == ["quasi_newton"]


@pytest.mark.parametrize("store", ["new", "existing"])
def test_a_full_disk(cli, tmp_path, empty_database, store):
    """A limit on the size of files stands in for it: writes fail partway, in the same calls."""
    (full := tmp_path / "full").mkdir()
    if store == "existing":
        shutil.copy(empty_database, full)
    limit = empty_database.stat().st_size // (1 if store == "existing" else 2)
    code = (
        f"import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit}));"
        f"from pvbench.cli.main import main; sys.exit(main({SWEEP}))"
    )
    with started([sys.executable, "-c", code], full) as process:
        done = finish(process)
    assert done.returncode == 1
    assert "disk space" in done.stderr and "Traceback" not in done.stderr
    assert len(readable(full)) < 2

    shutil.copy(empty_database, tmp_path)
    cli(*SWEEP)
    assert_resumes(cli, full, stored())
