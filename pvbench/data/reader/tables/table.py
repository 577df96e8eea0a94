"""The tables of numbers in a sheet, each with its headings, among whatever text surrounds them."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pvbench.arrays import Floats, Ints
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.notation.labels import Label, is_summary, overruled
from pvbench.data.reader.notation.units import Unit
from pvbench.data.reader.tables.headings import find_headings, names_a_curve

_LEAST_ROWS = 5  # fewer numbers than this under a heading of their own are results, not more of a curve
_LIKE_CURRENT = 0.1  # Near short circuit, neighbouring currents differ by less than this fraction.
_LEAST_FILLED = 3  # A column with fewer numbers holds a remark or a result.
MISSING = re.compile(r"(?i)[-+#]?(nan|n/?a|inf\w*|null|none|over\w*|err\w*|-+|\?+|\w+[!?]|div/0!)?")


@dataclass(eq=False)
class Table:
    """Rows of a sheet that belong under the same headings.

    Attributes:
        values, units: of the whole sheet, as ``Sheet.numbers`` gives them.
        labels: one for each of the sheet's columns, empty where there is no heading.
        runs: the table's stretches of consecutive rows.
        above: the rows of text between the previous table and this one.
    """

    sheet: Sheet
    values: Floats
    units: dict[tuple[int, int], Unit]
    labels: list[Label]
    runs: list[Ints]
    above: list[int]

    @cached_property
    def rows(self) -> Ints:
        return np.concatenate(self.runs)

    @cached_property
    def filled_columns(self) -> list[int]:
        counts = (~np.isnan(self.values[self.rows])).sum(axis=0)
        return np.flatnonzero(counts >= min(_LEAST_FILLED, self.rows.size)).tolist()

    @property
    def is_named(self) -> bool:
        return names_a_curve(self.labels)

    def columns_of(self, quantity: str) -> list[int]:
        return [column for column, label in enumerate(self.labels) if label.quantity == quantity]

    def title(self, column: int) -> str:
        return self.labels[column].text or f"column {column + 1}"


def find_tables(sheet: Sheet, options: Mapping[str, object]) -> list[Table]:
    values, units = sheet.numbers()
    numeric = ~np.isnan(values)
    tables: list[Table] = []
    for above, run in _runs(sheet, numeric):
        columns = np.flatnonzero(numeric[run].any(axis=0)).tolist()
        labels = [overruled(label, options, c) for c, label in enumerate(find_headings(sheet, above, run, columns), 1)]
        if tables and _continues(tables[-1], labels, above, run):
            tables[-1].runs.append(run)
        else:
            points = run[1:] if _starts_with_a_count(sheet, run) else run
            tables.append(Table(sheet, values, units, labels, [points], above))
    return tables


def _starts_with_a_count(sheet: Sheet, run: Ints) -> bool:
    """Whether the first row gives the size of the table, as '40 2' does above 40 points with decimals."""
    if run.size <= _LEAST_ROWS or not is_count(sheet.rows[run[0]], run.size - 1):
        return False
    following = (cell for row in run[1:_LEAST_ROWS].tolist() for cell in sheet.rows[row] if cell)
    return not all(map(str.isdecimal, following))


def is_count(cells: list[str], rows: int) -> bool:
    return str(rows) in cells and "0" not in cells and all(cell.isdecimal() for cell in cells if cell)


def _runs(sheet: Sheet, numeric: NDArray[np.bool_]) -> Iterator[tuple[list[int], Ints]]:
    """Each stretch of rows with two numbers or more, after the rows of text above it. Blank rows do not count."""
    is_data = (numeric.sum(axis=1) >= 2).tolist()
    for r in np.flatnonzero(~numeric[:, :1].any(axis=1) | (np.arange(len(is_data)) == 0)).tolist():
        is_data[r] = is_data[r] and not is_remark(sheet, r)
    filled = [r for r, row in enumerate(sheet.rows) if any(row)]
    above: list[int] = []
    for has_numbers, group in itertools.groupby(filled, is_data.__getitem__):
        rows = np.array(list(group))
        if not has_numbers:
            above += rows.tolist()
            continue
        # A line of results, or of numbered headings, has text where the data's first numbers are.
        first = int(np.argmax(numeric[rows].mean(axis=0) >= 0.5))
        texts = {r: sheet.cell(r, first) for r in rows[~numeric[rows, first]].tolist()}
        counts = Counter(texts.values())  # Text that repeats is a curve's name or a failed reading.
        odd = [r for r, text in texts.items() if (counts[text] == 1 if text else r == rows[0])]
        for is_odd, part in itertools.groupby(rows.tolist(), set(odd).__contains__):
            if is_odd:
                above += part
            else:
                yield above, np.array(list(part))
                above = []


def is_remark(sheet: Sheet, row: int) -> bool:
    """Whether a row is not data, whatever numbers it has."""
    first = sheet.cell(row, 0)
    is_error = len(first) > 1 and MISSING.fullmatch(first)  # such as #N/A
    is_comment = first.startswith(("#", "//", "%", "!")) and not is_error
    return is_comment or is_summary([first]) or (row == 0 and _is_numbering(sheet))


def _is_numbering(sheet: Sheet) -> bool:
    """Whether the first row is pandas' headings 0, 1, …, and not the point 0 V, 1 A with a like one after it."""
    if len(sheet.rows) < 2 or sheet.rows[0] != [str(column) for column in range(len(sheet.rows[0]))]:
        return False
    return not abs(sheet.quantity(sheet.cell(1, 1)).number - 1) < _LIKE_CURRENT


def _continues(table: Table, labels: list[Label], above: list[int], run: Ints) -> bool:
    """Whether a run is more of the table, after a page break, a remark or a failed reading."""
    if names_a_curve(labels):
        return labels == table.labels and len(above) == 1
    before, after = (~np.isnan(table.values[row]) for row in (table.runs[-1][-1], run[0]))
    if (before & after).sum() < 2 or (not table.is_named and (before != after).any()):
        return False
    headings = [label for label in labels if not MISSING.fullmatch(label.text)]
    is_preamble = not table.is_named and table.runs[0].size < _LEAST_ROWS
    return len(headings) < 2 or not (is_preamble or run.size < _LEAST_ROWS or any(label.unit for label in headings))
