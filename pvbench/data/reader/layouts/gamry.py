"""Gamry's .DTA files, whose tables have several columns in volts. Vf and Im are the measurement."""

from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.layouts.rearranging import with_rows

_UNITS = {"Vf": "V", "Im": "A"}
# T is the time. Temp is an input that holds a number even when no sensor is connected.
_NOT_CONDITIONS = ("T", "Temp")


def rearranged(sheet: Sheet) -> list[Sheet]:
    """The sheet with a unit under Vf and Im only, so that no other column passes for the voltage."""
    changed = {}
    for row, cells in enumerate(sheet.rows[:-1]):
        if "Pt" in cells and "Vf" in cells and "#" in sheet.rows[row + 1]:
            units = _UNITS if "Im" in cells else {}  # The table of the open-circuit rest has no current.
            names = ["" if cell in _NOT_CONDITIONS else cell for cell in cells]
            changed[row] = [f"{name} ({units[name]})" if name in units else name for name in names]
            changed[row + 1] = [""]
    return [with_rows(sheet, changed)] if changed else []
