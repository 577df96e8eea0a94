"""Every layout of curves, rearranged into the plain one: columns of numbers under headings.

Each module's ``rearranged(sheet)`` returns plain sheets, or an empty list if the sheet does not have its layout.
"""

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.layouts import (
    digitiser,
    gamry,
    labelled_rows,
    lists_in_cells,
    numbered_columns,
    unlabelled_rows,
    voltage_heading,
)

# A layout that its own words mark comes before one that is guessed from the numbers.
_LAYOUTS = (gamry, digitiser, lists_in_cells, labelled_rows, numbered_columns, voltage_heading, unlabelled_rows)


def as_plain_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """Each sheet as the first layout that knows it rearranges it, or else unchanged."""
    plain: list[Sheet] = []
    for sheet in sheets:
        plain += next(filter(None, (layout.rearranged(sheet) for layout in _LAYOUTS)), [sheet])
    check_size(0, sum(len(sheet.rows) * sheet.width for sheet in plain))
    return plain
