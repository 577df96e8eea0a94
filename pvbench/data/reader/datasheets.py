"""Every module of a table of datasheets: one a row, or one a column as manufacturers print them."""

import itertools
import math
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Unpack

from pvbench.data.datasheet import Datasheet
from pvbench.data.reader.decode.sheet import Sheet, read_sheets, split_line
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.notation.fields import KINDS, REQUIRED, field_of
from pvbench.data.reader.notation.labels import Label, is_summary, parse_label
from pvbench.data.reader.notation.numerals import Quantity, is_number
from pvbench.data.reader.notation.units import Unit, parse_unit
from pvbench.data.reader.options import DatasheetOptions, check_options
from pvbench.data.reader.reading import Notes, Reading, listed, option, quoted
from pvbench.data.reader.resolve.ratings import datasheet_from
from pvbench.errors import InputError
from pvbench.spelling import by_caller

_HEADING_ROWS, _MOST_FIELDS = 30, 200  # how far in the headings may stand, and how many are looked at
_BLANK = ("", "-", "–", "—", "n/a", "na", "nan", "none", "null", "#n/a")
_UNIT_OPTIONS = {"alpha_isc": "alpha_unit", "beta_voc": "beta_unit"}
_ASSUMED = {"alpha_isc": "A/K", "beta_voc": "V/K"}
_CELL_LAYOUT = re.compile(r"\s*(cells|pcs|[(\[].*[)\]])$")  # as in 144 (6×24)


def read_datasheets(path: str | PathLike[str], **options: Unpack[DatasheetOptions]) -> list[Reading[Datasheet]]:
    """Read a text file or an .xlsx workbook. A module that cannot be used has an ``error`` instead of ``data``.

    Args:
        cells: cells in series, for modules whose count the table does not give.
        noct_temperature: in °C, likewise. Without either, 45 °C is assumed.
        alpha_unit, beta_unit: of the temperature coefficients, such as ``%/K``, instead of the table's.
        encoding, separator, decimal: as for ``read_curves``.

    Raises:
        InputError: if the file as a whole cannot be read.
    """
    check_options(options, DatasheetOptions)
    path = Path(path).expanduser()
    try:
        sheets = read_sheets(path, options.get("encoding"), options.get("separator"), options.get("decimal"))
        modules = [(table, row) for table in _tables(sheets, options) for row in table.modules]
        if not modules:
            raise InputError("The table has headings but no module. Add a row of values.")
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None
    return [table.read(row, path.name, number) for number, (table, row) in enumerate(modules, start=1)]


class _Column(NamedTuple):
    position: int
    title: str
    unit: Unit | None


@dataclass(frozen=True)
class _Table:
    sheet: Sheet
    columns: dict[str, _Column]
    modules: list[list[str]]
    options: DatasheetOptions
    notes: Notes

    def read(self, row: list[str], file: str, number: int) -> Reading[Datasheet]:
        cells = {field: _cell(row, column.position) for field, column in self.columns.items()}
        name, notes = cells.pop("name", "") or f"{file}:{number}", self.notes.copy()
        defaults = {
            "cells": self.options.get("cells"),
            "noct_temperature": self.options.get("noct_temperature"),
        }
        try:
            values = {field: Quantity(value, None) for field, value in defaults.items() if value is not None}
            values |= {field: self._value(field, cell) for field, cell in cells.items() if cell.lower() not in _BLANK}
            return notes.reading(name, str(number), datasheet_from(values, name, notes))
        except InputError as error:
            return Reading(name=name, label=str(number), error=str(error))

    def _value(self, field: str, cell: str) -> Quantity:
        number, unit = self.sheet.quantity(_CELL_LAYOUT.sub("", cell[:100]) if field == "cells" else cell)
        if math.isnan(number):
            raise InputError(f"{quoted(cell)} under {quoted(self.columns[field].title)} is not a number. Correct it.")
        return Quantity(number, unit or self.columns[field].unit)


def _tables(sheets: list[Sheet], options: DatasheetOptions) -> list[_Table]:
    tables = [_table(sheet, options) for sheet in sheets if any(map(any, sheet.rows))]
    wanted = [field for field in REQUIRED if field != "cells" or not options.get("cells")]
    lacking = [[field for field in wanted if field not in table.columns] for table in tables]
    missing = min(lacking, key=len, default=wanted)
    if missing == ["cells"]:
        raise InputError(f"The table has no cell count. Add a column 'cells', or give {option('cells')}.")
    if missing:
        curve_reader = by_caller(python="read_curves", flags="pvbench fit", overrides="dataset=file")
        raise InputError(
            f"The table has no column for {listed(missing)}. Head the columns {', '.join(REQUIRED)}, "
            f"with any unit in brackets. For an I-V curve, use {curve_reader}."
        )
    return [table for table, fields in zip(tables, lacking, strict=True) if not fields]


