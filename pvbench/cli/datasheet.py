"""Find De Soto's single-diode parameters from a module's datasheet, or from a table of them.

examples:
  pvbench datasheet --isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --alpha-isc 0.00318 --beta-voc -0.123 --cells 54
  pvbench datasheet --isc 13.85 --voc 49.5 --imp 12.97 --vmp 41.65 --alpha-isc 0.038%/K --beta-voc -0.282%/K --cells 72
  pvbench datasheet modules.csv --out results

The exit status is 2 if any module was refused. The others are still fitted.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

from pvbench.cli import results
from pvbench.cli.results import aligned, number, unit
from pvbench.cli.terminal import say
from pvbench.errors import InputError

_TABLE = "datasheets.csv"
_MOST_IN_FULL = 3  # More modules than this get a line each.
_KEY_POINTS = {
    "isc": ("A", "short-circuit current"),
    "voc": ("V", "open-circuit voltage"),
    "imp": ("A", "current at maximum power"),
    "vmp": ("V", "voltage at maximum power"),
    "pmp": ("W", "printed power, to check the others against (optional)"),
}
_UNIT_FLAGS = {"alpha_isc": "alpha_unit", "beta_voc": "beta_unit"}
_VALUES = (*_KEY_POINTS, *_UNIT_FLAGS, *(f"noct_{name}" for name in _KEY_POINTS), "noct_irradiance")
_PARAMETERS = ("photocurrent", "saturation_current", "ideality", "nNsVth", "resistance_series", "resistance_shunt")
_LOW_LIGHT = (
    "note: These parameters usually overpredict the power in low light. On 20 measured modules, Pmp at 200 W/m² was "
    "too high by 1–12 % for crystalline silicon and by 16–69 % for thin films. If you have measurements in low "
    "light, use pvbench fit --together."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a table of modules: text, JSON, Excel or PVsyst .PAN")
    module = parser.add_argument_group("one module, at standard test conditions")
    for name, (symbol, meaning) in _KEY_POINTS.items():
        module.add_argument(f"--{name}", metavar=symbol, help=meaning)
    module.add_argument("--alpha-isc", metavar="A/K", help="dIsc/dT; or with a unit, as in 3.2mA/K or 0.04%%/K")
    module.add_argument("--beta-voc", metavar="V/K", help="dVoc/dT; or with a unit, as in -123mV/K or -0.3%%/K")
    module.add_argument("--cells", type=int, metavar="N", help="cells in series")
    module.add_argument("--name", default="module", help="the module's name in the output")

    noct = parser.add_argument_group("at the nominal operating cell temperature (optional)")
    for name, (symbol, _) in _KEY_POINTS.items():
        noct.add_argument(f"--noct-{name}", metavar=symbol)
    noct.add_argument(
        "--noct-temperature", type=float, metavar="C", help="cell temperature at NOCT, in °C (default: 45)"
    )
    noct.add_argument("--noct-irradiance", metavar="G", help="irradiance at NOCT, in W/m² (default: 800)")
    noct.add_argument("--ignore-noct", action="store_true", help="fit dVoc/dT even where there are NOCT values")
    results.add_output_arguments(parser, _TABLE)

    table = parser.add_argument_group("the table")
    table.add_argument("--module", metavar="NAME", help="fit only this module, by name or row number")
    table.add_argument("--alpha-unit", metavar="UNIT", help="unit of dIsc/dT: A/K, mA/K or %%/K")
    table.add_argument("--beta-unit", metavar="UNIT", help="unit of dVoc/dT: V/K, mV/K or %%/K")
    table.add_argument("--table", metavar="N", help="only this sheet, by name or by number from 1")
    results.add_format_arguments(table)


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.data.files import pick
    from pvbench.data.reader import read_datasheets
    from pvbench.data.reader.options import DatasheetOptions
    from pvbench.fitting.datasheet.fit import fit_datasheet

    options = results.options_of(arguments, DatasheetOptions)
    _check_one_source(arguments)
    results.check_folder(arguments.out, _TABLE, arguments.files)

    def read(file: str) -> Any:
        readings = read_datasheets(file, **options)
        return readings if arguments.module is None else [pick(readings, arguments.module, "module")]

    fit = partial(fit_datasheet, use_noct=not arguments.ignore_noct)
    found = results.fit_files(arguments.files, read, fit) or [results.fit_reading(_from_flags(arguments), fit)]
    status = results.show(found, arguments.json, _text)
    if any(result.fit for result in found):
        say(_LOW_LIGHT)
    if arguments.out:
        from pvbench.analysis.rendering.fits import datasheet_figure

        results.write_files(found, arguments.out / _TABLE, arguments.plots, datasheet_figure, _misfit)
    return status


def _misfit(fit: Any) -> float:
    return fit.noct_misfit or abs(fit.beta_misfit)


def _flag(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def _check_one_source(arguments: argparse.Namespace) -> None:
    from pvbench.data.reader.notation.fields import REQUIRED

    given = [_flag(field) for field in _VALUES if getattr(arguments, field) is not None and field not in _UNIT_FLAGS]
    missing = [_flag(field) for field in REQUIRED if getattr(arguments, field) is None]
    if arguments.files and given:
        raise InputError(
            f"Give either a table or one module's values, not both '{arguments.files[0]}' and {given[0]}. "
            "A unit joins its number without a space, as in -0.3%/K."
        )
    if not arguments.files and missing:
        raise InputError(f"Give a table of modules, or for one module also {', '.join(missing)}.")


def _from_flags(arguments: argparse.Namespace) -> Any:
    from pvbench.data.reader.reading import Notes, Reading
    from pvbench.data.reader.resolve.ratings import datasheet_from, given_value

    given, notes = {name: value for name, value in vars(arguments).items() if value is not None}, Notes()
    fields = [field for field in (*_VALUES, "cells", "noct_temperature") if field in given]
    values = {field: given_value(field, given[field], given) for field in fields}
    try:
        return notes.reading(arguments.name, "1", datasheet_from(values, arguments.name, notes))
    except InputError as error:
        return Reading(name=arguments.name, label="1", error=str(error))


def _text(records: list[dict[str, Any]]) -> Iterator[str]:
    if len(records) > _MOST_IN_FULL:
        misfits = ("stc_misfit", "beta_misfit", "noct_misfit")
        rows = [
            [
                record["name"],
                *(number(record[name], 5) for name in _PARAMETERS),
                *(_percent(record[name]) for name in misfits),
            ]
            for record in records
        ]
        yield from aligned([["name", *_PARAMETERS, *misfits], ["", *map(unit, _PARAMETERS), "", "", ""], *rows])
        return
    for k, record in enumerate(records):
        yield from [""] if k else []
        yield from _in_full(record)


def _in_full(record: dict[str, Any]) -> Iterator[str]:
    target = {"noct": "dVoc/dT with the NOCT values", "beta_voc": "dVoc/dT"}[record["fitted_to"]]
    yield f"{record['name']}: De Soto's parameters at STC, fitted to the key points and {target}"
    yield from aligned([[f"  {name}", number(record[name], 7), unit(name)] for name in _PARAMETERS])
    yield f"  {results.key_point_line(record)}"
    at_noct = "" if record["noct_misfit"] is None else f", {_percent(record['noct_misfit'])} at NOCT"
    yield f"  Misfit {_percent(record['stc_misfit'])} at STC, {_percent(record['beta_misfit'])} in dVoc/dT{at_noct}"
    keywords = ", ".join(f"{name}={value:.7g}" for name, value in record["desoto"].items())
    yield f"  For pvlib's calcparams_desoto: {keywords}"


def _percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{round(fraction, 4) + 0.0:.2%}"
