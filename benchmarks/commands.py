"""Measures a pvbench command as a user meets it: in a new process, from start to exit."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # peak resident memory, of the command and its workers together


def measure(folder, *words, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "MLFLOW_TRACKING_URI"}
    command = [sys.executable, "-m", "pvbench", *words]
    with tempfile.TemporaryFile("w+") as log:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment | variables, stdout=log, stderr=log)
        samples = [0]
        threading.Thread(target=_watch_memory, args=(psutil.Process(process.pid), samples), daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            log.seek(0)
            sys.exit(f"pvbench {' '.join(words)} failed:\n{log.read()}")
    bytes_a_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, usage.ru_utime + usage.ru_stime, max(usage.ru_maxrss * bytes_a_unit, *samples) / 1e6)


def _watch_memory(process, samples):
    while process.is_running():
        time.sleep(0.5)
        with contextlib.suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            samples.append(sum(each.memory_info().rss for each in family))


def measure_afresh(*words, **variables):
    """In an empty folder, so that creating the store counts too."""
    with tempfile.TemporaryDirectory() as folder:
        return measure(folder, *words, **variables)
