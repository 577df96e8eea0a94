"""The guarantee that nothing is dropped unsaid.

Each reading reports only the lines that it took. Whatever else holds a number is named here, after all the stages,
so no layout can forget it. A line that looks like data gets a warning, and any other a place in the summary.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from pvbench.arrays import Ints
from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet, spread
from pvbench.data.reader.layouts.rearranging import has_curve_shape
from pvbench.data.reader.notation.fields import field_of
from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.numerals import is_number
from pvbench.data.reader.notation.units import parse_unit
from pvbench.data.reader.reading import Notes, counted, listed, option, quoted
from pvbench.data.reader.tables.contents import Contents
from pvbench.data.reader.tables.table import MISSING, Table, is_count, is_remark

Item = TypeVar("Item")
Key = TypeVar("Key")

_NUMBER = re.compile(r"(?<![\w^/⁻.-])[-+−]?\.?\d|(?i:\bnan\b)")
_WORD = re.compile(r'[^\s,;|"]+')
_LONGEST_LINE = 1000  # This many characters are enough to tell what a line is.
_DESCRIBING = ("temperature", "irradiance", "area", "cells", "curve", "device")


class Use(NamedTuple):
    """What a reading took from a sheet: the rows that it used or has named itself, and the columns of its table."""

    sheet: Sheet
    rows: Ints
    notes: Notes
    table: Table | None = None
    columns: tuple[int, ...] = ()


def account(contents: Contents, uses: Sequence[Use]) -> None:
    """Add to the notes of the readings all that they did not take."""
    sources = [Use(own.source, np.array(own.source_rows), use.notes) for use in uses if (own := use.sheet).source]
    by_sheet, tables = _by([*uses, *sources], lambda use: use.sheet), _by(contents.tables, lambda table: table.sheet)
    unused_tables = [table for table in contents.tables if table.sheet not in by_sheet]
    for sheet, of_sheet in by_sheet.items():
        ledger = _Ledger(sheet, of_sheet, tables.get(sheet, []), contents)
        ledger.name_the_rest()
        unused_tables += ledger.unused_tables

    notes = Notes()
    if unused := [sheet.title for sheet in contents.sheets if sheet not in by_sheet and not sheet.source]:
        notes.facts.append(f"{listed(unused)} not used ({'not chosen' if contents.is_chosen else 'no data found'})")
    if not contents.is_chosen and (curves := list(filter(_has_a_curve, unused_tables))):
        notes.is_complete = all(any(label.text for label in table.labels) for table in curves)
        notes.warnings.append(
            f"Other numbers with the shape of a curve were left out: {contents.named(curves)}. "
            f"To choose which are read, give {option('table')}."
        )
    for use in uses:
        use.notes.add(notes)


class _Shape(NamedTuple):
    """How many words of each kind a line has, however it is separated."""

    numbers: int
    near_numbers: int  # such as a time, a misprint or NaN
    words: int


class _Ledger:
    """The lines of one sheet."""

    def __init__(self, sheet: Sheet, uses: list[Use], tables: list[Table], contents: Contents) -> None:
        self.sheet, self.is_chosen, self.is_rearranged = sheet, contents.is_chosen, sheet in contents.rearranged
        self.by_table = _by(uses, lambda use: use.table)
        self.is_used = np.zeros(len(sheet.rows), dtype=bool)
        self.is_used[_rows_of(uses)] = True
        self.unused_tables = [table for table in tables if not self.is_used[table.rows].any()]
        self.rest = [row for row in np.flatnonzero(~self.is_used).tolist() if _NUMBER.search(sheet.lines[row])]

    def name_the_rest(self) -> None:
        """A lost line is the concern of the reading nearest to it, in each pair of columns of the nearest table."""
        strays = self._strays()
        by_table = _nearest(strays, [_rows_of(uses) for uses in self.by_table.values()])
        named = set(strays)
        for number, uses in enumerate(self.by_table.values()):
            for series in _by(uses, lambda use: use.columns).values():
                gaps, zeros = _gaps_and_zeros(series)
                named.update(gaps, zeros)
                spans = [use.rows for use in series]
                for nearest, rows in _nearest(sorted([*by_table[number], *gaps]), spans).items():
                    series[nearest].notes.add(self._warning(rows))
                for nearest, rows in _nearest(zeros, spans).items():
                    fact = f"{counted(len(rows), 'line')} of zeros left out ({self.sheet.place(rows)})"
                    series[nearest].notes.facts.append(fact)
        others = [row for row in self.rest if row not in named and not self.sheet.source]
        facts = [f"{self.sheet.place(others)} taken as text, not as data"] if others else []
        for uses in self.by_table.values():
            notes = Notes([*facts, *_unused_columns(uses)])
            for use in uses:
                use.notes.add(notes)

    def _warning(self, rows: list[int]) -> Notes:
        kind, verb = "point" if self.sheet.origin else "line", "was" if len(rows) == 1 else "were"
        example = quoted(self.sheet.lines[rows[0]].strip())
        text = f"{counted(len(rows), kind)} that may hold data {verb} left out: {self.sheet.place(rows)}"
        return Notes(warnings=[f"{text}, such as {example}. Correct or delete each."], is_complete=False)

    def _strays(self) -> list[int]:
        """The lines outside the used tables that look like data: next to it, or shaped like it anywhere."""
        lines, tables = self.sheet.lines, [table for table in self.by_table if table]
        in_tables = {row for table in tables for row in table.rows[~self.is_used[table.rows]].tolist()}
        rest = [row for row in self.rest if row not in in_tables and not is_remark(self.sheet, row)]
        if self.is_rearranged:
            return [row for row in rest if _shape(lines[row]).numbers >= LEAST_POINTS and not self.is_chosen]
        usual = {_shape(lines[row]) for row in spread(np.flatnonzero(self.is_used).tolist(), 20)} if rest else set()
        extents = [use.rows for use in self.by_table.get(None, [])] + [table.rows for table in tables]
        near = {row for extent in extents for row in self._near(extent, rest, usual)}
        excused = {row for table in filter(_is_something_else, self.unused_tables) for row in table.rows.tolist()}
        bare = {shape for shape in usual if not shape.words} if tables and not self.is_chosen else set()
        return [row for row in rest if row in near or (row not in excused and _shape(lines[row]) in bare)]

    def _near(self, extent: Ints, rest: list[int], usual: set[_Shape]) -> Iterator[int]:
        """The broken lines among these rows, and those that run on from either end."""

        def is_broken(row: int) -> bool:
            return not self.is_used[row] and _is_broken(self.sheet.lines[row], usual)

        first, last = int(extent[0]), int(extent[-1])
        start, stop = np.searchsorted(rest, [first, last])
        yield from filter(is_broken, rest[start:stop])
        has_count = first > 0 and is_count(self.sheet.rows[first - 1], extent.size)
        yield from itertools.takewhile(is_broken, range(first - 1 - has_count, -1, -1))
        yield from itertools.takewhile(is_broken, range(last + 1, len(self.sheet.rows)))


@lru_cache(maxsize=1024)
def _shape(line: str) -> _Shape:
    words = [word for word in _WORD.findall(line[:_LONGEST_LINE]) if word.isdecimal() or not parse_unit(word)]
    numbers, near = sum(map(is_number, words)), sum(map(_is_near_a_number, words))
    return _Shape(numbers, max(near - numbers, 0), len(words) - near)


def _is_near_a_number(word: str) -> bool:
    return bool(_NUMBER.match(word.lstrip("(")) or MISSING.fullmatch(word) or is_number(word))


def _is_broken(line: str, usual: set[_Shape]) -> bool:
    """Whether a line beside the data is more likely a faulty part of it than a heading or a remark."""
    shape, words = _shape(line), _WORD.findall(line[:_LONGEST_LINE])
    labels = map(parse_label, words)
    if not words or any(label.words and label.is_named and label.quantity for label in labels):
        return False
    if shape in usual or (_is_near_a_number(words[0]) and shape.numbers >= max(shape.words, 1)):
        return True
    first_cell = re.split(r"[,;|\t]", line.strip())[0]
    return all(map(MISSING.fullmatch, words)) or (shape.numbers > 1 and bool(re.fullmatch(r"[^:=]* \S*\d", first_cell)))


def _gaps_and_zeros(series: list[Use]) -> tuple[list[int], list[int]]:
    """The rows of a table that have something in these columns and were not used. Zeros pad a short curve."""
    table, columns = series[0].table, list(series[0].columns)
    if table is None:
        return [], []
    rest = table.rows[~np.isin(table.rows, _rows_of(series), kind="table")]
    is_zero = ~table.values[rest[:, None], columns].any(axis=1)
    gaps = [row for row in rest[~is_zero].tolist() if any(table.sheet.cell(row, column) for column in columns)]
    return gaps, rest[is_zero].tolist()


def _unused_columns(uses: list[Use]) -> list[str]:
    table, used = uses[0].table, {column for use in uses for column in use.columns}
    if table is None:
        return []
    others = [c for c in table.filled_columns if c not in used and not _describes(table, c)]
    return [f"{listed(quoted(table.title(column)) for column in others)} not needed"] if others else []


def _describes(table: Table, column: int) -> bool:
    return table.labels[column].quantity in _DESCRIBING and table.labels[column].is_as_measured


def _has_a_curve(table: Table) -> bool:
    columns = [table.values[table.rows, column] for column in table.filled_columns[:4]]
    return any(itertools.starmap(has_curve_shape, itertools.combinations(columns, 2)))


def _is_something_else(table: Table) -> bool:
    """Whether its headings name other quantities, or it gets a warning as a whole."""
    is_known = any(label.quantity or label.unit or field_of(label) for label in table.labels)
    return (is_known and not table.is_named) or _has_a_curve(table)


def _nearest(rows: list[int], spans: list[Ints]) -> dict[int, list[int]]:
    """The rows by the number of the span that each is nearest to."""
    if not rows:
        return defaultdict(list)
    firsts, lasts = np.array([(span[0], span[-1]) if span.size else (np.inf, -np.inf) for span in spans]).T
    return _by(rows, lambda row: int(np.maximum(firsts - row, row - lasts).argmin()))


def _rows_of(uses: list[Use]) -> Ints:
    return np.concatenate([use.rows for use in uses])


def _by(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups
