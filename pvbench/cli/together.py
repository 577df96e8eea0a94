"""``pvbench fit --together``: one model for all the curves and matrices of a device."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvbench.cli import results
from pvbench.cli.results import Result, aligned, number, unit
from pvbench.cli.terminal import printable, say, show_answer
from pvbench.errors import InputError

if TYPE_CHECKING:
    from pvbench.data.curve import Curve
    from pvbench.fitting.conditions.result import JointFit

_FITS_TABLE, _ERRORS_TABLE = "fits.csv", "conditions.csv"


class NamedModel(argparse.Action):
    """Stores ``--model`` as ``named_model`` too, since ``--together`` compares the laws if none is named."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        namespace.model = namespace.named_model = values


def execute(
    arguments: argparse.Namespace,
    limits: Any,
    fit_one: Callable[["Curve"], Any],
    show_one: Callable[[list[Result]], int],
) -> int:
    """Returns the exit status. Repeats of one condition are pooled, and go to ``fit_one`` and ``show_one``."""
    from pvbench.data.reader import Reading
    from pvbench.fitting.conditions import fit

    fit.check_model(arguments.named_model)
    for table in (_FITS_TABLE, _ERRORS_TABLE):
        results.check_folder(arguments.out, table, arguments.files)
    others = len(arguments.files) - 1
    name = Path(arguments.files[0]).name + (f" and {others:,} more" if others else "")
    warnings: list[str] = []
    try:
        curves, warnings, refused = _read_all(arguments)
        if fit.is_one_ordinary_fit(curves, arguments.named_model):
            pooled = Reading(name=name, label="1", data=fit.pool(curves, name), warnings=tuple(warnings))
            say(f"Pooled {len(curves):,} curves at one condition into one fit.")
            status = show_one([results.fit_reading(pooled, fit_one)])
        elif arguments.objective != "current_rmse":
            raise InputError("A fit of several conditions always takes least squares. Leave out --objective.")
        else:
            models = [arguments.named_model] if arguments.named_model else list(fit.laws())
            best = fit.fit_laws(curves, models, limits=limits, name=name)
            status = _report(replace(best, warnings=(*warnings, *best.warnings)), arguments)
    except InputError as error:
        results.warn(warnings)
        message = str(error).removeprefix(f"{name}: ")
        return results.show([Result({"name": name, "error": message})], arguments.json, _text)
    return results.REFUSED if refused else status


def model_of_one_curve(arguments: argparse.Namespace) -> str:
    """The model of an ordinary fit. A law is refused without ``--together``."""
    from pvbench.problems.models.diodes import DIODE_COUNTS

    if arguments.model in DIODE_COUNTS:
        return arguments.model
    from pvbench.fitting.conditions.fit import laws

    if arguments.together:
        return "single_diode"
    if arguments.model in laws():
        raise InputError(f"{arguments.model} is one model for curves at several conditions. Add --together.")
    return arguments.model


def pointing_out_matrices(read_curves: Callable[[str], Any]) -> Callable[[str], Any]:
    """The same reader, but where it finds no curve in a matrix it says what to do."""
    from pvbench.data.reader.matrices import read_measurements

    def refuse_matrix(file: str) -> None:
        try:
            rows, is_matrix = read_measurements(file, None, {})
        except InputError:
            return
        if is_matrix and len({(row.get().irradiance, row.get().temperature) for row in rows}) > 1:
            raise InputError("This is a matrix of key points, and not a curve. Add --together to fit one model to it.")

    def read(file: str) -> Any:
        try:
            readings = read_curves(file)
        except InputError:
            refuse_matrix(file)
            raise
        if not any(reading.data for reading in readings):
            refuse_matrix(file)
        return readings

    return read


def _read_all(arguments: argparse.Namespace) -> tuple[list["Curve"], list[str], int]:
    """The curves and matrices of all files, the warnings about them, and how many files were refused."""
    from pvbench.data.files import pick
    from pvbench.data.reader.matrices import read_measurements
    from pvbench.data.reader.options import CurveOptions

    options, curves = results.options_of(arguments, CurveOptions), list["Curve"]()
    notes, refusals = [], []
    for file in arguments.files:
        try:
            readings, is_matrix = read_measurements(file, arguments.curve, options)
            if not is_matrix and arguments.curve not in (None, "all"):
                readings = [pick(readings, arguments.curve, "curve")]
            first = next((reading for reading in readings if reading.data), readings[0])
            first.get()
        except InputError as error:
            refusals.append(str(error))
            continue
        if is_matrix or not curves:
            say(f"Read {Path(file).name if is_matrix else first.name}: {first.summary}")
        curves += [reading.data for reading in readings if reading.data]
        if is_matrix:
            notes += [(Path(file).name, warning) for warning in first.warnings]
        else:
            notes += [(reading.name, warning) for reading in readings for warning in reading.warnings]
            notes += [(reading.name, f"Left out. {reading.error}") for reading in readings if reading.error]
    if not curves:
        raise InputError(refusals[0])
    for refusal in refusals:
        say(f"pvbench: left out: {refusal}")
    return curves, results.grouped(notes), len(refusals)


