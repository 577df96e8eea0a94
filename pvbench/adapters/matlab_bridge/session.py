"""A process of Octave or MATLAB that runs one program again and again, and asks pvbench for every cost.

All messages are doubles, through two pipes. To start a run: the seed, N, T, the budget, whether the limits are
columns, the dimension, and the limits. For a cost: the rows and the size of x, whether its errors are wanted,
and then x. It is answered by the cost, for a population by 0 and the costs, or by the number of errors of a point and
the errors; NaN instead ends the run. At the end: −1, the length of an error's report, the CPU seconds, and the report's
characters.
"""

import atexit
import contextlib
import math
import os
import select
import struct
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pvbench.adapters.matlab_bridge.engine import Engine
from pvbench.adapters.matlab_bridge.program import Program
from pvbench.adapters.matlab_bridge.workspace import PROGRAM, SUPPORT, describe_failure, write_workspace
from pvbench.adapters.signature import Call
from pvbench.arrays import Floats
from pvbench.errors import ProgramError

# From points in rows to their costs, or to rows of errors if those are wanted; or to None when the run must end.
Costs = Callable[[Floats, bool], Floats | None]

_HEADER = struct.Struct("3d")
_END_OF_RUN, _POPULATION = struct.pack("d", math.nan), struct.pack("d", 0)
_POLL_MS = 200  # Python sees a time limit only between two calls.
# A program that catches errors goes on asking after the end. After so many requests its process is ended instead.
_MOST_LATE_REQUESTS = 100
# It ends the engine and removes its folder when its input closes, which even a killed Python process does.
_WATCHDOG = 'read line; kill -9 "-$1"; rm -rf "$2"'
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class Request(NamedTuple):
    seed: int
    population: int
    iterations: int
    budget: int
    columns: bool


class Session:
    """
    Attributes:
        is_idle: whether it waits for a request. After an interruption or a crash it does not.
    """

    def __init__(self, engine: Engine, program: Program, call: Call) -> None:
        self._engine, self._program, self._folder = engine, program, Path(tempfile.mkdtemp(prefix="pvbench-")).resolve()
        write_workspace(self._folder, program, call)
        (their_input, self._output), (self._input, their_output) = os.pipe(), os.pipe()
        serve = f"pvbench_serve('/dev/fd/{their_input}', '/dev/fd/{their_output}')"
        statement = f"addpath(fullfile(fileparts(pwd), '{SUPPORT}')); {serve}"
        with (self._folder / "errors").open("wb") as errors:
            # In sessions of their own, so that Ctrl-C reaches only Python.
            self._process = subprocess.Popen(
                engine.command(statement),
                cwd=self._folder / PROGRAM,
                env=os.environ | _ONE_THREAD,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                pass_fds=(their_input, their_output),
                start_new_session=True,
            )
        watchdog = ["/bin/sh", "-c", _WATCHDOG, "pvbench", str(self._process.pid), str(self._folder)]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self._watchdog = subprocess.Popen(watchdog, stdin=subprocess.PIPE, **quiet, start_new_session=True)  # type: ignore[call-overload]
        os.close(their_input)
        os.close(their_output)
        self._poll, self._received, self.is_idle = select.poll(), b"", True
        self._poll.register(self._input, select.POLLIN)

    def run(self, request: Request, lower: Floats, upper: Floats, costs: Costs) -> float:
        """Run the program once, and return its CPU time in s.

        Raises:
            ProgramError: with the user's file and line.
        """
        dimension, late_requests, mistake = lower.size, 0, ""
        self.is_idle = False
        self._send(np.r_[request, dimension, lower, upper].astype(float).tobytes())
        while late_requests < _MOST_LATE_REQUESTS:
            first, second, third = _HEADER.unpack(self._receive(_HEADER.size))
            if first < 0:
                self._finish(int(second), mistake, has_ended=late_requests > 0)
                return float(third)
            rows, size, wants_errors = int(first), int(second), bool(third)
            x, values = np.frombuffer(self._receive(8 * size)), None
            if size != dimension and not (rows and dimension in (rows, size // rows)):
                mistake = mistake or f"fobj takes a point of {dimension} numbers, but was given {size}."
            elif not late_requests:  # MATLAB lists a matrix column by column.
                is_in_rows = size != dimension and size // rows == dimension
                values = costs(x.reshape(dimension, -1).T if is_in_rows else x.reshape(-1, dimension), wants_errors)
            late_requests += values is None
            self._send(_END_OF_RUN if values is None else _reply(values))
        if mistake:
            raise ProgramError(mistake)
        return 0.0

    def close(self) -> None:
        self._watchdog.communicate()
        self._process.wait()
        os.close(self._input)
        os.close(self._output)

    def _finish(self, length: int, mistake: str, *, has_ended: bool) -> None:
        characters = np.frombuffer(self._receive(8 * length))
        self.is_idle = True
        codes = list(map(int, characters))  # Octave's characters are bytes, and MATLAB's are not.
        report = bytes(codes).decode(errors="replace") if self._engine.is_octave else "".join(map(chr, codes))
        if mistake or (report and not has_ended):
            raise ProgramError(describe_failure(report, self._program, self._folder / PROGRAM, mistake))

    def _send(self, message: bytes) -> None:
        try:
            while message:
                message = message[os.write(self._output, message) :]
        except BrokenPipeError:
            raise self._crash() from None

    def _receive(self, size: int) -> bytes:
        while len(self._received) < size:
            if self._poll.poll(_POLL_MS):
                if not (more := os.read(self._input, 65536)):
                    raise self._crash()
                self._received += more
        message, self._received = self._received[:size], self._received[size:]
        return message

    def _crash(self) -> ProgramError:
        lines = (self._folder / "errors").read_text(errors="replace").splitlines()
        said = [line for line in lines if line.strip() and "execution_exception" not in line][-3:]
        ended = f"{self._engine.version} ended while it ran {self._program.path.name}."
        cause = f"{ended} The program may call exit or fclose('all')."
        return ProgramError("\n  ".join([cause, *said]))


def _reply(values: Floats) -> bytes:
    if values.ndim == 2:
        return struct.pack("d", values.shape[1]) + values.tobytes()
    return values.tobytes() if values.size == 1 else _POPULATION + values.tobytes()


_idle: list[tuple[object, Session]] = []


@contextlib.contextmanager
def session_for(engine: Engine, program: Program, call: Call) -> Iterator[Session]:
    """The process of the last run, if that was of the same program. Starting one takes longer than many runs."""
    key, session = (engine, program, call), None
    while _idle and session is None:
        its_key, session = _idle.pop()
        if its_key != key:
            session.close()
            session = None
    session = session or Session(engine, program, call)
    try:
        yield session
    finally:
        if session.is_idle:
            _idle.append((key, session))
        else:
            session.close()


@atexit.register
def close_idle_sessions() -> None:
    while _idle:
        _idle.pop()[1].close()
