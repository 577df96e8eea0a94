"""The folder in which a program runs, and its errors in words that point at the user's own files instead."""

import re
from pathlib import Path

from pvbench.adapters.matlab_bridge.engine import Engine
from pvbench.adapters.matlab_bridge.program import Program, code_of
from pvbench.adapters.signature import Call

PROGRAM, SUPPORT, TOOLBOX = "program", "support", "toolbox"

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
# Simple functions of MATLAB's toolboxes that Octave lacks, by their arguments and their result.
_ONE_LINERS = {
    "normr(x)": "x ./ sqrt(sum(x .^ 2, 2))",
    "normc(x)": "x ./ sqrt(sum(x .^ 2, 1))",
    "tansig(x)": "tanh(x)",
    "logsig(x)": "1 ./ (1 + exp(-x))",
    "sumsqr(x)": "sum(x(:) .^ 2)",
    "minmax(x)": "[min(x, [], 2), max(x, [], 2)]",
    "pdist2(a, b)": "sqrt(sum((permute(a, [1 3 2]) - permute(b, [3 1 2])) .^ 2, 3))",
    "rands(varargin)": "2 * rand(varargin{:}) - 1",
    "unifrnd(a, b, varargin)": "a + (b - a) .* rand(pvbench_size(a + b, varargin))",
    "unidrnd(n, varargin)": "ceil(n .* rand(pvbench_size(n, varargin)))",
    "normrnd(mu, sigma, varargin)": "mu + sigma .* randn(pvbench_size(mu + sigma, varargin))",
    "exprnd(mu, varargin)": "-mu .* log(rand(pvbench_size(mu, varargin)))",
    "random(name, varargin)": "feval([lower(name(1:min(end, 4))) 'rnd'], varargin{:})",
    "pvbench_size(like, given)": "[given{:}]; if isempty(given), y = size(like); end",
}
_CALL = """function pvbench_call(N, T, lb, ub, dim, fobj, budget)
  bounds = cat(1 + (size(lb, 1) > 1), lb, ub);
  runs = 1;
  verbose = false;
  {call};
end
"""
_MAY_DIFFER = "\nIf the program runs in MATLAB, this may be a difference between Octave and MATLAB."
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
    for name in ("pvbench_serve.m", "pvbench_problem.m"):
        files[f"{SUPPORT}/{name}"] = Path(__file__).with_name(name).read_bytes()
    for head, result in _ONE_LINERS.items():
        files[f"{TOOLBOX}/{head.partition('(')[0]}.m"] = f"function y = {head}\n  y = {result};\nend\n".encode()
    files[f"{PROGRAM}/{program.name}.m"] = _runnable(program)
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _runnable(program: Program) -> bytes:
    """Octave finds a script's functions only above their use, and MATLAB has them below. So such a script becomes a
    function, with every line in its place.
    """
    text = program.files[f"{program.name}.m"]
    first = re.search(rb"^[ \t]*function\b", text, re.MULTILINE)
    if not first or re.match(r"\s*(1\s*;|(function|classdef)\b)", program.code):
        return text
    start = re.search(rb"^[ \t]*[^%#\s]", text, re.MULTILINE)
    assert start
    head, script, functions = text[: start.start()], text[start.start() : first.start()], text[first.start() :]
    return b"".join((head, f"function {program.name}(), ".encode(), script, b"end, ", functions))


def describe_failure(report: str, program: Program, copy: Path, message: str, engine: Engine) -> str:
    """From the report of ``pvbench_serve.m``, whose paths are those of the program's copy.

    Args:
        message: to use in place of the report's, if it is not empty.
    """
    hint = _MAY_DIFFER if engine.is_octave and not message else ""
    head, _, said = report.partition("\n\n")
    identifier, *frames = head.split("\n")
    message = message or said.strip().replace(f"{copy}/{program.name}.m", str(program.path))
    message = message.replace(str(copy), str(program.path.parent))
    if identifier in _UNDEFINED and (name := re.search(r"'(\w+)'", message)):
        message = f"'{name[1]}' is not defined. If it is a function of your own, put {name[1]}.m beside the program."
        hint = "\nIf it is from a MATLAB toolbox, a package such as octave-statistics may have it. If not, write it."
    for line, _, file in (frame.partition(" ") for frame in frames):
        name_in_copy = file.removeprefix(f"{copy}/")
        if name_in_copy in program.files:
            lines = program.files[name_in_copy].decode(errors="replace").splitlines()
            text = lines[int(line) - 1].strip() if 0 < int(line) <= len(lines) else ""
            return f'{message}\n  File "{program.originals[name_in_copy]}", line {line}\n    {text}'.rstrip() + hint
    return message + hint
