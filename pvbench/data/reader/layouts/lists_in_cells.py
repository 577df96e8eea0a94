"""One curve in each row, with all its voltages in one cell and all its currents in another."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pvbench.data.reader.decode.sheet import SEPARATORS, Sheet, split_line
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.layouts.rearranging import HEADING_ROWS, as_stated, curve_sheet, text_rows
from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.numerals import is_number
from pvbench.data.reader.notation.units import parse_unit
from pvbench.data.reader.reading import quoted
from pvbench.data.reader.tables.headings import label_with_unit
from pvbench.errors import InputError

_WRAPPING = re.compile(r"(?:np\.)?(?:array|float\d\d)\(|dtype=\w+|[\[\](){}'\"]")
_LEAST_ITEMS = 3  # Two items may be one number with a decimal comma.
_MOSTLY_DIGITS = re.compile(r"[-+\d.,;|eE\s]{100}")  # Such a line holds data.


def rearranged(sheet: Sheet) -> list[Sheet]:
    """One sheet for each row. Its other cells become stated values."""
    for top, line in enumerate(sheet.lines[:HEADING_ROWS]):
        if _MOSTLY_DIGITS.search(line.replace(",,", "")) or is_number(sheet.cell(top, 0) or "x"):
            continue
        # The separators inside the lists outnumber the table's, so the headings have to tell which it is.
        for separator in [s for s in SEPARATORS.values() if s != " " and s in line]:
            headings = split_line(line, separator)
            quantities = [parse_label(heading).quantity for heading in headings]
            if "voltage" in quantities and "current" in quantities:
                headings, last = _with_units(sheet, top, separator, headings)
                _, first = next(_records(sheet, last, separator, HEADING_ROWS), ([], []))
                with_lists = {kind for cell, kind in zip(first, quantities, strict=False) if _items(cell)}
                if with_lists >= {"voltage", "current"}:
                    return list(_curves(sheet, top, last, separator, headings))
    return []


def _with_units(sheet: Sheet, top: int, separator: str, headings: list[str]) -> tuple[list[str], int]:
    """The headings with any row of units under them, and the last row of the two."""
    below = "".join(sheet.lines[top + 1 : top + 2])
    units = split_line(below, separator)
    holds_data = any(is_number(cell) or _items(cell) for cell in units)
    if holds_data or len(units) != len(headings) or not any(map(parse_unit, units)):
        return headings, top
    return [label_with_unit(*pair).text for pair in zip(headings, units, strict=True)], top + 1


def _curves(sheet: Sheet, top: int, last: int, separator: str, headings: list[str]) -> Iterator[Sheet]:
    quantities, preamble = [parse_label(heading).quantity for heading in headings], text_rows(sheet, 0, top)
    cells = 0
    for taken, record in _records(sheet, last, separator, len(sheet.lines)):
        columns, keys, values, name = [], [], [], ""
        for heading, quantity, cell in zip(headings, quantities, record, strict=False):
            if items := _items(cell):
                columns.append([heading, *items])
            else:
                keys.append(heading)
                values.append(cell)
                name = name or (cell if quantity in ("curve", "device") else "")
        lengths = {len(column) for column in columns if parse_label(column[0]).quantity in ("voltage", "current")}
        if len(columns) < 2 or (len(lengths) > 1 and len(columns) == 2) or any(record[len(headings) :]):
            raise InputError(f"The row in {sheet.place(taken)} lacks a current for each voltage. Correct or remove it.")
        cells += len(columns) * max(map(len, columns)) + sum(map(len, preamble))
        check_size(0, cells)
        curve = curve_sheet(sheet, name, taken, preamble + as_stated(keys, values), columns)
        yield replace(curve, source_rows=[top, *taken])


def _records(sheet: Sheet, top: int, separator: str, most_lines: int) -> Iterator[tuple[range, list[str]]]:
    """The lines and the cells of each row. A cell in quotes or brackets may hold separators and line breaks."""
    if not sheet.separator:
        rows = enumerate(sheet.rows[top + 1 : top + 1 + most_lines], start=top + 1)
        yield from ((range(row, row + 1), cells) for row, cells in rows if any(cells))
        return
    text = "\n".join(sheet.lines[top + 1 : top + 1 + most_lines]) + "\n"
    mark, record, start, stop = re.escape(separator), [], top + 1, top + 1
    cell = rf' *+(?:"((?:[^"]++|"")*+)(?:"|\Z)|(\[[^\[\]]*+\])|([^{mark}\n]*+)) *+([{mark}\n]|\Z)'
    for match in re.finditer(cell, text):
        record.append((match[1] or match[2] or match[3] or "").strip())
        stop += match[0].count("\n")
        if match[4] != separator:
            yield from [(range(start, stop), record)] if any(record) else []
            record, start = [], stop


def _items(cell: str) -> list[str]:
    """The numbers of a cell that lists several, as text."""
    text = _WRAPPING.sub(" ", cell).strip(", \n")
    has_decimal_commas = "." not in text and (";" in text or re.match(r"-?\d+,\d+\s", text))
    items = re.split(r"[;|\s]+" if has_decimal_commas else r"[,;|\s]+", text)
    if len(items) < _LEAST_ITEMS or not all(is_number(item) or item.lower() == "nan" for item in items[:_LEAST_ITEMS]):
        return []
    if "..." in items:
        raise InputError(f"The list {quoted(cell)} was shortened with '...' when it was saved. Export it in full.")
    return items
