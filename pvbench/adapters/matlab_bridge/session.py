"""A process of Octave or MATLAB that runs one program again and again, and asks pvbench for every cost.

All messages are doubles, through two pipes.

- To start a run: the seed, N, T, the budget, the form of the limits, the dimension, and the limits.
- For a cost: the rows and the size of x, whether its errors are wanted, and then x. One point is answered by its cost.
  Otherwise the answer is the number of values for each point, whether the points are columns, and the values. NaN
  instead ends the run.
- At the end: −1, the length of an error's report, the CPU seconds, and the report's characters.
"""

import atexit
import contextlib
import math
import os
import select
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from pvbench.adapters.matlab_bridge.engine import Engine
from pvbench.adapters.matlab_bridge.program import Program
from pvbench.adapters.matlab_bridge.workspace import PROGRAM, SUPPORT, TOOLBOX, describe_failure, write_workspace
from pvbench.adapters.messages import Answer, Ask, Request
from pvbench.adapters.signature import Call
from pvbench.errors import ProgramError

_HEADER = struct.Struct("3d")
_END_OF_RUN = struct.pack("d", math.nan)
_FORMS = ("rows", "columns", "scalars")
_POLL_MS = 200  # Python sees a time limit only between two calls.
# A program that catches errors goes on asking after the end. After so many requests its process is ended instead.
_MOST_LATE_REQUESTS = 100
# It ends the engine and removes its folder when its input closes, which even a killed Python process does.
_WATCHDOG = 'read line; kill -9 "-$1"; rm -rf "$2"'
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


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
        toolbox = f"addpath(fullfile(fileparts(pwd), '{TOOLBOX}'), '-end')"  # The engine's own come first.
        statement = f"addpath(fullfile(fileparts(pwd), '{SUPPORT}')); {toolbox}; {serve}"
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

    def run(self, request: Request, ask: Ask) -> float:
        """Run the program once, and return its CPU time in s.

        Raises:
            ProgramError: with the user's file and line.
        """
        late_requests, mistake = 0, ""
        self.is_idle = False
        counts = request.seed, request.population, request.iterations, request.budget, _FORMS.index(request.form)
        self._send(np.r_[counts, request.lower.size, request.lower, request.upper].astype(float).tobytes())
        while late_requests < _MOST_LATE_REQUESTS:
            rows, size, third = _HEADER.unpack(self._receive(_HEADER.size))
            if rows < 0:
                self._finish(int(size), mistake, has_ended=late_requests > 0)
                return float(third)
            x, answer = np.frombuffer(self._receive(8 * int(size))), None
            try:
                if not late_requests:  # MATLAB lists a matrix column by column.
                    answer = ask(x.reshape(-1, int(rows) or 1).T, bool(third))
            except ProgramError as error:  # Ending the run shows the program's line.
                mistake = str(error)
            late_requests += answer is None
            self._send(_END_OF_RUN if answer is None else _reply(answer))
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
            raise ProgramError(describe_failure(report, self._program, self._folder / PROGRAM, mistake, self._engine))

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


def _reply(answer: Answer) -> bytes:
    values = answer.values
    if values.shape == (1,):
        return values.tobytes()
    return struct.pack("2d", values.size / len(values), answer.in_columns) + values.tobytes()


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
