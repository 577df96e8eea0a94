"""The MLflow UI on a store, on loopback."""

import contextlib
import logging
import os
import signal
import socket
import subprocess
import sys
import time

from pvbench.errors import InputError, whole_number
from pvbench.harness.location import Location
from pvbench.harness.tracking import QUIET_ENVIRONMENT, store_errors

_HOST, _USUAL_PORT = "127.0.0.1", 5000
_SERVER_ENVIRONMENT = {
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",  # a pool of processes for features that pvbench lacks
    "MLFLOW_MODEL_CATALOG_URI": "",  # else fetched from the internet
    "MLFLOW_LOGGING_LEVEL": "WARNING",
}
_log = logging.getLogger("pvbench")


def serve_ui(location: Location, port: int | None) -> int:
    """Serve until interrupted, and return the exit status."""
    location.require_existing()
    if location.is_server:
        _log.info("The store is on a server, which has its own UI: %s", location)
        return 0
    with contextlib.suppress(OSError), store_errors(location):  # A read-only store can still be browsed.
        location.adopt_artifacts()
    port = _free_port(port)
    options = [
        "--host",
        _HOST,
        "--port",
        str(port),
        "--workers",
        "1",
        "--uvicorn-opts",
        "--log-level warning",
    ]
    environment = QUIET_ENVIRONMENT | _SERVER_ENVIRONMENT | dict(os.environ)
    environment["MLFLOW_BACKEND_STORE_URI"] = location.uri  # not an argument: it may hold a password
    _log.info("Starting the MLflow UI on %s ...", location)
    # In a group of its own, so that the worker that MLflow starts can be stopped with it.
    command = [sys.executable, "-m", "mlflow", "server", *options]
    server = subprocess.Popen(command, env=environment, stdout=sys.stderr, start_new_session=True)
    for stop in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        signal.signal(stop, signal.default_int_handler)
    try:
        while server.poll() is None and not _is_listening(port):
            time.sleep(0.2)
        if server.poll() is None:
            _log.info("Open http://%s:%d/#/experiments and choose a study. Ctrl-C stops the UI.", _HOST, port)
        return server.wait()
    except KeyboardInterrupt:
        return 0
    finally:
        _stop(server)


def _stop(server: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        server.terminate()
    else:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGTERM)
    server.wait()


def _free_port(wanted: int | None) -> int:
    candidates = (_USUAL_PORT, 0) if wanted is None else (whole_number("--port", wanted, 1, 65535),)
    for port in candidates:
        with contextlib.suppress(OSError), socket.create_server((_HOST, port)) as probe:
            return probe.getsockname()[1]
    raise InputError(f"Port {wanted} is in use or not allowed. Choose another with --port.")


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
