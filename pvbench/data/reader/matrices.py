"""A module's key points at many conditions, as IEC 61853-1 measures them."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from pvbench.data.curve import LEAST_POINTS, Curve
from pvbench.data.reader.decode.sheet import read_sheets
from pvbench.data.reader.layouts.key_point_grids import curves_of_grids
from pvbench.data.reader.layouts.matrix import curves_of_rows
from pvbench.data.reader.layouts.plain import as_plain_sheets
from pvbench.data.reader.notation.fields import field_of
from pvbench.data.reader.options import MatrixOptions, check_options
from pvbench.data.reader.tables.stated import stated_values
from pvbench.data.reader.tables.table import Table, find_tables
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
        curve: the name of the module to read, if a column names several.
        encoding: as for ``read_curves``.
        separator: as for ``read_curves``.
        decimal: as for ``read_curves``.

    Returns:
        For each condition a curve of three points: short circuit, maximum power and open circuit.
    """
    if curves := find_matrix(path, **options):
        return curves
    raise InputError(
        f"{Path(path).name} holds no matrix of key points. It needs the columns irradiance, temperature, Isc, Voc, "
        "Imp and Vmp, or a grid under the name of each key point."
    )


def find_matrix(path: str | PathLike[str], **options: Unpack[MatrixOptions]) -> list[Curve]:
    """As ``read_matrix``, but a file without a matrix gives nothing. Key points beside whole curves are not one."""
    check_options(options, MatrixOptions)
    path = Path(path).expanduser()
    try:
        sheets = read_sheets(path, options.get("encoding"), options.get("separator"), options.get("decimal"))
        if any(_holds_curves(table) for sheet in as_plain_sheets(sheets) for table in find_tables(sheet)):
            return []
        tables = [table for sheet in sheets for table in find_tables(sheet)]
        cells = options.get("cells")
        curves = curves_of_grids(sheets, cells or _stated_cells(tables)) or curves_of_rows(tables, options)
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None
    return [replace(curve, name=f"{path.name}:{curve.name}") for curve in curves]


def _holds_curves(table: Table) -> bool:
    quantities = {label.quantity for label in table.labels if label.is_named and not field_of(label)}
    return table.rows.size >= LEAST_POINTS and quantities >= {"voltage", "current"}


def _stated_cells(tables: list[Table]) -> int | None:
    by_sheet = {table.sheet.name: table.sheet for table in tables}
    counts = {
        stated.number
        for sheet in by_sheet.values()
        for stated in stated_values(sheet, [table for table in tables if table.sheet is sheet]).get("cells", ())
    }
    return int(counts.pop()) if len(counts) == 1 else None
