"""A module's key points at many conditions, a row each, as IEC 61853-1 measures them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Rating
from pvbench.data.reader.conditions import conditions_of
from pvbench.data.reader.fields import KEY_POINTS, KINDS, field_of
from pvbench.data.reader.labels import parse_label
from pvbench.data.reader.reading import Notes, listed
from pvbench.data.reader.sheet import read_sheets
from pvbench.data.reader.stated import stated_values
from pvbench.data.reader.tables import Table, find_tables
from pvbench.errors import InputError


def read_matrix(path: Path) -> list[Curve]:
    """The three points of each row, or nothing if the file has no table of key points."""
    try:
        for sheet in read_sheets(path.expanduser(), None, None, None):
            for table in find_tables(sheet):
                # The table's own labels are chosen for curves, and may come from a list of columns above.
                above = next((row for row in reversed(sheet.rows[: table.rows[0]]) if any(row)), [])
                for labels in (table.labels, [parse_label(cell) for cell in above]):
                    if len({field_of(label) for label in labels}.intersection(KEY_POINTS)) > 1:
                        return _rows(replace(table, labels=labels))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return []


def _rows(table: Table) -> list[Curve]:
    columns = {field_of(label): column for column, label in enumerate(table.labels)}
    if missing := [field for field in KEY_POINTS if field not in columns]:
        raise InputError(f"The table of key points lacks the column {listed(missing)}. Add it.")
    stated, curves = stated_values(table.sheet, [table]), []
    for row in table.rows:
        try:
            rated = Rating(**{field: _value(table, row, columns[field], field) for field in KEY_POINTS})
            conditions = conditions_of(table, np.array([row]), stated, {}, Notes())
            voltage, current = np.array([[0, rated.vmp, rated.voc], [rated.isc, rated.imp, 0]])
            curves.append(Curve(voltage, current, name=f"line {row + 1}", **conditions))
        except InputError as error:
            raise InputError(f"Line {row + 1}: {error}") from None
    return curves


def _value(table: Table, row: int, column: int, field: str) -> float:
    number, unit = (
        float(table.values[row, column]),
        table.units.get((row, column)) or table.labels[column].unit,
    )
    if unit and unit.kind not in KINDS[field]:
        raise InputError(f"{field} cannot be in {unit.symbol}.")
    return unit.convert(number) if unit else number
