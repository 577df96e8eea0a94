"""Curves in rows of bare numbers: a row of voltages and a row of currents, told by their shape."""

import itertools

from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.layouts import rearranging
from pvbench.data.reader.layouts.rearranging import has_curve_shape, numbers_in, trimmed

_FIRST_ROWS = 8  # The first curve is among this many long rows of numbers, or the sheet has another layout.


def rearranged(sheet: Sheet) -> list[Sheet]:
    """One sheet of two unnamed columns for each curve. Which is the voltage is decided as in any such table."""
    if sheet.width <= LEAST_POINTS:
        return []
    first = list(itertools.islice((row for row in range(len(sheet.rows)) if _is_long(sheet, row)), _FIRST_ROWS))
    if not _paired(sheet, first):
        return []
    long = [row for row in range(len(sheet.rows)) if _is_long(sheet, row)]
    pairs = _paired(sheet, long)
    preamble = [row for row in rearranging.text_rows(sheet, 0, pairs[0][0]) if rearranging.first_number(row)]
    check_size(0, len(pairs) * sum(map(len, preamble)))
    return [
        rearranging.curve_sheet(sheet, "", pair, preamble, [trimmed(sheet.rows[r]) for r in pair]) for pair in pairs
    ]


def _is_long(sheet: Sheet, row: int) -> bool:
    cells = sheet.rows[row]
    return len(cells) > LEAST_POINTS and rearranging.first_number(cells[:1]) == 0 and bool(cells[LEAST_POINTS])


def _paired(sheet: Sheet, rows: list[int]) -> list[tuple[int, int]]:
    """Each row with those after it that make a curve with it. A row that makes none starts the next curve."""
    pairs, leader, leading = [], -1, numbers_in(sheet, [])
    for row in rows:
        numbers = numbers_in(sheet, trimmed(sheet.rows[row]))
        if numbers.size == leading.size and has_curve_shape(leading, numbers):
            pairs.append((leader, row))
        else:
            leader, leading = row, numbers
    return pairs
