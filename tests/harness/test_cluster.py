"""A real Dask scheduler and workers on loopback, in a folder that holds nothing of the user's."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client
from sweeps import (
    GATED,
    PATIENCE_S,
    PVBENCH,
    SMALL,
    assert_same,
    finish,
    free_port,
    live_runs,
    pvbench,
    started,
    stored,
    wait_for,
    waiting_worker,
)

from pvbench import Problem, run_trial
from pvbench.algorithms import DE

DASK = (sys.executable, "-m", "dask")
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

pytestmark = pytest.mark.slow


class Cluster:
    def __init__(self, stack, folder):
        self._stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(file.exists)
        self.client = stack.enter_context(Client(scheduler_file=str(file), set_as_default=False, timeout=120))
        self.address = self.client.scheduler.address
        self.overrides = ("executor=dask", f"executor.address={self.address}")

    def add_workers(self, *threads, options=("--no-nanny",)):
        expected = len(self.client.nthreads()) + len(threads)
        for count in threads:
            self._start("worker", self.address, "--nthreads", str(count), *options)
        wait_for(lambda: len(self.client.nthreads()) == expected)

    def _start(self, role, *options):
        command = [*DASK, role, *options, *LOOPBACK]
        # Dask gives up on a run at the second worker that dies of it, not the fourth.
        patience = {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1"}
        return self._stack.enter_context(started(command, self.folder, log=subprocess.DEVNULL, **patience))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        cluster = Cluster(stack, tmp_path_factory.mktemp("cluster"))
        cluster.add_workers(2, 2)
        yield cluster


@pytest.fixture
def bare_cluster(tmp_path_factory):
    """One with no worker yet, for a test that breaks it."""
    with contextlib.ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory.mktemp("cluster"))


@pytest.fixture
def gated(run, module, tmp_path):
    (gate := tmp_path / "gate").touch()
    return ("-m", f"algorithm={module(GATED)}.Gated", f"algorithm.gate=nowhere,'{gate}'", *SMALL)


def test_results_equal_the_local_ones(run, cluster):
    sweep = ("-m", "algorithm=de,quasi_newton,lshade", "dataset=rtc_france,pwp201", *SMALL)
    done = run(*sweep, *cluster.overrides)
    assert done.status == 0, done.err
    run(*sweep, "study=local")
    assert_same(stored(), stored(study="local"))
    assert_same([run_trial(Problem(), DE(), runs=3, budget=600, address=cluster.address)], stored()[:1])
    assert [path.name for path in cluster.folder.iterdir()] == ["scheduler.json"]


def test_a_users_optimiser_and_its_edits_reach_the_workers(run, cluster, tmp_path):
    Path("mine.py").write_text("""
import time
import numpy as np

class Mine:
    def minimize(self, search, rng):
        import sibling
        for _ in range(sibling.ROUNDS):
            time.sleep(0.002)  # Another thread would now take its turn with the global generator.
            search.evaluate(np.random.uniform(search.lower, search.upper))
""")
    sweep = ("run", "algorithm=mine.Mine", "runs=8")
    for rounds in (10, 20):
        Path("sibling.py").write_text(f"ROUNDS = {rounds}\n")
        assert pvbench(tmp_path, *sweep, *cluster.overrides).returncode == 0
    pvbench(tmp_path, *sweep, "study=local", "executor=serial")
    assert [set(trial.runs["evaluations"]) for trial in stored()] == [{10}, {20}]
    assert_same(stored()[1:], stored(study="local"))


def test_an_error_on_a_worker_points_at_the_users_line(run, cluster, module):
    bad = module("class Bad:\n    def minimize(self, search, rng):\n        return 1 / 0\n")
    done = run("-m", f"algorithm={bad}.Bad,de", *SMALL, *cluster.overrides)
    assert done.status == 1 and "line 3, in minimize\n    return 1 / 0" in done.err
    assert len(stored()) == 1


def test_trials_overlap(run, cluster, module, tmp_path):
    """The first trial's only run can end only after the second trial's has begun."""
    relay = module(f"""
import pathlib, time

