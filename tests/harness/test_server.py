"""A real MLflow server on loopback as the store."""

import signal
import subprocess
import sys

import pytest
from sweeps import SMALL, assert_same, free_port, is_listening, live_runs, started, stored, wait_for

from pvbench import load_study
from pvbench.harness.store.tracking import QUIET_ENVIRONMENT


@pytest.mark.slow
def test_a_sweep_resumes_and_reports_through_a_server(run, cli, module, tmp_path, tmp_path_factory, monkeypatch):
    sweep = ("-m", "algorithm=de,pso", *SMALL)
    run(*sweep, "runs=4")
    expected, folder, port = stored(), tmp_path_factory.mktemp("server"), free_port()
    (tmp_path / "mlflow.db").rename(folder / "mlflow.db")
    (tmp_path / "mlartifacts").rename(folder / "local")

    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", "sqlite:///mlflow.db"]
    command += ["--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
    offline = QUIET_ENVIRONMENT | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}
    with started(command, folder, log=subprocess.DEVNULL, **offline) as server:
        wait_for(lambda: is_listening(port))
        monkeypatch.setenv("MLFLOW_TRACKING_URI", address)
        assert "2 stored" in run(*sweep, "study=team").err
        assert "2 skipped" in run(*sweep, "study=team").err
        assert "Reused 6 runs" in run(*sweep, "study=team", "runs=4").err
        assert_same(load_study("team"), expected)
        assert not list(tmp_path.iterdir())

        for _ in range(2):
            assert cli("report", "team", "--figures", 0).status == 0
        assert live_runs(folder) == ["FINISHED"] * 5  # two from before, two trials and the statistics
        assert f"Study team: {address}/#/experiments/" in cli("ui").err

        monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
        vandal = module(f"""
import os

class Vandal:
    def minimize(self, search, rng):
        os.killpg({server.pid}, {int(signal.SIGKILL)})
        search.evaluate((search.lower + search.upper) / 2)
""")
        lost = run(f"algorithm={vandal}.Vandal", "runs=1", "study=team", "executor=serial")
    assert lost.status == 1 and f"Cannot use the store at {address}" in lost.err
