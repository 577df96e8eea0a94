"""Values that the text around a table states: the area, the conditions, the key points."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.notation.labels import Label, overruled, parse_label
from pvbench.data.reader.notation.numerals import Quantity, is_number
from pvbench.data.reader.tables.table import Table

Stated = dict[str, set[Quantity]]

# The kinds of unit that each stated quantity may have.
_KINDS = {
    **{quantity: (quantity,) for quantity in ("temperature", "irradiance", "area")},
    "cells": (),
    "isc": ("current", "density"),
    "jsc": ("current", "density"),
    "voc": ("voltage",),
    "pmp": ("power", "irradiance"),  # A power per area has the unit of an irradiance.
}
_KEY_POINTS = {
    "isc": re.compile("isc|shortcircuitcurrent"),
    "jsc": re.compile("jsc|shortcircuitcurrentdensity"),
    "voc": re.compile("[vu]oc|opencircuitvoltage"),
    "pmp": re.compile("pmpp?|pmax|max(imum)?power"),
}
_LIST = re.compile(r"\[([^\[\]]*)\]")
_FIELD_END = re.compile(r"[;|\t]|(?<!\d),|,(?!\d)")
_WORD_END = re.compile(r'[ (\["]|$')
_MORE_NUMBERS = re.compile(r"\s*(?:[-–~/xX×*…]|\.\.+|to)\s*[-+(]?\d")  # a range, or a size
# These bound the work on a file that is mostly text. An instrument's header is far smaller.
_LONGEST_VALUE, _LONGEST_LINE = 40, 1000
_MOST_ROWS = 200  # of text for each table, and of a table's rows for results beside the data
_MOST_COLUMNS = 200
_MOST_SHARED = 20  # different values of one key that are weighed for each curve


@dataclass(frozen=True)
class Statement:
    """The values that a sheet gives under one key: all of them in order, and the first few different ones."""

    quantity: str
    values: list[Quantity]
    different: list[Quantity]


def statements(sheet: Sheet, tables: list[Table], options: Mapping[str, object]) -> list[Statement]:
    """What the text outside these tables states, and the text columns beside them."""
    in_tables = np.zeros(len(sheet.rows), dtype=bool)
    in_tables[np.concatenate([table.rows for table in tables])] = True
    outside = [row for row in np.flatnonzero(~in_tables).tolist() if any(sheet.rows[row])]
    pairs = [pair for row in outside[: _MOST_ROWS * len(tables)] for pair in _pairs(sheet, row, in_tables)]
    for row in tables[0].rows[:_MOST_ROWS].tolist():
        pairs += _beside(sheet.rows[row][:_MOST_COLUMNS], tables[0])

    found = defaultdict(list)
    for key, text in pairs:
        label = overruled(parse_label(key), options)
        quantity = key_point_of(label) or label.quantity
        if quantity in _KINDS and label.is_as_measured and is_number(text):
            number, unit = sheet.quantity(text)
            unit = unit or label.unit
            if math.isfinite(number) and (unit is None or unit.kind in _KINDS[quantity]):
                found[quantity, label.words, label.unit].append(Quantity(number, unit))
    return [Statement(key[0], values, list(dict.fromkeys(values))[:_MOST_SHARED]) for key, values in found.items()]


def stated_values(sheet: Sheet, tables: list[Table], options: Mapping[str, object]) -> Stated:
    """Each quantity's values, whichever curve they are about."""
    return stated_for(statements(sheet, tables, options))[1]


def stated_for(found: list[Statement], *places: tuple[int, int]) -> tuple[Stated, Stated]:
    """The values that belong to one curve alone, and those that it shares with the others.

    Each place is a position and a count, such as the second of three curves or of three tables. A key with as
    many values as that count gives each its own.
    """
    own: Stated = {}
    shared: Stated = {}
    for statement in found[:_MOST_COLUMNS]:
        position = next((position for position, count in places if count == len(statement.values)), None)
        if position is None:
            shared.setdefault(statement.quantity, set()).update(statement.different)
        else:
            own.setdefault(statement.quantity, set()).add(statement.values[position])
    return own, shared


def key_point_of(label: Label) -> str | None:
    """One of isc, jsc, voc and pmp, if the label names that and nothing more."""
    text = "".join(label.words)
    return next((name for name, pattern in _KEY_POINTS.items() if pattern.fullmatch(text)), None)


def _pairs(sheet: Sheet, row: int, in_tables: NDArray[np.bool_]) -> Iterator[tuple[str, str]]:
    """Keys and values: 'key: value' in the line, a key before its values, or keys above their values."""
    cells = [cell for cell in sheet.rows[row][:_MOST_COLUMNS] if cell]
    line = sheet.lines[row][:_LONGEST_LINE].strip()
    if (bracket := _LIST.search(line)) and bracket.end() == len(line):
        items = re.split(r"[,;\s]+", bracket[1].strip())
        if all(map(is_number, items)):
            yield from ((line[: bracket.start()].strip(' \t,;"'), item) for item in items)
            return
    has_values = len(cells) > 1 and is_number(cells[1]) and not any(_assignments(cells[0]))
    has_unit_cell = has_values and len(cells) == 3 and not is_number(cells[2]) and is_number(" ".join(cells[1:]))
    if not has_unit_cell and not (has_values and all(map(is_number, cells[1:]))):
        assigned = list(_assignments(line))
        yield from assigned
        if assigned:
            return
    if has_values:
        if has_unit_cell:
            yield cells[0], f"{cells[1]} {cells[2]}"
        else:
            yield from ((cells[0], cell) for cell in cells[1:])
    elif len(cells) > 1 and not any(map(is_number, cells)) and not _is_key_and_text(cells):
        for below in range(row + 1, min(row + 1 + _MOST_ROWS, len(sheet.rows))):
            if in_tables[below] or not any(map(is_number, sheet.rows[below][:_MOST_COLUMNS])):
                break
            if below == row + 1 or len(sheet.rows[below]) == len(sheet.rows[row]):
                yield from zip(sheet.rows[row][:_MOST_COLUMNS], sheet.rows[below], strict=False)


def _is_key_and_text(cells: list[str]) -> bool:
    return cells[0].endswith(":") and not cells[1].endswith(":")


def _assignments(line: str) -> Iterator[tuple[str, str]]:
    """Each 'key: value' of a line. A remark after the value, such as 'at STC', joins the key."""
    key, *parts = re.split("[:=]", line)
    for count, part in enumerate(parts, start=1):
        field, *later = _FIELD_END.split(part.lstrip(" \t,;|"))
        ends_in_key = not later and count < len(parts)
        value = _leading_number(field.rstrip().rpartition(" ")[0] if ends_in_key else field)
        rest = field[len(value) :]
        if value and not _MORE_NUMBERS.match(rest):
            yield _last_key(key) + ("" if ends_in_key else rest), value
        key = ";".join(later) if later else rest


def _last_key(text: str) -> str:
    """The last field, with the one before it where that changes its meaning, as in 'Ambient, temperature'."""
    *earlier, key = _FIELD_END.split(text)
    qualifies = earlier and parse_label(earlier[-1]).is_aside and not re.search(r"\d", earlier[-1])
    return f"{earlier[-1]} {key}" if qualifies else key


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
