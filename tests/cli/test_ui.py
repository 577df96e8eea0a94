import contextlib
import json
import re
import signal
import socket
from pathlib import Path
from urllib.request import urlopen

import psutil
import pytest
from sweeps import PVBENCH, SMALL, finish, free_port, is_listening, sql, started


@pytest.mark.slow
def test_the_ui_serves_a_moved_store_on_loopback_and_stops_cleanly(cli, tmp_path):
    Path("old").mkdir()
    with contextlib.chdir("old"):
        cli("run", *SMALL, "study=first")
    folder, port = Path("old").rename(tmp_path / "new"), free_port()
    (folder / "random.py").write_text("raise SystemExit('a file of the user, not of Python')")
    address, ((run_id,),) = f"http://127.0.0.1:{port}", sql("SELECT run_uuid FROM runs", folder)

    def get(path):
        with urlopen(address + path, timeout=120) as answer:
            return answer.read().decode()

    with started([*PVBENCH, "ui", "--port", str(port)], folder) as ui:
        line = next(line for line in ui.stderr if line.startswith("Study"))
        study, view = re.fullmatch(rf"Study first: {address}/#/experiments/(\d+)/runs\?.*Key=(\w+)\n", line).groups()
        experiment = json.loads(get(f"/api/2.0/mlflow/experiments/get?experiment_id={study}"))["experiment"]
        tags = {tag["key"]: tag["value"] for tag in experiment["tags"]}
        assert "metrics.`value_median`" in json.loads(tags[f"mlflow.sharedViewState.{view}"])["selectedColumns"]
        assert "<html" in get("/")
        assert get(f"/get-artifact?path=runs.csv&run_uuid={run_id}").startswith("seed,value,")

        family = psutil.Process(ui.pid).children(recursive=True)
        sockets = [each for member in family for each in member.net_connections()]
        assert {end.ip for each in sockets for end in (each.laddr, each.raddr) if end} == {"127.0.0.1"}
        ui.send_signal(signal.SIGINT)
        done = finish(ui)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in psutil.wait_procs(family, timeout=60)[1])
    assert not is_listening(port)
    assert sorted(path.name for path in folder.iterdir()) == ["mlartifacts", "mlflow.db", "random.py"]


def test_without_a_store_it_says_how_to_make_one(cli, tmp_path):
    done = cli("ui")
    assert done.status == 2 and "pvbench run" in done.err and not list(tmp_path.iterdir())


def test_a_port_in_use_is_refused(cli):
    Path("mlflow.db").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("ui", "--port", taken.getsockname()[1])
    assert done.status == 2 and "in use" in done.err
