"""A module's key points at many conditions, a row each, as IEC 61853-1 measures them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Rating
from pvbench.data.matrices import key_point_curve
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, field_of
from pvbench.data.reader.notation.labels import Label
from pvbench.data.reader.options import MatrixOptions
from pvbench.data.reader.reading import Notes, listed, quoted
from pvbench.data.reader.resolve.conditions import conditions_of
from pvbench.data.reader.tables.headings import label_with_unit
from pvbench.data.reader.tables.stated import stated_values
from pvbench.data.reader.tables.table import Table, is_remark
from pvbench.errors import InputError, unknown
from pvbench.input_names import Placeholder, argument

_HEADING_ROWS = 4  # how far above the numbers their names may stand


def curves_of_rows(tables: list[Table], options: MatrixOptions) -> list[Curve]:
    """The three points of each row, or nothing if no table is one of key points."""
    for table in tables:
        for top, labels in _headings(table):
            if len({field_of(label) for label in labels}.intersection(KEY_POINTS)) > 1:
                return _curves(replace(table, labels=labels), top, options)
    return []


def _headings(table: Table) -> Iterator[tuple[int, list[Label]]]:
    """Each row above the numbers as their headings, with any units under it.

    The table's own labels come last: they are chosen for curves, and may come from a list of columns.
    """
    sheet, first = table.sheet, int(table.rows[0])
    above = [row for row in range(first) if any(sheet.rows[row])][-_HEADING_ROWS:]
    for row in reversed(above):
        if len(sheet.rows[row]) == len(sheet.rows[first]) or sheet.separator != " ":
            has_units = np.isnan(table.values[row + 1]).all()
            cells = ((sheet.cell(row, c), sheet.cell(row + 1, c) if has_units else "") for c in range(sheet.width))
            yield row, [label_with_unit(name, unit) for name, unit in cells]
    yield first - 1, table.labels


def _measured_rows(table: Table, top: int, columns: list[int]) -> Iterator[int]:
    """The rows with any key point, however faulty, down to the headings of another table."""
    sheet = table.sheet
    for row in range(top + 1, len(sheet.rows)):
        numeric = ~np.isnan(table.values[row])
        if numeric[columns].any() and numeric.sum() > 1 and not is_remark(sheet, row):
            yield row
        is_heading = not numeric.any() and len({sheet.cell(row, c) for c in columns} - {""}) > 1
        if is_heading and row > table.runs[0][0] and sheet.rows[row] != sheet.rows[top]:
            return


def _curves(table: Table, top: int, options: MatrixOptions) -> list[Curve]:
    columns = {field_of(label): column for column, label in enumerate(table.labels)}
    if missing := [field for field in KEY_POINTS if field not in columns]:
        raise InputError(f"The table of key points lacks the column {listed(missing)}. Add it.")
    rows = list(_measured_rows(table, top, [columns[field] for field in KEY_POINTS]))
    if "name" in columns:
        rows = _of_one_module({row: table.sheet.cell(row, columns["name"]) for row in rows}, options.get("curve"))
    given: Any = {quantity: options.get(quantity) for quantity in ("cells", "temperature", "irradiance")}
    stated, curves = stated_values(table.sheet, [table]), []
    for row in rows:
        try:
            rated = Rating(**{field: _value(table, row, columns[field], field) for field in KEY_POINTS})
            conditions = conditions_of(table, np.array([row]), stated, given, Notes())
            for quantity in ("irradiance", "temperature"):
                if quantity not in conditions:
                    _refuse_gaps(table, row, table.columns_of(quantity))
            curves.append(key_point_curve(rated, name=f"line {row + 1}", **conditions))
        except InputError as error:
            raise InputError(f"Line {row + 1}: {error}") from None
    return curves


def _of_one_module(modules: dict[int, str], wanted: str | None) -> list[int]:
    """The rows of the wanted module. A column whose names never repeat names the rows, and not modules."""
    names = list(dict.fromkeys(filter(None, modules.values())))
    if len(names) in (0, 1, len(modules)):
        return list(modules)
    if wanted in (None, "all"):
        raise InputError(
            f"The table holds {len(names):,} different modules: {listed(names)}. "
            f"Choose one with {argument('curve', Placeholder('NAME'))}."
        )
    if wanted not in names:
        raise unknown("module", wanted, names)
    return [row for row, name in modules.items() if name == wanted]


def _refuse_gaps(table: Table, row: int, columns: list[int]) -> None:
    for column in columns:
        if np.isnan(table.values[row, column]):
            cell = table.sheet.cell(row, column)
            fault = f"{quoted(cell)} is not a number" if cell else "There is no value"
            raise InputError(f"{fault} under {quoted(table.title(column))}. Fill it in, or delete the line.")


def _value(table: Table, row: int, column: int, field: str) -> float:
    _refuse_gaps(table, row, [column])
    number, unit = (
        float(table.values[row, column]),
        table.units.get((row, column)) or table.labels[column].unit,
    )
    if unit and unit.kind not in KINDS[field]:
        raise InputError(f"{field} cannot be in {unit.symbol}.")
    return unit.convert(number) if unit else number
