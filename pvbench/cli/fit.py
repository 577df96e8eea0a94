"""Fit a diode model to your own I-V curves, with no limits or starting guess to choose.

examples:
  pvbench fit module.csv --cells 60 --temperature 25
  pvbench fit cell.txt --cells 1 --temperature 25 --model double_diode --out results
  pvbench fit cell.txt --cells 1 --temperature 25 --model double_diode --limit ideality_1=1 --limit ideality_2=2
  pvbench fit outdoor/*.csv --cells 36 --json
  pvbench fit outdoor/*.csv --cells 36 --together --model pvsyst

The exit status is 2 if any file or curve was refused. The others are still fitted.
"""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

from pvbench.cli import results, together
from pvbench.cli.results import aligned, number, unit
from pvbench.errors import InputError

_TABLE = "fits.csv"
_MEASURED = ("measured_isc", "measured_voc", "measured_pmp")
_MOST_IN_FULL = 3  # More curves than this get a line each.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="one or more curves, as text, JSON, Excel or MATLAB")
    device = parser.add_argument_group("the device, where the file does not say")
    device.add_argument("--cells", type=int, metavar="N", help="cells in series")
    device.add_argument("--temperature", type=float, metavar="C", help="cell temperature, in °C")
    device.add_argument("--irradiance", type=float, metavar="G", help="irradiance of the measurement, in W/m²")
    device.add_argument(
        "--area", type=float, metavar="CM2", help="area in cm², to turn a current density into a current"
    )

    fit = parser.add_argument_group("the fit")
    fit.add_argument(
        "--model",
        default="single_diode",
        action=together.NamedModel,
        metavar="M",
        help="single_diode (default), double_diode or triple_diode; with --together a law such as cec or pvsyst",
    )
    parser.set_defaults(named_model=None)
    fit.add_argument(
        "--together",
        action="store_true",
        help="fit one model to all curves, or to a matrix of key points; without --model, compare the laws",
    )
    fit.add_argument(
        "--objective",
        default="current_rmse",
        metavar="O",
        help="current_rmse (default), residual_rmse, current_mae or nsse",
    )
    fit.add_argument(
        "--limit",
        action="append",
        default=[],
        metavar="NAME=LOW,HIGH",
        help="your own limits; NAME=VALUE fixes a parameter",
    )
    fit.add_argument("--curve", metavar="NAME", help="only this curve of each file")
    fit.add_argument("--sweep", metavar="WAY", help="only the forward or the reverse scan")
    fit.add_argument("--min-voltage", type=float, metavar="V", help="leave out points below this voltage")
    fit.add_argument("--max-voltage", type=float, metavar="V", help="leave out points above this voltage")
    fit.add_argument("--power-quadrant", action="store_true", help="fit only the points from 0 V to Voc")
    results.add_output_arguments(parser, _TABLE)

    reading = parser.add_argument_group("the file, where it is ambiguous")
    for quantity in ("voltage", "current", "curve", "irradiance", "temperature"):
        reading.add_argument(
            f"--{quantity}-column", metavar="COLUMN", help="the column's heading, or its number from 1"
        )
    reading.add_argument("--voltage-unit", metavar="UNIT", help="unit of the voltage, such as mV")
    reading.add_argument("--current-unit", metavar="UNIT", help="unit of the current, such as mA, uA or mA/cm2")
    reading.add_argument("--table", metavar="N", help="only this table: a sheet, a variable, or a number from 1")
    results.add_format_arguments(reading)


def execute(arguments: argparse.Namespace) -> int:
    from pvbench.data.files import pick
    from pvbench.data.reader import read_curves
    from pvbench.data.reader.options import CurveOptions
    from pvbench.fitting.curve.fit import check_choices, fit_curve

    model = together.model_of_one_curve(arguments)
    check_choices(model, arguments.objective)
    options, limits = results.options_of(arguments, CurveOptions), dict(map(_parse_limit, arguments.limit))
    results.check_folder(arguments.out, _TABLE, arguments.files)

    def read(file: str) -> Any:
        readings = read_curves(file, **options)
        return readings if arguments.curve in (None, "all") else [pick(readings, arguments.curve, "curve")]

    fit = partial(fit_curve, model=model, objective=arguments.objective, limits=limits)
    if arguments.together:
        return together.execute(arguments, limits, fit, partial(_show, arguments))
    return _show(arguments, results.fit_files(arguments.files, together.pointing_out_matrices(read), fit))


def _show(arguments: argparse.Namespace, found: list[results.Result]) -> int:
    status = results.show(found, arguments.json, _text)
    if arguments.out:
        from pvbench.analysis.rendering.fits import curve_figure

        results.write_files(found, arguments.out / _TABLE, arguments.plots, curve_figure, _relative_rmse)
    return status


def _relative_rmse(fit: Any) -> float:
    return fit.rmse / fit.curve.current.max()


def _parse_limit(text: str) -> tuple[str, list[float] | float]:
    name, _, ends = text.partition("=")
    try:
        values = [float(end) for end in ends.strip("[]() ").split(",")]
    except ValueError:
        raise InputError(f"--limit takes NAME=LOW,HIGH or NAME=VALUE, such as ideality=1,2, not '{text}'.") from None
    return name.strip(), values[0] if len(values) == 1 else values


def _text(records: list[dict[str, Any]]) -> Iterator[str]:
    if len(records) > _MOST_IN_FULL:
        columns = [*records[0]["standard_errors"], "rmse", "isc", "voc", "pmp", "fill_factor", *_MEASURED]
        rows = [[record["name"], *(number(record[column], 5) for column in columns)] for record in records]
        yield from aligned([["name", *columns], ["", *map(unit, columns)], *rows])
        return
    for k, record in enumerate(records):
        yield from [""] if k else []
        yield from _in_full(record)


def _in_full(record: dict[str, Any]) -> Iterator[str]:
    yield f"{record['name']}: {record['model']}, least {record['objective']} over {record['points']:,} points"
    yield from aligned(
        [
            [f"  {name}", number(record[name], 7), "" if error is None else f"± {error:.2g}", unit(name)]
            for name, error in record["standard_errors"].items()
            if record[name] is not None
        ]
    )
    yield f"  RMSE {number(record['rmse'], 7)} A of the current, {number(record['residual_rmse'], 7)} A of the residual"
    yield f"  {results.key_point_line(record)}"
    measured = (
        f"{name.removeprefix('measured_').capitalize()} "
        + ("not reached" if record[name] is None else f"{number(record[name], 5)} {unit(name)}")
        for name in _MEASURED
    )
    yield f"  Measured: {', '.join(measured)}"
