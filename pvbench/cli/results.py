"""What ``fit`` and ``datasheet`` share: one result an input, as messages, text, JSON and files."""

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pvbench.cli.terminal import printable, say, show_answer
from pvbench.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvbench.analysis.rendering.module_files import Module
    from pvbench.data.reader import Reading

_MOST_NAMES, _MOST_WARNINGS = 3, 40
REFUSED = 2
_KEY_POINT_UNITS = {"isc": "A", "voc": "V", "imp": "A", "vmp": "V", "pmp": "W"}


class Result(NamedTuple):
    """An input's object in the JSON list, and its fit unless it was refused."""

    record: dict[str, Any]
    fit: Any = None


def add_output_arguments(parser: argparse.ArgumentParser, table: str) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print a JSON list, with one object per input")
    group.add_argument("--out", type=Path, metavar="DIR", help=f"write {table} and plots to this folder")
    group.add_argument("--plots", type=int, default=20, metavar="N", help="plot at most the N worst fits (default: 20)")


def add_format_arguments(group: Any) -> None:
    group.add_argument("--encoding", metavar="NAME", help="text encoding, such as cp1252 or shift_jis")
    group.add_argument("--separator", metavar="NAME", help="comma, semicolon, tab, bar or space")
    group.add_argument("--decimal", metavar="NAME", help="decimal mark: point or comma")


def options_of(arguments: argparse.Namespace, kind: type) -> Any:
    """The reader's options among the arguments, checked."""
    from pvbench.data.reader.options import check_options

    options = {name: value for name, value in vars(arguments).items() if name in kind.__annotations__}
    check_options(options, kind)
    return options


def fit_files(
    files: Iterable[str], read: Callable[[str], Sequence["Reading[Any]"]], fit: Callable[[Any], Any]
) -> list[Result]:
    """Fit all that the files hold. What is refused becomes a result too, and stops nothing."""
    results = []
    for file in files:
        try:
            readings = read(file)
        except InputError as error:
            name = Path(file).name or file
            results.append(Result({"name": name, "file": file, "error": str(error).removeprefix(f"{name}: ")}))
            continue
        if first := next((reading for reading in readings if reading.data), None):
            others = f" (1 of {len(readings):,} in the file)" if len(readings) > 1 else ""
            say(f"Read {first.name}{others}: {first.summary}")
        results += [fit_reading(reading, fit, file) for reading in readings]
    return results


def fit_reading(reading: "Reading[Any]", fit: Callable[[Any], Any], file: str | None = None) -> Result:
    source = {"name": reading.name} | ({"file": file, "label": reading.label} if file else {})
    if reading.error:
        return Result(source | {"error": reading.error})
    try:
        fitted = fit(reading.data)
    except InputError as error:
        return Result(source | {"error": str(error)})
    record = source | fitted.to_dict() | ({"read": reading.summary} if file else {})
    return Result(record | {"warnings": [*reading.warnings, *record["warnings"]]}, fitted)


def show(results: list[Result], as_json: bool, text: Callable[[list[dict[str, Any]]], Iterable[str]]) -> int:
    """Print the results, then the warnings and errors. Returns the exit status."""
    fitted = [result.record for result in results if result.fit]
    if as_json:
        show_answer(json.dumps([result.record for result in results], indent=2, allow_nan=False))
    elif fitted:
        show_answer("\n".join(printable(line, sys.stdout) for line in text(fitted)))
    warn(grouped((record["name"], warning) for record in fitted for warning in record["warnings"]))
    for line in grouped((result.record["name"], result.record["error"]) for result in results if not result.fit):
        say(f"pvbench: {line}")
    if len(results) > 1:
        say(f"Fitted {len(fitted):,} of {len(results):,}.")
    return 0 if len(fitted) == len(results) else REFUSED


