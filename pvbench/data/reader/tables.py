"""The tables of numbers in a sheet, each with its headings, among whatever text surrounds them."""

import itertools
import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pvbench.arrays import Floats, Ints
from pvbench.data.reader.labels import Label, parse_label
from pvbench.data.reader.numerals import is_number
from pvbench.data.reader.sheet import SEPARATORS, Sheet, split_line
from pvbench.data.reader.units import Unit, parse_unit

_HEADING_ROWS = 6  # how far above the numbers their names may stand
_LEAST_ROWS = 5  # fewer numbers than this under a heading of their own are results, not more of a curve
_COMMENT = re.compile(
    r"\s*(?:[#!%*]+|//)\s*(?:[A-Za-z ]*(?:columns?|fields|format|data|units?)\s*[:=])?", re.I
)
_MISSING = re.compile(r"(?i)[-+#]?(nan|n/?a|inf\w*|null|none|over\w*|err\w*|-+|\?+|\w+[!?]|div/0!)?")
_ATTACHED_UNIT = re.compile(r"\s+(?=[(\[{/])|(?<=/)\s+|\s+in\s+|\s+(?=[^()\[\]]*[)\]])|\s+(?=[Dd]ensity)")


@dataclass(eq=False)
class Table:
    """Rows of a sheet that belong under the same headings.

    Attributes:
        values, units: of the whole sheet, as ``Sheet.numbers`` gives them.
        labels: one for each of the sheet's columns, empty where there is no heading.
        runs: the table's stretches of consecutive rows.
        breaks: rows between those, which hold no point.
    """

    sheet: Sheet
    values: Floats
    units: dict[tuple[int, int], Unit]
    labels: list[Label]
    runs: list[Ints]
    breaks: list[int] = field(default_factory=list)

    @property
    def rows(self) -> Ints:
        return np.concatenate(self.runs)

    @property
    def is_named(self) -> bool:
        return _names_a_curve(self.labels)

    def columns_of(self, quantity: str) -> list[int]:
        return [column for column, label in enumerate(self.labels) if label.quantity == quantity]

    def breaks_between(self, first: int, last: int) -> list[int]:
        return self.breaks[bisect(self.breaks, first) : bisect(self.breaks, last)]

    def title(self, column: int) -> str:
        return self.labels[column].text or f"column {column + 1}"


def find_tables(sheet: Sheet) -> list[Table]:
    values, units = sheet.numbers()
    numeric = ~np.isnan(values)
    tables: list[Table] = []
    for above, run in _runs(sheet, numeric):
        columns = np.flatnonzero(numeric[run].any(axis=0)).tolist()
        labels = _headings(sheet, above, run, columns)
        if tables and _continues(tables[-1], labels, above, run):
            tables[-1].runs.append(run)
            tables[-1].breaks += [] if _names_a_curve(labels) else above
        else:
            tables.append(Table(sheet, values, units, labels, [run]))
    return tables


def _runs(sheet: Sheet, numeric: NDArray[np.bool_]) -> Iterator[tuple[list[int], Ints]]:
    """Each stretch of rows with two numbers or more, after the rows of text above it. Blank rows do not count."""
    is_data = (numeric.sum(axis=1) >= 2).tolist()
    filled = [r for r, row in enumerate(sheet.rows) if any(row)]
    above: list[int] = []
    for has_numbers, group in itertools.groupby(filled, lambda r: is_data[r] and not _is_comment(sheet, r)):
        rows = np.array(list(group))
        if not has_numbers:
            above += rows.tolist()
            continue
        # A line of results, or of numbered headings, has text where the data's first numbers are.
        first = int(np.argmax(numeric[rows].mean(axis=0) >= 0.5))
        odd = [r for r in rows[~numeric[rows, first]].tolist() if sheet.cell(r, first) or r == rows[0]]
        for is_odd, part in itertools.groupby(rows.tolist(), set(odd).__contains__):
            if is_odd:
                above += part
            else:
                yield above, np.array(list(part))
                above = []


def _is_comment(sheet: Sheet, row: int) -> bool:
    return sheet.rows[row][0].startswith(("#", "//", "%", "!"))


def _continues(table: Table, labels: list[Label], above: list[int], run: Ints) -> bool:
    """Whether a run is more of the table, after a page break, a remark or a failed reading."""
    if _names_a_curve(labels):
        return labels == table.labels and len(above) == 1
    before, after = (~np.isnan(table.values[row]) for row in (table.runs[-1][-1], run[0]))
    if (before & after).sum() < 2 or (not table.is_named and (before != after).any()):
        return False
    headings = [label for label in labels if not _MISSING.fullmatch(label.text)]
    return len(headings) < 2 or (run.size >= _LEAST_ROWS and not any(label.unit for label in headings))


def _names_a_curve(labels: list[Label]) -> bool:
    return any(label.quantity == "voltage" for label in labels)


def _headings(sheet: Sheet, above: list[int], run: Ints, columns: list[int]) -> list[Label]:
    """The labels of the nearest row that names a voltage, joined to a row of units if one follows it."""
    candidates = [_cells(sheet, row, run, columns) for row in reversed(above[-_HEADING_ROWS:])]
    candidates = [cells for cells in candidates if sum(bool(cells[c]) for c in columns) >= 2]
    units = next((cells for cells in candidates if _are_units([cells[c] for c in columns])), None)
    names = [cells for cells in candidates if cells is not units]
    options = [_labelled(cells, units) for cells in [*names, [""] * sheet.width]]
    named = [labels for labels in options if _names_a_curve([labels[c] for c in columns])]
    is_results = any(is_number(label.text) for label in options[0])
    return named[0] if named else options[-1 if is_results else 0]


def _are_units(cells: list[str]) -> bool:
    known = [cell for cell in cells if parse_unit(cell)]
    has_names = any(parse_label(cell).quantity for cell in cells if cell not in known)
    return len(known) >= 2 and not has_names


def _labelled(names: list[str], units: list[str] | None) -> list[Label]:
    if units is None:
        return [parse_label(name) for name in names]
    return [
        parse_label(f"{name} ({unit.strip('()[] ')})" if name and unit else name or unit)
        for name, unit in zip(names, units, strict=True)
    ]


def _cells(sheet: Sheet, row: int, run: Ints, columns: list[int]) -> list[str]:
    """A row of text as one cell a column. A comment, or names with spaces, may need splitting anew."""
    first, line = sheet.rows[run[0]], sheet.lines[row]
    comment = _COMMENT.match(line)
    line = line[comment.end() :] if comment else line
    cells = split_line(line, sheet.separator) if comment and sheet.separator else sheet.rows[row]
    is_ragged = len(cells) != len(first) if sheet.separator == " " else sum(map(bool, cells)) < 2
    if is_ragged or sheet.separator == " ":
        fitting = (split for split in _splits(line) if len(split) == len(first))
        cells = next(fitting, cells if sheet.separator != " " else [])
    if len(cells) == len(first) - 1 and first[0] == "1" and sheet.cell(run[-1], 0) == str(run.size):
        cells = ["", *cells]  # R gives the row numbers no heading.
    return [*cells, *[""] * sheet.width][: sheet.width]


def _splits(line: str) -> Iterator[list[str]]:
    line = line[:2000].strip()
    yield from (split_line(line, separator) for separator in SEPARATORS.values() if separator != " ")
    yield re.split(r"\s{2,}", line)
    words = split_line(_ATTACHED_UNIT.sub("\u00a0", line), " ")
    yield [word.replace("\u00a0", " ") for word in words]
    yield [f"{name} {unit}" for name, unit in zip(words[::2], words[1::2], strict=False) if parse_unit(unit)]