def _table(sheet: Sheet, options: DatasheetOptions) -> _Table:
    rows, top = _upright(sheet)
    labels = [parse_label(title) for title in _titles(rows, top)]
    positions = [c for c, label in enumerate(labels) if field_of(label) in REQUIRED]
    body = [row for row in rows[top + 1 :] if not (row[0].startswith("# ") or is_summary(row)) and row != rows[top]]
    has_values = [any(is_number(_cell(row, c)) for c in positions) for row in body]
    texts = [row for row, is_module in zip(body, has_values, strict=True) if not is_module]
    units = next((row for row in texts if sum(bool(parse_unit(_cell(row, c))) for c in positions) > 1), [])
    # Text that fills a row among the modules is a module that cannot be read, not a remark.
    first = has_values.index(True) if any(has_values) else len(body)
    modules = [
        row
        for row, is_module in zip(body[first:], has_values[first:], strict=True)
        if is_module or (row is not units and sum(bool(_cell(row, c)) for c in positions) > 3)
    ]
    notes = Notes([sheet.described])
    return _Table(sheet, _columns(labels, units, options, notes), modules, options, notes)


def _upright(sheet: Sheet) -> tuple[list[list[str]], int]:
    """The rows, turned if the modules stand in columns, and which of them has the headings."""
    check_size(len(sheet.rows), len(sheet.rows) * sheet.width)
    rows = [row for row in sheet.rows if any(row)]
    if sheet.separator == " ":
        rows = [
            split_line(re.sub(r"\s+(?=[(\[])|^#\s*", "", line), " ") or [""] for line in sheet.lines if line.strip()
        ]
    fields, top = _heading_row(rows)
    if fields >= len(REQUIRED) - 1:
        return rows, top
    turned = [list(column) for column in itertools.zip_longest(*rows[:_MOST_FIELDS], fillvalue="")]
    turned_fields, turned_top = _heading_row(turned)
    return (turned, turned_top) if turned_fields > fields else (rows, top)


def _heading_row(rows: list[list[str]]) -> tuple[int, int]:
    """The most required fields that one of the first rows names, and that row."""
    counts = [
        len({field_of(parse_label(cell)) for cell in row[:_MOST_FIELDS]}.intersection(REQUIRED))
        for row in rows[:_HEADING_ROWS]
    ]
    return max(counts), counts.index(max(counts))


def _titles(rows: list[list[str]], top: int) -> list[str]:
    """The headings. Those under a spanning 'NOCT' take that word along."""
    titles, spanning = [], ""
    for c, title in enumerate(rows[top][:_MOST_FIELDS]):
        spanning = (_cell(rows[top - 1], c) if top and c else "") or spanning
        is_at_noct = re.match("NOCT|NMOT", spanning) and field_of(parse_label(title)) in KINDS
        titles.append(f"NOCT {title}" if is_at_noct and field_of(parse_label(f"NOCT {title}")) else title)
    return titles


def _columns(labels: list[Label], units: list[str], options: DatasheetOptions, notes: Notes) -> dict[str, _Column]:
    columns: dict[str, _Column] = {}
    for position, label in enumerate(labels):
        field = field_of(label)
        if field is None or (field in columns and field == "name"):
            continue
        if field in columns:
            notes.warnings.append(
                f"{field} was read from {quoted(columns[field].title)}, not from the later {quoted(label.text)}."
            )
            continue
        given = options.get(_UNIT_OPTIONS.get(field, ""))
        unit = parse_unit(str(given)) if given else label.unit or parse_unit(_cell(units, position))
        if label.strange_unit and not unit and field in _UNIT_OPTIONS:
            raise InputError(f"The unit of {quoted(label.text)} is not known. Give {option(_UNIT_OPTIONS[field])}.")
        columns[field] = _Column(position, label.text, unit)
        if field in _ASSUMED:
            symbol = unit.symbol if unit else f"{_ASSUMED[field]} unless a value has its own unit"
            notes.facts.append(f"{field} from {quoted(label.text)} in {symbol}")
    if "name" not in columns and not labels[0].text:  # pandas gives its index no heading.
        columns["name"] = _Column(0, "", None)
    notes.facts += ["with NOCT values"] if "noct_isc" in columns else []
    return columns


def _cell(row: list[str], position: int) -> str:
    return row[position] if position < len(row) else ""