def warn(warnings: Sequence[str], kind: str = "warning") -> None:
    for line in warnings[:_MOST_WARNINGS]:
        say(f"{kind}: {line}")
    if len(warnings) > _MOST_WARNINGS:
        say(f"{kind}: {len(warnings) - _MOST_WARNINGS:,} more are in the output of --json and --out.")


def check_folder(folder: Path | None, table: str, inputs: Iterable[str]) -> None:
    if folder is None:
        return
    from pvbench.analysis.rendering.folders import require_room_for_folder

    require_room_for_folder(folder)
    if (folder / table).resolve() in {Path(file).resolve() for file in inputs}:
        raise InputError(f"--out would overwrite the input {folder / table}. Choose another folder.")


def write_files(
    results: list[Result], path: Path, plots: int, figure: Callable[[Any], "Figure"], misfit: Callable[[Any], float]
) -> None:
    """Write the table at ``path``, and beside it plots of the worst fits."""
    import pandas as pd

    from pvbench.analysis.rendering.style import save_figure
    from pvbench.analysis.rendering.tables import write_csv

    rows = [_flattened(result.record) for result in results]
    columns = dict.fromkeys(column for row in sorted(rows, key=len, reverse=True) for column in row)
    write_csv(pd.DataFrame(rows, columns=list(columns | {"error": None}), dtype=object), path)
    fits = [(row, result) for row, result in enumerate(results, start=1) if result.fit]
    worst = sorted(fits, key=lambda item: -misfit(item[1].fit))[: max(plots, 0)]
    for row, result in worst:
        save_figure(figure(result.fit), path.with_name(stem(result.record["name"], row, len(results))))
    which = f"the {len(worst)} worst fits (--plots sets how many)" if len(worst) < len(fits) else "every fit"
    say(f"Wrote {path}" + (f" and plots of {which}." if worst else "."))


def stem(name: str, row: int, rows: int) -> str:
    """Of a result's files. The row's number keeps equal names apart."""
    from pvbench.analysis.rendering.tables import slug

    return slug(name) if rows == 1 else f"{row}-{slug(name)}"


def write_modules(model: str, modules: Sequence["Module"], arguments: argparse.Namespace) -> None:
    """As files for PVsyst or SAM, if the model is theirs."""
    from pvbench.analysis.rendering.module_files import WRITERS

    if model in WRITERS and modules:
        written = WRITERS[model](modules, arguments.out, {Path(file).resolve() for file in arguments.files})
        say(written.summary)
        warn(grouped(written.warnings))


def pvlib_line(record: dict[str, Any]) -> str:
    keywords = ", ".join(f"{name}={value:.7g}" for name, value in record[record["model"]].items())
    return f"For pvlib's calcparams_{record['model']}: {keywords}"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def number(value: float | None, digits: int = 6) -> str:
    return "-" if value is None else f"{value:.{digits}g}"


def unit(name: str) -> str:
    from pvbench.problems.parameters import quantity_of

    return (_KEY_POINT_UNITS | {"rmse": "A"}).get(name.removeprefix("measured_"), quantity_of(name).unit)


def key_point_line(record: dict[str, Any]) -> str:
    points = ", ".join(f"{name.capitalize()} {number(record[name], 5)} {unit(name)}" for name in _KEY_POINT_UNITS)
    return f"{points}, fill factor {number(record['fill_factor'], 4)}"


def grouped(messages: Iterable[tuple[str, str]]) -> list[str]:
    """Each message once, after the names that it is about."""
    names = defaultdict(list)
    for name, message in messages:
        names[message].append(name)
    return [
        f"{', '.join(about)}: {message}"
        if len(about) <= _MOST_NAMES
        else f"{about[0]} and {len(about) - 1:,} more: {message}"
        for message, about in names.items()
    ]


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            suffix = "_standard_error" if key == "standard_errors" else ""
            row |= {name + suffix: each for name, each in value.items()}
        else:
            row[key] = " ".join(value) if isinstance(value, list) else value
    return row
