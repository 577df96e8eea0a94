"""What the layouts share: telling a sweep in a row of numbers, and building the sheet of one curve."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet, sheet_of
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.notation.numerals import is_number, parse_quantity

HEADING_ROWS = 100  # A layout shows itself within this many rows, so an ordinary file is not searched to its end.
MOST_STATED = 50  # Only this many lines of text are repeated for each curve, which keeps the size linear.
LEAST_CURVE_SHARE = 0.25  # A logger also writes rows at night, so only this share has to look like curves.
_JITTER = 0.02  # A measured sweep steps back by less than this fraction of its range.
_LEAST_SPAN = 0.5  # A sweep covers at least this fraction of its highest voltage. A row of results does not.
_LEAST_GUESSED_POINTS = 8  # Fewer numbers than this can have the shape of a curve by chance.
# A light curve stays within the first fraction of Isc over the first third of its sweep, ends below the second,
# and never climbs back by the first.
_LEVEL, _END = 0.25, 0.7


def curve_sheet(
    source: Sheet, name: str, taken: Sequence[int], stated: Iterable[list[str]], columns: Sequence[Sequence[str]]
) -> Sheet:
    """A plain sheet of the rows ``taken``: the ``stated`` rows, and below them the columns with their headings."""
    check_size(0, len(columns) * max(map(len, columns)))
    rows = [*stated, *(list(row) for row in itertools.zip_longest(*columns, fillvalue=""))]
    full_name = "/".join(filter(None, (source.name, name)))
    sheet = sheet_of(full_name, source.form, rows, source.mark, source.place(taken))
    return replace(sheet, source=source, source_rows=taken)


def with_rows(sheet: Sheet, changed: dict[int, list[str]]) -> Sheet:
    """The sheet with some of its rows replaced."""
    rows, lines = sheet.rows.copy(), sheet.lines.copy()
    for row, cells in changed.items():
        rows[row], lines[row] = cells, (sheet.separator or "\t").join(cells)
    return replace(sheet, rows=rows, lines=lines)


def as_stated(keys: Sequence[str], values: Sequence[str]) -> list[list[str]]:
    """Rows that state each value under its key."""
    return [[f"{key}:", value] for key, value in zip(keys[:MOST_STATED], values, strict=False) if key and value]


def text_rows(sheet: Sheet, start: int, stop: int) -> list[list[str]]:
    """The last rows of a range that hold anything, to be repeated above a curve."""
    return [row[:MOST_STATED] for row in sheet.rows[start:stop] if any(row)][-MOST_STATED:]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    return cells[: next((c + 1 for c in reversed(range(len(cells))) if cells[c]), 0)]


def first_number(cells: list[str]) -> int:
    """The position of the first cell that is a number, or else the number of cells."""
    return next((c for c, cell in enumerate(cells) if cell and is_number(cell)), len(cells))


def numbers_in(sheet: Sheet, cells: list[str]) -> Floats:
    """The number in each cell, or NaN."""
    return np.array([parse_quantity(cell, sheet.mark or ".").number for cell in cells])


def is_sweep(voltage: Floats) -> bool:
    """Whether the numbers could be the voltages of a curve."""
    distinct = np.unique(voltage[~np.isnan(voltage)])
    return bool(distinct.size >= LEAST_POINTS and np.ptp(distinct) >= _LEAST_SPAN * abs(distinct).max())


def is_ordered(voltage: Floats) -> bool:
    """Whether a sweep runs in one direction. Missing numbers and zeros, which may be padding, are ignored."""
    present = voltage[~np.isnan(voltage) & (voltage != 0)]
    steps, jitter = np.diff(present), _JITTER * np.ptp(present)
    return bool((steps >= -jitter).all() or (steps <= jitter).all())


def has_curve_shape(first: Floats, second: Floats) -> bool:
    """Whether the second row is level and then falls along the first. An I-V curve does so on either axis."""
    size = min(first.size, second.size)
    x, y = first[:size], second[:size]
    usable = ~np.isnan(x + y) & ((x != 0) | (y != 0))
    if usable.sum() < _LEAST_GUESSED_POINTS or not is_sweep(x[usable]):
        return False
    x, y = x[usable], y[usable]
    if -x.min() > x.max() and abs(y[np.argmin(x)]) < abs(y[np.argmax(x)]):
        x = -x  # The currents come first and are negative.
    order = np.argsort(x)
    x, y = x[order], y[order] / y[np.argmin(abs(x))]
    start = y[(x >= 0) & (x <= x[-1] / 3)]
    climb = (y - np.minimum.accumulate(y)).max()
    return bool(start.size and (abs(start - 1) < _LEVEL).all() and y[-1] < _END and climb < _LEVEL)
