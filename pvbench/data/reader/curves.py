"""Every I-V curve of a file."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Unpack

import numpy as np

from pvbench.arrays import Ints
from pvbench.data.curve import LEAST_POINTS, Curve
from pvbench.data.reader.checks.points import check_count, light_curve
from pvbench.data.reader.decode.sheet import Sheet, read_sheets
from pvbench.data.reader.layouts.columns import Pair, find_pairs
from pvbench.data.reader.layouts.groups import group_rows, separate_curves, usable_rows
from pvbench.data.reader.options import CurveOptions, check_options
from pvbench.data.reader.reading import Notes, Reading, counted, listed, option
from pvbench.data.reader.resolve.conditions import conditions_of
from pvbench.data.reader.resolve.scales import Scales
from pvbench.data.reader.tables.stated import stated_values
from pvbench.data.reader.tables.table import Table, find_tables
from pvbench.errors import InputError


def read_curves(path: str | PathLike[str], **options: Unpack[CurveOptions]) -> list[Reading[Curve]]:
    """Read a text file or an .xlsx workbook. A curve that cannot be used has an ``error`` instead of ``data``.

    Every option is found from the file where it is left out or None.

    Args:
        cells, strings: cells in series, and strings of them in parallel.
        temperature: of the cells, in °C.
        irradiance: in W/m².
        area: in cm², which turns a current density into a current.
        voltage_column, current_column, curve_column: a heading, or a number from 1.
        voltage_unit, current_unit: such as ``mV``, ``mA`` or ``mA/cm2``.
        sweep: ``forward`` or ``reverse`` keeps only that direction.
        min_voltage, max_voltage: in V; points beyond them are left out.
        encoding: such as ``cp1252``.
        separator: ``comma``, ``semicolon``, ``tab``, ``bar`` or ``space``.
        decimal: ``point`` or ``comma``.

    Raises:
        InputError: if the file as a whole cannot be read, or is ambiguous.
    """
    check_options(options, CurveOptions)
    path = Path(path).expanduser()
    try:
        with np.errstate(all="ignore"):  # A file may hold any numbers. The checks that follow catch them.
            sheets = read_sheets(path, options.get("encoding"), options.get("separator"), options.get("decimal"))
            parts = list(_parts(sheets, options))
            return [
                part.read(path.name, label, len(parts) > 1) for part, label in zip(parts, _labels(parts), strict=True)
            ]
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from None


@dataclass(frozen=True)
class _Part:
    """Where one curve stands in a file, and the names of its sheet, its rows and its column."""

    scales: Scales
    pair: Pair
    rows: Ints
    names: tuple[str, str, str]
    notes: Notes

    def read(self, file: str, label: str, is_one_of_several: bool) -> Reading[Curve]:
        name = f"{file}:{label}" if is_one_of_several else file
        table, options, notes = self.scales.table, self.scales.options, self.notes.copy()
        try:
            check_count(table.values[self.rows, self.pair.voltage])
            at_stc = "stc" in table.labels[self.pair.current].words
            conditions = conditions_of(table, self.rows, self.scales.stated, options, notes, at_stc=at_stc)
            measured = self.scales.convert(self.pair, self.rows, conditions.get("cells"), notes)
            voltage, current = light_curve(*measured, options, notes)
            curve = Curve(voltage, current, name=name, strings=options.get("strings") or 1, **conditions)
        except InputError as error:
            return Reading(name=name, label=label, error=str(error))
        notes.facts.insert(1, f"{counted(voltage.size, 'point')} from lines {self.rows[0] + 1}–{self.rows[-1] + 1}")
        return notes.reading(name, label, curve)


def _parts(sheets: list[Sheet], options: CurveOptions) -> Iterator[_Part]:
    found = [table for sheet in sheets for table in find_tables(sheet)]
    if not found:
        raise InputError(
            "The file has no table with two columns of numbers. Save the voltage and the current side by "
            f"side, or give {option('separator')}."
        )
    long = [table for table in found if table.rows.size >= LEAST_POINTS]
    tables = [table for table in long if table.is_named] or [max(found, key=lambda table: table.rows.size)]
    others = [
        t.runs[0][0] + 1
        for t in long
        if not t.is_named and t is not tables[0] and t.rows.size >= tables[0].rows.size / 2
    ]
    for sheet in sheets:
        own = [table for table in tables if table.sheet is sheet]
        stated = stated_values(sheet, own) if own else {}
        for table in own:
            notes = Notes([sheet.described])
            if others:
                notes.warnings.append(f"Numbers without a voltage heading were left out, from line {listed(others)}.")
            yield from _table_parts(Scales(table, options, stated), notes)


def _table_parts(scales: Scales, table_notes: Notes) -> Iterator[_Part]:
    table = scales.table
    _refuse_split_decimals(table)
    pairs = find_pairs(table, scales.options, table_notes)
    for group, rows in group_rows(table, scales.options).items():
        for pair in pairs:
            notes, label = table_notes.copy(), table.labels[pair.current]
            usable = usable_rows(table, pair, rows, notes)
            names = (table.sheet.name, group, "_".join(label.stem))
            for part in [usable] if group else separate_curves(table, pair, usable):
                yield _Part(scales, pair, part, names, notes)


def _refuse_split_decimals(table: Table) -> None:
    """Unquoted decimal commas between commas turn each number into two whole ones."""
    rows, headings = table.rows, sum(bool(label.text) for label in table.labels)
    cells = [cell for cell in table.sheet.rows[rows[rows.size // 2]] if cell]
    if table.sheet.separator == "," and len(cells) > headings > 0 and not any("." in cell for cell in cells):
        raise InputError(
            f"Line {rows[rows.size // 2] + 1} has {len(cells)} whole numbers under {headings} headings, so commas "
            "seem to mark both decimals and columns. Save the file with semicolons or with decimal points."
        )


def _labels(parts: list[_Part]) -> list[str]:
    """The names that tell the curves apart, numbered where they do not."""
    telling = [k for k in range(3) if len({part.names[k] for part in parts}) > 1]
    labels = ["/".join(filter(None, (part.names[k] for k in telling))) for part in parts]
    if len(parts) == 1:
        return [parts[0].names[1] or "1"]
    counts, seen, unique = Counter(labels), Counter[str](), []
    for label in labels:
        seen[label] += 1
        unique.append(label if label and counts[label] == 1 else f"{label}/{seen[label]}".lstrip("/"))
    return unique
