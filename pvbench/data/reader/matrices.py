"""A module's key points at many conditions, as IEC 61853-1 measures them."""

import logging
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from pvbench.data.curve import LEAST_POINTS, Curve
from pvbench.data.reader.accounting import account
from pvbench.data.reader.curves import curves_in
from pvbench.data.reader.decode.sheet import read_sheets
from pvbench.data.reader.layouts.key_point_grids import curves_of_grids
from pvbench.data.reader.layouts.matrix import curves_of_rows
from pvbench.data.reader.layouts.plain import as_plain_sheets
from pvbench.data.reader.notation.fields import field_of
from pvbench.data.reader.options import CurveOptions, MatrixOptions, check_options
from pvbench.data.reader.reading import Notes, Reading, counted, reading_file
from pvbench.data.reader.tables.contents import Contents
from pvbench.data.reader.tables.table import Table
from pvbench.errors import InputError


def read_matrix(path: str | PathLike[str], **options: Unpack[MatrixOptions]) -> list[Curve]:
    """Read Isc, Voc, Imp and Vmp at many conditions, from a text file or an .xlsx workbook.

    The file has a row for each condition, as NREL's files do, or a grid of irradiances against temperatures
    for each key point. Every option is found from the file where it is left out or None.

    Args:
        path: of the file.
        **options: any of the keywords below.

    Keyword Args:
        cells: in series.
        temperature: of the cells in °C, for all rows.
        irradiance: in W/m², likewise.
        irradiance_column: as for ``read_curves``.
        temperature_column: as for ``read_curves``.
        table: as for ``read_curves``.
        curve: the name of the module to read, if a column names several.
        encoding: as for ``read_curves``.
        separator: as for ``read_curves``.
        decimal: as for ``read_curves``.

    Returns:
        For each condition a curve of three points: short circuit, maximum power and open circuit. A faulty row is left
        out, and named in the ``warnings`` of every curve.
    """
    if curves := find_matrix(path, **options):
        return curves
    raise InputError(
        f"{Path(path).name} holds no matrix of key points. It needs the columns irradiance, temperature, Isc, Voc, "
        "Imp and Vmp, or a grid under the name of each key point."
    )


def find_matrix(path: str | PathLike[str], **options: Unpack[MatrixOptions]) -> list[Curve]:
    """As ``read_matrix``, but a file without a matrix gives nothing."""
    check_options(options, MatrixOptions)
    path = Path(path).expanduser()
    with reading_file(path):
        curves = [reading.get() for reading in _open(path, options)[1]]
    for warning in curves[0].warnings if curves else ():
        logging.getLogger("pvbench").warning("%s: %s", path.name, warning)
    return curves


def read_measurements(
    path: str | PathLike[str], module: str | None, options: CurveOptions
) -> tuple[list[Reading[Curve]], bool]:
    """The rows of a matrix or else the curves of a file, and whether it is a matrix."""
    check_options(options, CurveOptions)
    path = Path(path).expanduser()
    with reading_file(path):
        contents, rows = _open(path, {**options, "curve": module})  # type: ignore[typeddict-item]
        return rows or curves_in(contents, path.name, options), bool(rows)


def _open(path: Path, options: MatrixOptions) -> tuple[Contents, list[Reading[Curve]]]:
    """The file's contents for the reader of curves, and its matrix. Key points beside whole curves are not one."""
    sheets = read_sheets(path, options)
    plain = Contents(as_plain_sheets(sheets), options)
    if any(map(_holds_curves, plain.chosen)):
        return plain, []
    contents, notes = plain if plain.sheets == sheets else Contents(sheets, options), Notes()
    curves, uses = curves_of_grids(contents, options, notes)
    if not curves:
        curves, uses = curves_of_rows(contents, options, notes)
    if curves:
        notes.facts[:0] = [uses[0].sheet.described, f"key points at {counted(len(curves), 'condition')}"]
        account(contents, uses)
        notes.facts, notes.warnings = list(dict.fromkeys(notes.facts)), list(dict.fromkeys(notes.warnings))
    named = (replace(curve, name=f"{path.name}:{curve.name}") for curve in curves)
    return plain, [notes.reading(curve.name, str(number), curve) for number, curve in enumerate(named, start=1)]


def _holds_curves(table: Table) -> bool:
    quantities = {label.quantity for label in table.labels if label.is_named and not field_of(label)}
    return table.rows.size >= LEAST_POINTS and quantities >= {"voltage", "current"}
