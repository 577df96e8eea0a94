"""An error of a MATLAB program, in words that point at the user's own file."""

import re
from pathlib import Path

from pvbench.adapters.matlab_bridge.program import Program

_UNDEFINED = ("#Octave:undefined-function", "#MATLAB:UndefinedFunction")


def describe_failure(report: str, program: Program, copy: Path, message: str = "") -> str:
    """From the report of ``pvbench_serve.m``, whose paths are those of the program's copy.

    Args:
        message: to use in place of the report's.
    """
    head, _, said = report.partition("\n\n")
    identifier, *frames = head.split("\n")
    message = message or said.strip().replace(f"{copy}/{program.name}.m", str(program.path))
    message = message.replace(str(copy), str(program.path.parent))
    if identifier in _UNDEFINED and (name := re.search(r"'(\w+)'", message)):
        message = (
            f"'{name[1]}' is not defined. If it is a function of your own, put {name[1]}.m beside the program. If it "
            "is from a toolbox, install Octave's package for that, such as: sudo apt install octave-statistics"
        )
    for line, _, file in (frame.partition(" ") for frame in frames):
        name_in_copy = file.removeprefix(f"{copy}/")
        if name_in_copy in program.files:
            lines = program.files[name_in_copy].decode(errors="replace").splitlines()
            text = lines[int(line) - 1].strip() if 0 < int(line) <= len(lines) else ""
            return f'{message}\n  File "{program.original_of(name_in_copy)}", line {line}\n    {text}'.rstrip()
    return message
