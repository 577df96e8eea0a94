"""Curves in rows that start with a heading: a row of voltages, then rows of currents."""

import re

from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.layouts import rearranging
from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.units import parse_unit

_LABEL_CELLS = 4  # A name, a heading and a unit come before the numbers, and seldom more.
_HAS_A_VALUE = re.compile(r"^\d|[:=]\W*[\d.]+$|\s-?\d*\.\d+$")  # as in 'V = 0.1', where a point would be lost
_ELECTRICAL = ("voltage", "current")


def rearranged(sheet: Sheet) -> list[Sheet]:
    """One sheet for each row of voltages, with the rows that belong to it as columns."""
    if sheet.width <= LEAST_POINTS:
        return []
    first = dict(filter(None, (_labelled(sheet, row) for row in range(len(sheet.rows))[: rearranging.HEADING_ROWS])))
    voltages = (cells[1:] for _, cells in first.values() if _quantity(cells) == "voltage")
    has_sweep = any(rearranging.is_sweep(rearranging.numbers_in(sheet, cells)) for cells in voltages)
    if not has_sweep or not any(_quantity(cells) == "current" for _, cells in first.values()):
        return []
    labelled = dict(filter(None, (_labelled(sheet, row) for row in range(len(sheet.rows)))))
    leading = _quantity(next(iter(first.values()))[1])
    blocks: list[list[int]] = []
    for row, (_, cells) in labelled.items():
        quantities = {_quantity(labelled[each][1]) for each in (blocks[-1][0], blocks[-1][-1])} if blocks else set()
        if not blocks or (_quantity(cells) == leading and len(quantities) > 1):
            blocks.append([])
        blocks[-1].append(row)
    return _sheets(sheet, blocks, labelled)


def _sheets(sheet: Sheet, blocks: list[list[int]], labelled: dict[int, tuple[str, list[str]]]) -> list[Sheet]:
    """Other long rows, such as the power or the temperature, join the block that they stand in."""
    lead = 0  # Each block starts with as many of them as the first does.
    while lead < blocks[0][0] and _is_long(sheet.rows[blocks[0][0] - lead - 1]):
        lead += 1
    starts = [max(0, block[0] - lead) for block in blocks]
    preamble, sheets, end = _stated_rows(sheet, 0, starts[0]), [], 0
    for block, start, stop in zip(blocks, starts, [*starts[1:], len(sheet.rows)], strict=True):
        own = _stated_rows(sheet, end, block[0])
        keys = {parse_label(row[0]).words[:1] for row in own}
        stated = [row for row in preamble if parse_label(row[0]).words[:1] not in keys] + own
        others = [row for row in range(start, stop) if row not in labelled and _is_long(sheet.rows[row])]
        columns = [*(labelled[row][1] for row in block), *(sheet.rows[row] for row in others)]
        taken, end = sorted(block + others), block[-1] + 1
        sheets.append(rearranging.curve_sheet(sheet, labelled[block[0]][0], taken, stated, columns))
    return sheets


def _is_long(cells: list[str]) -> bool:
    """Whether a row is a heading and then as many numbers as a curve has."""
    return len(cells) > LEAST_POINTS and bool(cells[0] and cells[LEAST_POINTS]) and rearranging.first_number(cells) == 1


def _stated_rows(sheet: Sheet, start: int, stop: int) -> list[list[str]]:
    return [row for row in rearranging.text_rows(sheet, start, stop) if len(rearranging.trimmed(row)) <= LEAST_POINTS]


def _labelled(sheet: Sheet, row: int) -> tuple[int, tuple[str, list[str]]] | None:
    """For a row of voltages or currents: its number, the name before its heading, and the heading with its cells."""
    cells = sheet.rows[row]
    for position, cell in enumerate(cells[:_LABEL_CELLS] if len(cells) > LEAST_POINTS else []):
        if parse_label(cell).quantity in _ELECTRICAL and parse_label(cell).is_named and not _HAS_A_VALUE.search(cell):
            heading, rest = cell, rearranging.trimmed(cells[position + 1 :])
            if rest and parse_unit(rest[0]):
                heading, rest = f"{cell} ({rest[0].strip('()[]')})", rest[1:]
            if len(rest) >= LEAST_POINTS and rearranging.first_number(rest[:2]) == 0:
                return row, (" ".join(cells[:position]).strip(), [heading, *rest])
    return None


def _quantity(cells: list[str]) -> str | None:
    return parse_label(cells[0]).quantity