def _report(best: "JointFit", arguments: argparse.Namespace) -> int:
    """Print the fit and its rivals, and write the files of ``--out``."""
    fits = [best, *best.rivals]
    records = [fit.to_dict() for fit in fits]
    if arguments.json:
        show_answer(json.dumps(records, indent=2, allow_nan=False))
    else:
        show_answer("\n".join(printable(line, sys.stdout) for line in _text(records)))
    results.warn(best.warnings)
    if arguments.out:
        _write_files(fits, arguments)
    return 0


def _write_files(fits: list["JointFit"], arguments: argparse.Namespace) -> None:
    import pandas as pd

    from pvbench.analysis.rendering.fits import conditions_figure, efficiency_figure
    from pvbench.analysis.rendering.module_files import Module
    from pvbench.analysis.rendering.style import save_figure
    from pvbench.analysis.rendering.tables import write_csv
    from pvbench.fitting.conditions.result import law_of

    folder, plots = arguments.out, max(arguments.plots, 0)
    write_csv(pd.DataFrame([_table_row(fit.to_dict()) for fit in fits]), folder / _FITS_TABLE)
    errors = {(fit.model, part): getattr(fit, f"{part}_errors") for fit in fits for part in ("held_out", "fitted")}
    write_csv(pd.concat(errors, names=["model", "prediction"]).reset_index(level=[0, 1]), folder / _ERRORS_TABLE)
    for fit in fits[:plots]:
        save_figure(conditions_figure(fit), folder / fit.model)
        save_figure(efficiency_figure(fit), folder / f"{fit.model}-efficiency")
    say(f"Wrote {_FITS_TABLE} and {_ERRORS_TABLE}{', and plots,' if plots else ''} in {folder}.")
    name = arguments.curve if arguments.curve not in (None, "all") else Path(arguments.files[0]).stem
    for fit in fits:
        results.write_modules(fit.model, [Module(name, results.stem(name, 1, 1), law_of(fit))], arguments)


def _table_row(record: dict[str, Any]) -> dict[str, Any]:
    """The scores come first, since each law has other parameters."""
    row = {key: record[key] for key in ("name", "model")}
    row |= {f"{part}_{key}": value for part in ("held_out", "fitted") for key, value in record[part].items()}
    row |= {key: record[key] for key in ("validation", "curves", "conditions", "cells")}
    row |= {key: " ".join(record[key]) for key in ("undetermined", "warnings")}
    for name, error in record["standard_errors"].items():
        row |= {name: record[name], f"{name}_standard_error": error}
    return row | record.get(record["model"], {})


def _text(records: Sequence[dict[str, Any]]) -> Iterator[str]:
    best = records[0]
    extent = f"{best['curves']:,} measurements at {best['conditions']:,} conditions"
    yield f"{best['name']}: {best['model']}, fitted to {extent}"
    yield from aligned(
        [[f"  {name}", number(best[name], 7), _uncertainty(best, name), unit(name)] for name in best["standard_errors"]]
    )
    yield ""
    yield f"RMS errors in %, where {best['validation']}:"
    yield from _error_lines({"held out": best["held_out"], "fitted": best["fitted"]})
    if len(records) > 1:
        yield ""
        yield f"{best['model']} is the simplest law that is not clearly worse. Choose another with --model:"
        yield from _error_lines({record["model"]: record["held_out"] for record in records})
    if ready := [record for record in records if record["model"] in record]:
        closest = min(ready, key=lambda record: record["held_out"]["pmp_rms_percent"])
        yield ""
        yield from map(results.pvlib_line, [best, closest] if ready[0] is best is not closest else [closest])


def _uncertainty(record: dict[str, Any], name: str) -> str:
    error = record["standard_errors"][name]
    spread = "" if error is None else f"± {error:.2g}"
    return f"{spread} (not determined)".lstrip() if name in record["undetermined"] else spread


def _error_lines(summaries: dict[str, dict[str, Any]]) -> list[str]:
    percent = {f"{name.lower()}_rms_percent": name for name in ("Pmp", "Isc", "Voc", "Imp", "Vmp")}
    percent["pmp_worst_percent"] = "worst Pmp"
    has_curves = next(iter(summaries.values()))["median_rmse"] is not None
    rows = [["", *percent.values(), "median RMSE of a curve" if has_curves else ""]]
    for label, summary in summaries.items():
        cells = ("-" if summary[key] is None else f"{summary[key]:.2f}" for key in percent)
        rows.append([f"  {label}", *cells, f"{number(summary['median_rmse'], 3)} A" if has_curves else ""])
    return aligned(rows)
