"""Every module of a table of datasheets: one a row, or one a column as manufacturers print them."""

import math
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Unpack

import numpy as np

from pvbench.data.datasheet import Datasheet
from pvbench.data.reader.accounting import Use, account
from pvbench.data.reader.decode.sheet import Sheet, read_sheets
from pvbench.data.reader.decode.source import GUESSED
from pvbench.data.reader.layouts.module_table import ModuleTable, cell_of, find_modules
from pvbench.data.reader.notation.fields import GIVEN, KINDS, MAIN_FIELDS, OPTIONAL, REQUIRED, UNIT_OPTIONS
from pvbench.data.reader.notation.numerals import Quantity
from pvbench.data.reader.notation.units import Unit, parse_unit
from pvbench.data.reader.options import DatasheetOptions, check_options
from pvbench.data.reader.reading import Notes, Reading, listed, option, quoted, reading_file
from pvbench.data.reader.resolve.module_columns import BLANK, Column, find_columns
from pvbench.data.reader.resolve.ratings import datasheet_from, given_value
from pvbench.data.reader.tables.contents import Contents
from pvbench.errors import InputError, unknown
from pvbench.input_names import by_caller

_CELL_LAYOUT = re.compile(r"\s*(cells|pcs|[(\[].*[)\]])$")  # as in 144 (6×24)
_LONGEST_COUNT = 100  # characters of a cell that are searched for that layout


def read_datasheets(path: str | PathLike[str], **options: Unpack[DatasheetOptions]) -> list[Reading[Datasheet]]:
    """Read a text, JSON, Excel or PVsyst file. A module that cannot be used has an ``error`` instead of ``data``.

    Args:
        path: of the file.
        **options: any of the keywords below.

    Keyword Args:
        cells: cells in series, for modules whose count the table does not give.
        noct_temperature: in °C, likewise. Without either, 45 °C is assumed.
        alpha_isc: the temperature coefficient of Isc, instead of the file's: in A/K, or as text such as ``0.05%/K``.
        beta_voc: that of Voc, likewise: in V/K, or as text.
        gamma_pmp: that of Pmp, likewise: in %/K, or as text.
        efficiency_200: the efficiency at 200 W/m² relative to that at STC, such as 0.975 or ``97.5%``.
        table: the one to read: the name of a sheet, or its number from 1.
        alpha_unit: of the temperature coefficient of Isc, such as ``%/K``, instead of the table's.
        beta_unit: of the temperature coefficient of Voc, such as ``mV/K``, instead of the table's.
        encoding: as for ``read_curves``.
        separator: as for ``read_curves``.
        decimal: as for ``read_curves``.

    Returns:
        One reading for each module, in the order of the file.

    Raises:
        InputError: if the file as a whole cannot be read.
    """
    check_options(options, DatasheetOptions)
    path = Path(path).expanduser()
    with reading_file(path):
        sheets = read_sheets(path, options)
        tables = _tables(_chosen(sheets, options.get("table")), options)
        modules = [(table, row) for table in tables for row in table.cells.modules]
        if not modules:
            raise InputError("The table has headings but no module. Add a row of values.")
    uses = [Use(table.cells.sheet, np.array(table.cells.taken), table.notes) for table in tables]
    account(Contents(sheets, {"table": options.get("table")}, has_tables=False), uses)
    return [table.read(row, path.name, number) for number, (table, row) in enumerate(modules, start=1)]