class Relay:
    def __init__(self, leg):
        self.leg = leg

    def minimize(self, search, rng):
        baton, deadline = pathlib.Path({str(tmp_path / "baton")!r}), time.monotonic() + 200
        if self.leg == 2:
            baton.touch()
        while not baton.exists():
            assert time.monotonic() < deadline
            time.sleep(0.05)
        search.evaluate((search.lower + search.upper) / 2)
""")
    assert run("-m", f"algorithm={relay}.Relay", "algorithm.leg=1,2", "runs=1", *cluster.overrides).status == 0


def test_a_worker_killed_midway(run, gated, bare_cluster, tmp_path):
    bare_cluster.add_workers(1, 1)
    with started([*PVBENCH, "run", *gated, *bare_cluster.overrides], tmp_path) as process:
        os.kill(waiting_worker(tmp_path), signal.SIGKILL)
        (tmp_path / "gate").unlink()
        done = finish(process)
    assert done.returncode == 0, done.stderr
    run(*gated, "study=local")
    assert_same(stored(), stored(study="local"))


def test_a_sweep_waits_for_one_thread_and_stops_if_the_scheduler_dies(run, gated, bare_cluster, tmp_path):
    with started([*PVBENCH, "run", *gated, "runs=3", *bare_cluster.overrides], tmp_path) as process:
        assert "No worker has joined" in process.stderr.readline()
        bare_cluster.add_workers(1)
        assert waiting_worker(tmp_path) != process.pid
        bare_cluster.scheduler.kill()
        done = finish(process)
    assert done.returncode == 1
    assert "scheduler has gone" in done.stderr and "Traceback" not in done.stderr
    (tmp_path / "gate").unlink()
    assert run(*gated).status == 0 and live_runs() == ["FINISHED"] * 2


def test_an_optimiser_that_crashes_workers_fails_alone(run, bare_cluster, module):
    bare_cluster.add_workers(1, options=("--nanny",))
    crash = module("import os\nclass Crash:\n    def minimize(self, search, rng):\n        os._exit(3)\n")
    done = run("-m", f"algorithm={crash}.Crash,de", *SMALL, "runs=1", *bare_cluster.overrides)
    assert done.status == 1 and "worker process died" in done.err
    assert [trial.setup.algorithm for trial in stored()] == ["de"]


def test_an_unreachable_scheduler_stores_nothing(cli, tmp_path):
    done = cli("run", "executor=dask", f"executor.address=tcp://127.0.0.1:{free_port()}")
    assert done.status == 2 and "No Dask scheduler answers" in done.err
    assert not list(tmp_path.iterdir())


def test_ctrl_c_frees_the_worker_of_a_hung_optimiser(run, gated, bare_cluster, tmp_path):
    bare_cluster.add_workers(1)
    with started([*PVBENCH, "run", *gated, *bare_cluster.overrides], tmp_path) as process:
        worker = waiting_worker(tmp_path)
        process.send_signal(signal.SIGINT)
        done = finish(process)
    assert done.returncode == 130 and "Traceback" not in done.stderr
    assert bare_cluster.client.submit(os.getpid).result(timeout=PATIENCE_S) == worker

    done = run(*gated, *bare_cluster.overrides, "executor.time_limit=1")
    assert done.status == 1 and "run 2 passed the time limit" in done.err


def test_a_users_model_and_objective_reach_the_workers(run, cluster, module):
    own = module("""
from scipy.special import erf

def line(voltage, current, thermal_voltage, photocurrent, resistance_shunt):
    return photocurrent - voltage / resistance_shunt - current

def spread(measured, fitted):
    return erf(measured - fitted).std()
""")
    sweep = ("-m", f"model={own}.line", f"objective=current_rmse,{own}.spread", *SMALL)
    assert run(*sweep, *cluster.overrides).status == 0
    run(*sweep, "study=local", "executor=serial")
    assert_same(stored(), stored(study="local"))


def test_the_tracks_work_on_a_cluster(run, cluster):
    sweep = (
        "-m",
        "algorithm=levenberg_marquardt,variable_projection",
        *SMALL,
        "stop_gap=1e-4",
        "seed_per_problem=true",
    )
    assert run(*sweep, *cluster.overrides).status == 0
    run(*sweep, "study=local")
    assert_same(stored(), stored(study="local"))
    assert [trial.track for trial in stored()] == ["errors", "model"]
