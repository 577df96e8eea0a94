"""Finding GNU Octave or MATLAB."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pvbench.errors import InputError

_NAMES = {None: ("octave-cli", "octave", "matlab"), "octave": ("octave-cli", "octave")}


class Engine(NamedTuple):
    executable: str
    is_octave: bool
    version: str

    def command(self, statement: str) -> list[str]:
        """Without a window, and without the user's start-up files."""
        if not self.is_octave:
            return [self.executable, "-singleCompThread", "-batch", statement]
        command = [self.executable, "--norc", "--quiet", "--no-history", "--no-window-system", "--eval"]
        return [*command, statement]


def find_engine(choice: str | None) -> Engine:
    if os.name != "posix":
        raise InputError("MATLAB files need Linux or macOS. On Windows, run pvbench in WSL.")
    executable = next(filter(None, map(shutil.which, _NAMES.get(choice, (str(choice),)))), None)
    if executable is None and choice not in _NAMES:
        raise InputError(f"The engine '{choice}' was not found. Put it on the PATH, or give its whole path.")
    if executable is None:
        raise InputError(
            "MATLAB files need GNU Octave, which was not found. Install it with: sudo apt install octave "
            "(on macOS: brew install octave)"
        )
    return _describe(executable)


@cache
def _describe(executable: str) -> Engine:
    if "octave" not in Path(executable).name.lower():
        # MATLAB is slow to start, and its folder is named after its release.
        return Engine(executable, False, f"MATLAB {Path(executable).resolve().parents[1].name}")
    command = [executable, "--version"]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    return Engine(executable, True, printed.partition("\n")[0])