@dataclass(frozen=True)
class _Table:
    cells: ModuleTable
    columns: dict[str, Column]
    options: DatasheetOptions
    notes: Notes

    def read(self, row: list[str], file: str, number: int) -> Reading[Datasheet]:
        texts = {field: self._text(field, row) for field in self.columns}
        own_name, notes = texts.pop("name", ""), self.notes.copy()
        name = own_name or f"{file}:{number}"
        if GUESSED in self.cells.sheet.form and not own_name.isascii():
            notes.warnings.append(f"The encoding was guessed. If this name looks wrong, give {option('encoding')}.")
        if row is self.cells.modules[0] and (blank := [n for r in self.cells.blank if (n := self._text("name", r))]):
            notes.warnings.append(f"The table has no values for {listed(map(quoted, blank))}, which was left out.")
        defaults = {"cells": self.options.get("cells"), "noct_temperature": self.options.get("noct_temperature")}
        try:
            values = {field: Quantity(value, None) for field, value in defaults.items() if value is not None}
            values |= {f: self._value(f, text, row) for f, text in texts.items() if text.lower() not in BLANK}
            for field in GIVEN:
                if (given := self.options.get(field)) is not None:
                    values[field] = given_value(field, given, self.options)
                    notes.facts.append(f"{field} as given, not from the file")
            return notes.reading(name, str(number), datasheet_from(values, name, notes))
        except InputError as error:
            return Reading(name=name, label=str(number), error=str(error))

    def _text(self, field: str, row: list[str]) -> str:
        column = self.columns.get(field)
        if column is None:
            return ""
        return ("" if column.position is None else cell_of(row, column.position)) or column.for_all

    def _value(self, field: str, text: str, row: list[str]) -> Quantity:
        plain = _CELL_LAYOUT.sub("", text[:_LONGEST_COUNT]) if field == "cells" else text
        number, unit = self.cells.sheet.quantity(plain)
        if math.isnan(number) and field in KINDS and field not in OPTIONAL:
            raise InputError(f"{quoted(text)} under {quoted(self.columns[field].title)} is not a number. Correct it.")
        return Quantity(number, unit or self._unit_beside(field, row) or self.columns[field].unit)

    def _unit_beside(self, field: str, row: list[str]) -> Unit | None:
        column = self.columns[field]
        if column.unit_position is None or not KINDS.get(field):
            return None
        text = cell_of(self.cells.modules[0] if column.for_all else row, column.unit_position)
        unit = parse_unit(text)
        if not unit and not column.unit and text.lower() not in BLANK and field not in OPTIONAL:
            remedy = f"Give {option(UNIT_OPTIONS[field])}." if field in UNIT_OPTIONS else "Correct it."
            raise InputError(f"{quoted(text)} is not a known unit of {quoted(column.title)}. {remedy}")
        return unit


def _chosen(sheets: list[Sheet], wanted: str | int | None) -> list[Sheet]:
    if wanted is None:
        return sheets
    by_name = {str(number): sheet for number, sheet in enumerate(sheets, start=1)} | {
        s.name: s for s in sheets if s.name
    }
    if str(wanted) not in by_name:
        raise unknown("table", wanted, by_name)
    return [by_name[str(wanted)]]


def _tables(sheets: list[Sheet], options: DatasheetOptions) -> list[_Table]:
    tables = [_table(sheet, options) for sheet in sheets if any(map(any, sheet.rows))]
    tables = [table for table in tables if table.cells.modules] or tables  # A key to the headings has no modules.
    wanted = [field for field in REQUIRED if field != "cells" or not options.get("cells")]
    lacking = [[field for field in wanted if field not in table.columns] for table in tables]
    missing = min(lacking, key=len, default=wanted)
    if missing == ["cells"]:
        raise InputError(f"The table has no cell count. Add a column 'cells', or give {option('cells')}.")
    if missing:
        curve_reader = by_caller(python="read_curves", flags="pvbench fit", overrides="dataset=file")
        raise InputError(
            f"The table has no column for {listed(missing)}. Head the columns {', '.join(MAIN_FIELDS)}, "
            f"with any unit in brackets. For an I-V curve, use {curve_reader}."
        )
    return [table for table, fields in zip(tables, lacking, strict=True) if not fields]


def _table(sheet: Sheet, options: DatasheetOptions) -> _Table:
    cells, notes = find_modules(sheet), Notes([sheet.described])
    return _Table(cells, find_columns(cells, options, notes), options, notes)
