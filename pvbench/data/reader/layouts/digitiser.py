"""The export of a plot digitiser: a pair of columns headed X and Y for each curve, under the curve's name."""

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.layouts.rearranging import HEADING_ROWS, with_rows
from pvbench.data.reader.notation.labels import parse_label

_AXES = {"x": "Voltage", "y": "Current"}


def rearranged(sheet: Sheet) -> list[Sheet]:
    """The sheet with X headed as the voltage and Y as the current. A single pair is told by its shape instead."""
    for row, cells in enumerate(sheet.rows[:HEADING_ROWS]):
        if len(cells) < 2 * len(_AXES) or not any(cell[:1] in ("x", "X") for cell in cells[:2]):
            continue
        axes = ["".join(filter(str.isalpha, parse_label(cell).words)) for cell in cells if cell]
        if len(axes) > len(_AXES) and axes == [*_AXES] * (len(axes) // 2):
            headings = [f"{_AXES.get(cell[:1].lower(), '')} {cell[1:]}".strip() for cell in cells]
            return [with_rows(sheet, {row: headings})]
    return []
