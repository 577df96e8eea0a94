"""The folder in which a program runs, and its errors in words that point at the user's own files instead."""

import re
from pathlib import Path

from pvbench.adapters.matlab_bridge.program import Program, code_of
from pvbench.adapters.signature import Call

PROGRAM, SUPPORT = "program", "support"

# They would open a window, wait, write a file or make all runs alike. Each is replaced by one that does nothing.
_HARMLESS = """
    figure clf cla close gca gcf axes subplot tiledlayout nexttile hold grid box axis xlim ylim zlim view drawnow shg
    plot plot3 semilogx semilogy loglog line scatter scatter3 bar histogram boxplot fill stem area errorbar animatedline
    addpoints contour contourf surf surfc mesh meshc imagesc colormap colorbar shading set text title xlabel ylabel
    zlabel legend xticks yticks getframe saveas savefig print exportgraphics waitbar msgbox pause beep keyboard rng
""".split()  # noqa: SIM905
_NOTHING = "function varargout = {name}(varargin)\n  varargout = cell(1, nargout);\nend\n"
# A program that seeds a generator itself gets one that passes over that.
_SEEDS_ITSELF = r"""\b{name}\s*\(\s*['"](seed|state|twister)['"]\s*,"""
_UNSEEDABLE = """function varargout = {name}(varargin)
  if nargin ~= 2 || ~ischar(varargin{{1}})
    varargout = {{builtin('{name}', varargin{{:}})}};
  end
end
"""
_CALL = "function pvbench_call(N, T, lb, ub, dim, fobj, budget)\n  {call};\nend\n"
_UNDEFINED = ("#Octave:undefined-function", "#MATLAB:UndefinedFunction")


def write_workspace(folder: Path, program: Program, call: Call) -> None:
    files = {f"{PROGRAM}/{name}": content for name, content in program.files.items()}
    code = "\n".join(code_of(content) for name, content in program.files.items() if name.endswith(".m"))
    words = set(re.findall(r"\w+", code))
    support = {name: _NOTHING.format(name=name) for name in _HARMLESS if name in words}
    support |= {
        name: _UNSEEDABLE.format(name=name)
        for name in ("rand", "randn")
        if re.search(_SEEDS_ITSELF.format(name=name), code)
    }
    support |= {"pvbench_call": _CALL.format(call=call.text)}
    files |= {f"{SUPPORT}/{name}.m": text.encode() for name, text in support.items()}
    files[f"{SUPPORT}/pvbench_serve.m"] = Path(__file__).with_name("pvbench_serve.m").read_bytes()
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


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
