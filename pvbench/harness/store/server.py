"""The MLflow UI on a store, on loopback."""

import contextlib
import logging
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from typing import IO

from pvbench.errors import InputError, whole_number
from pvbench.harness.store import display
from pvbench.harness.store.location import Location
from pvbench.harness.store.study import studies
from pvbench.harness.store.tracking import QUIET_ENVIRONMENT, connect, using
from pvbench.input_names import Placeholder, argument, by_caller

_HOST, _USUAL_PORT = "127.0.0.1", 5000
_SERVER_ENVIRONMENT = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # a pool of processes for features that pvbench lacks
    "MLFLOW_MODEL_CATALOG_URI": "",  # else fetched from the internet
    "MLFLOW_ENABLE_AI_GATEWAY": "false",
}
_STOP_TIMEOUT_S = 5
_log = logging.getLogger("pvbench")


def serve_ui(location: Location, port: int | None) -> int:
    """Serve until interrupted, and return the exit status."""
    location.require_existing()
    if location.is_server:
        _log.info("The store is on a server, which has its own UI.\n%s", _links(location, str(location)))
        return 0
    port = _free_port(port)
    _log.info("Starting the MLflow UI on %s ...", location)
    links = _links(location, f"http://{_HOST}:{port}")
    with contextlib.suppress(OSError), using(location):  # A read-only store can still be browsed.
        location.adopt_artifacts()
    for stop in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        signal.signal(stop, signal.default_int_handler)
    with tempfile.TemporaryFile() as log:  # MLflow's chatter matters only if it fails.
        server = _start(location, port, log)
        try:
            is_announced = False
            while server.poll() is None:  # A blocking wait would miss a signal that reaches another thread.
                if not is_announced and _is_listening(port):
                    _log.info("%s\nCtrl-C stops the UI.", links)
                    is_announced = True
                time.sleep(0.2)
        except KeyboardInterrupt:
            return 0
        finally:
            _stop(server)
        log.seek(0)
        last_lines = log.read().decode(errors="replace").splitlines()[-5:]
    raise ChildProcessError("\n  ".join(["The MLflow UI stopped by itself. Its last lines:", *last_lines]))


def _links(location: Location, address: str) -> str:
    client = connect(location, create=False)
    with using(location):
        found = studies(client)
    lines = [f"Study {name}: {display.link(address, study_id)}" for name, study_id in found.items()]
    return "\n".join(lines) or f"There is no study yet: {address}"


def _start(location: Location, port: int, log: IO[bytes]) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-m", "mlflow", "server", "--host", _HOST, "--port", str(port)]
    command += ["--workers", "1", "--no-serve-artifacts", "--uvicorn-opts", "--no-access-log"]
    environment = QUIET_ENVIRONMENT | _SERVER_ENVIRONMENT | dict(os.environ)
    environment["PYTHONSAFEPATH"] = "1"  # Otherwise Python would import from the store's folder.
    # Not an argument, because it may hold a password.
    environment["MLFLOW_BACKEND_STORE_URI"] = location.uri
    # In a group of its own, so that the worker that MLflow starts can be stopped with it.
    return subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True)


def _stop(server: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        server.terminate()
    else:
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired, KeyboardInterrupt):
            os.killpg(server.pid, signal.SIGTERM)
            server.wait(_STOP_TIMEOUT_S)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL)
    server.wait()


def _free_port(wanted: int | None) -> int:
    name = by_caller(python="port", flags="--port")
    candidates = (_USUAL_PORT, 0) if wanted is None else (whole_number(name, wanted, 1, 65535),)
    for port in candidates:
        with contextlib.suppress(OSError), socket.create_server((_HOST, port)) as probe:
            return probe.getsockname()[1]
    raise InputError(
        f"Port {wanted} is in use or not allowed. Choose another with {argument('port', Placeholder('N'))}."
    )


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
