"""Values that the text around a table states: the area, the conditions, the short-circuit current."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.numerals import Quantity, is_number
from pvbench.data.reader.tables.table import Table

_QUANTITIES = ("temperature", "irradiance", "area", "cells")
_KINDS = {"short circuit": ("current", "density"), "cells": ()}
_FIELD_END = re.compile(r"[;|\t]|(?<!\d),|,(?!\d)")
_WORD_END = re.compile(r'[ (\["]|$')
_MORE_NUMBERS = re.compile(r"\s*(?:[-–~/xX×*…]|\.\.+|to)\s*[-+(]?\d")  # a range, or a size
_LONGEST_VALUE = 40
_MOST_ROWS = 200  # of text that is searched, and of a table's rows for results beside the data
_MOST_COLUMNS = 50


def stated_values(sheet: Sheet, tables: list[Table]) -> dict[str, set[Quantity]]:
    """Each quantity's values, in the text outside these tables and in text columns beside them."""
    in_tables = {row for table in tables for row in table.rows.tolist()}
    outside = [row for row in range(len(sheet.rows)) if row not in in_tables and any(sheet.rows[row])]
    pairs = [pair for row in outside[:_MOST_ROWS] for pair in _pairs(sheet, row, row + 1 not in in_tables)]
    for row in tables[0].rows[:_MOST_ROWS].tolist():
        pairs += _beside(sheet.rows[row][:_MOST_COLUMNS], tables[0])

    found = defaultdict(set)
    for key, text in pairs:
        label = parse_label(key)
        quantity = "short circuit" if "".join(label.words) in ("isc", "jsc") else label.quantity
        if quantity in (*_QUANTITIES, "short circuit") and label.is_as_measured and is_number(text):
            number, unit = sheet.quantity(text)
            unit = unit or label.unit
            if math.isfinite(number) and (unit is None or unit.kind in _KINDS.get(quantity, (quantity,))):
                found[quantity].add(Quantity(number, unit))
    return found


def _pairs(sheet: Sheet, row: int, text_follows: bool) -> Iterator[tuple[str, str]]:
    """Keys and values: 'key: value' in the line, a key before its values, or keys above their values."""
    yield from _assignments(sheet.lines[row][:1000])
    cells = [cell for cell in sheet.rows[row][:_MOST_COLUMNS] if cell]
    if cells and any(_assignments(cells[0])):  # What follows is not this key's value.
        return
    if len(cells) > 1 and is_number(cells[1]):
        if len(cells) == 3 and is_number(f"{cells[1]} {cells[2]}"):
            yield cells[0], f"{cells[1]} {cells[2]}"
        else:
            yield from ((cells[0], cell) for cell in cells[1:])
    elif text_follows and row + 1 < len(sheet.rows) and len(cells) > 1:
        yield from zip(sheet.rows[row][:_MOST_COLUMNS], sheet.rows[row + 1], strict=False)


def _assignments(line: str) -> Iterator[tuple[str, str]]:
    """Each 'key: value' of a line. A remark after the value, such as 'at STC', joins the key."""
    key, *parts = re.split("[:=]", line)
    for count, part in enumerate(parts, start=1):
        field, *later = _FIELD_END.split(part.lstrip(" \t,;|"))
        ends_in_key = not later and count < len(parts)
        value = _leading_number(field.rstrip().rpartition(" ")[0] if ends_in_key else field)
        rest = field[len(value) :]
        if value and not _MORE_NUMBERS.match(rest):
            yield _FIELD_END.split(key)[-1] + ("" if ends_in_key else rest), value
        key = later[-1] if later else rest


def _leading_number(text: str) -> str:
    """The most words at the start that make a number with its unit."""
    starts = [text[: end.start()] for end in _WORD_END.finditer(text) if end.start() <= _LONGEST_VALUE]
    return next(filter(is_number, reversed(starts)), "")


def _beside(cells: list[str], table: Table) -> Iterator[tuple[str, str]]:
    """A key in a text column, with its value after it or else before it."""
    for column, key in enumerate(cells):
        if key[:1].isalpha():
            sides = [c for c in (column + 1, column - 1) if 2 <= c < len(cells) and not table.labels[c].quantity]
            yield from [(key, cells[c]) for c in sides if is_number(cells[c])][:1]
