"""Find a single-diode model from a module's datasheet, or from a table of them.

examples:
  pvbench datasheet --isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --alpha-isc 0.00318 --beta-voc -0.123 --cells 54
  pvbench datasheet --isc 13.85 --voc 49.5 --imp 12.97 --vmp 41.65 --alpha-isc 0.038%/K --beta-voc -0.282%/K --cells 72
  pvbench datasheet modules.csv --model pvsyst --out results
  pvbench datasheet module.PAN --model pvsyst --efficiency-200 97.5%

The exit status is 2 if any module was refused. The others are still fitted.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

from pvbench.cli import results
from pvbench.cli.results import aligned, number, unit
from pvbench.cli.terminal import say
from pvbench.errors import InputError, unknown

_TABLE = "datasheets.csv"
_MOST_IN_FULL = 3  # More modules than this get a line each.
_KEY_POINTS = {
    "isc": ("A", "short-circuit current"),
    "voc": ("V", "open-circuit voltage"),
    "imp": ("A", "current at maximum power"),
    "vmp": ("V", "voltage at maximum power"),
    "pmp": ("W", "printed power, to check the others against (optional)"),
}
_OF_ONE_MODULE = (*_KEY_POINTS, *(f"noct_{name}" for name in _KEY_POINTS), "noct_irradiance")
_PARAMETERS = ("photocurrent", "saturation_current", "ideality", "nNsVth", "resistance_series", "resistance_shunt")
_OF_SOME_MODELS = ("adjust", "ideality_slope", "resistance_shunt_dark", "shunt_exponent", "band_gap")
_LAWS = {"desoto": "De Soto's", "cec": "The CEC's", "pvsyst": "PVsyst's"}
_FITTED_TO = {
    "beta_voc": "dVoc/dT",
    "noct": "the temperature coefficients with the NOCT values",
    "gamma_pmp": "the temperature coefficients",
    "prior": "the temperature coefficients",
    "efficiency_200": "the temperature coefficients with the efficiency at 200 W/m²",
}
# For crystalline silicon and for thin films, by the law and whether it had a low-light value: benchmarks/datasheet.py.
_MEDIAN_ERRORS_PERCENT = {
    ("desoto", False): (5.8, 18),
    ("cec", False): (5.5, 20),
    ("pvsyst", False): (3.4, 5.4),
    ("pvsyst", True): (1.1, 4.1),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a table of modules: text, JSON, Excel or PVsyst .PAN")
    parser.add_argument(
        "--model",
        default="desoto",
        metavar="M",
        help="desoto (default), cec, or pvsyst, which is the best in low light",
    )
    module = parser.add_argument_group("one module, at standard test conditions")
    for name, (symbol, meaning) in _KEY_POINTS.items():
        module.add_argument(f"--{name}", metavar=symbol, help=meaning)
    module.add_argument("--alpha-isc", metavar="A/K", help="dIsc/dT; or with a unit, as in 3.2mA/K or 0.04%%/K")
    module.add_argument("--beta-voc", metavar="V/K", help="dVoc/dT; or with a unit, as in -123mV/K or -0.3%%/K")
    module.add_argument("--gamma-pmp", metavar="GAMMA", help="dPmp/dT in %%/K, as in -0.35; for cec and pvsyst")
    module.add_argument(
        "--efficiency-200", metavar="RATIO", help="efficiency at 200 W/m² over that at STC, as in 97.5%%; for pvsyst"
    )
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
    from pvbench.fitting.datasheet.fit import MODELS, fit_datasheet

    if arguments.model not in MODELS:
        raise unknown("model", arguments.model, MODELS)
    options = results.options_of(arguments, DatasheetOptions)
    _check_one_source(arguments)
    results.check_folder(arguments.out, _TABLE, arguments.files)

    def read(file: str) -> Any:
        readings = read_datasheets(file, **options)
        return readings if arguments.module is None else [pick(readings, arguments.module, "module")]

    fit = partial(fit_datasheet, use_noct=not arguments.ignore_noct, model=arguments.model)
    found = results.fit_files(arguments.files, read, fit) or [results.fit_reading(_from_flags(arguments), fit)]
    for result in found:
        if result.fit:
            result.record["expected_error"] = _expected_error(result.fit)
    status = results.show(found, arguments.json, _text)
    fitted = [result.record for result in found if result.fit]
    results.warn(results.grouped((each["name"], text) for each in fitted for text in each["assumed"]), "assumed")
    for note in dict.fromkeys(record["expected_error"] for record in fitted):
        say(f"note: {note}")
    if arguments.out:
        from pvbench.analysis.rendering.fits import datasheet_figure

        results.write_files(found, arguments.out / _TABLE, arguments.plots, datasheet_figure, _misfit)
        _write_modules(found, arguments)
    return status


def _write_modules(found: list[results.Result], arguments: argparse.Namespace) -> None:
    from pvbench.analysis.rendering.module_files import Module
    from pvbench.fitting.datasheet.fit import law_of

    fits = {row: result.fit for row, result in enumerate(found, start=1) if result.fit}
    modules = [
        Module(fit.datasheet.name, results.stem(fit.datasheet.name, row, len(found)), law_of(fit), fit.datasheet)
        for row, fit in fits.items()
    ]
    results.write_modules(arguments.model, modules, arguments)


def _expected_error(fit: Any) -> str:
    is_pvsyst = fit.model == "pvsyst"
    silicon, thin_films = _MEDIAN_ERRORS_PERCENT[fit.model, is_pvsyst and fit.datasheet.efficiency_200 is not None]
    measured = (
        f"On 20 measured modules from 100 to 1100 W/m², such a fit missed Pmp by a median of {silicon} % RMS for "
        f"crystalline silicon, and {thin_films} % for thin films."
    )
    if is_pvsyst:
        return f"{measured} The errors are largest in low light, and single modules can be far worse."
    return f"This law usually overpredicts the power in low light, and --model pvsyst does better. {measured}"


def _misfit(fit: Any) -> float:
    return fit.noct_misfit or abs(fit.beta_misfit)


def _flag(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def _check_one_source(arguments: argparse.Namespace) -> None:
    from pvbench.data.reader.notation.fields import REQUIRED

    given = [_flag(field) for field in _OF_ONE_MODULE if getattr(arguments, field) is not None]
    missing = [_flag(field) for field in REQUIRED if getattr(arguments, field) is None]
    if arguments.files and given:
        raise InputError(
            f"Give either a table or one module's values, not both '{arguments.files[0]}' and {given[0]}. "
            "A unit joins its number without a space, as in -0.3%/K."
        )
    if not arguments.files and missing:
        raise InputError(f"Give a table of modules, or for one module also {', '.join(missing)}.")


def _from_flags(arguments: argparse.Namespace) -> Any:
    from pvbench.data.reader.notation.fields import GIVEN
    from pvbench.data.reader.reading import Notes, Reading
    from pvbench.data.reader.resolve.ratings import datasheet_from, given_value

    given, notes = {name: value for name, value in vars(arguments).items() if value is not None}, Notes()
    fields = [field for field in (*_OF_ONE_MODULE, *GIVEN, "cells", "noct_temperature") if field in given]
    values = {field: given_value(field, given[field], given) for field in fields}
    try:
        return notes.reading(arguments.name, "1", datasheet_from(values, arguments.name, notes))
    except InputError as error:
        return Reading(name=arguments.name, label="1", error=str(error))


def _text(records: list[dict[str, Any]]) -> Iterator[str]:
    if len(records) > _MOST_IN_FULL:
        misfits = ("stc_misfit", "beta_misfit", "noct_misfit")
        names = [name for name in (*_PARAMETERS, *_OF_SOME_MODELS) if name in records[0]]
        rows = [
            [
                record["name"],
                *(number(record[name], 5) for name in names),
                *(_percent(record[name]) for name in misfits),
            ]
            for record in records
        ]
        yield from aligned([["name", *names, *misfits], ["", *map(unit, names), "", "", ""], *rows])
        return
    for k, record in enumerate(records):
        yield from [""] if k else []
        yield from _in_full(record)


def _in_full(record: dict[str, Any]) -> Iterator[str]:
    model, fitted_to = record["model"], _FITTED_TO[record["fitted_to"]]
    yield f"{record['name']}: {_LAWS[model]} parameters at STC, fitted to the key points and {fitted_to}"
    stated = {name.removeprefix("pan_"): value for name, value in record.items() if name.startswith("pan_")}
    yield from aligned(
        [
            [
                f"  {name}",
                number(record[name], 7),
                unit(name),
                f"(.PAN file: {stated[name]:g})" if name in stated else "",
            ]
            for name in (*_PARAMETERS, *_OF_SOME_MODELS)
            if name in record
        ]
    )
    yield f"  {results.key_point_line(record)}"
    gamma, efficiency = 100 * record["gamma_pmp"] / record["pmp"], 100 * record["efficiency_200"]
    yield f"  dPmp/dT {gamma:.3f} %/K, relative efficiency at 200 W/m² {efficiency:.1f} %"
    places = {
        "stc_misfit": "at STC",
        "beta_misfit": "in dVoc/dT",
        "gamma_misfit": "in dPmp/dT",
        "noct_misfit": "at NOCT",
    }
    misfits = (f"{_percent(record[name])} {place}" for name, place in places.items() if record[name] is not None)
    yield f"  Misfit {', '.join(misfits)}"
    yield f"  {results.pvlib_line(record)}"


def _percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{round(fraction, 4) + 0.0:.2%}"
