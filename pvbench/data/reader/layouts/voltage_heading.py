"""One curve in each row, under a heading row that holds the voltages which all of them share."""

import numpy as np

from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet, spread
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.layouts import rearranging
from pvbench.data.reader.layouts.rearranging import has_curve_shape, is_sweep, numbers_in, trimmed
from pvbench.data.reader.notation.labels import is_summary, parse_label

_SAMPLED_ROWS = 20  # This many are enough to tell.


def rearranged(sheet: Sheet) -> list[Sheet]:
    """One sheet for each row. The cells before its currents give its name and its conditions."""
    for top, row in enumerate(sheet.rows[: rearranging.HEADING_ROWS] if sheet.width > LEAST_POINTS else []):
        start = rearranging.first_number(row[: rearranging.MOST_STATED])
        if start == 0 or len(row) - start < LEAST_POINTS or not _heads_curves(sheet, top, start):
            continue
        keys, voltages = row[:start], trimmed(row[start:])
        body = [
            r for r in range(top + 1, len(sheet.rows)) if any(sheet.rows[r][start:]) and not is_summary(sheet.rows[r])
        ]
        preamble = rearranging.text_rows(sheet, 0, top)
        check_size(0, len(body) * (len(voltages) + sum(map(len, preamble))))
        return [_curve(sheet, top, r, keys, voltages, preamble) for r in body]
    return []


def _curve(sheet: Sheet, top: int, row: int, keys: list[str], voltages: list[str], preamble: list[list[str]]) -> Sheet:
    cells = sheet.rows[row]
    currents = cells[len(keys) :]
    while currents and currents[-1].lower() in ("", "nan"):  # Each curve ends at its own Voc.
        currents.pop()
    # A corner cell may give the unit of either the voltages beside it or the currents below it.
    named = {parse_label(key).quantity: key for key in keys}
    columns = [
        [named.get("voltage", "Voltage"), *voltages[: len(currents)]],
        [named.get("current", "Current"), *currents],
    ]
    name = "" if parse_label(keys[0]).quantity in ("temperature", "irradiance") else cells[0]
    stated = preamble + rearranging.as_stated(keys, cells)
    return rearranging.curve_sheet(sheet, name, [top, row], stated, columns)


def _heads_curves(sheet: Sheet, top: int, start: int) -> bool:
    voltage = numbers_in(sheet, trimmed(sheet.rows[top][start:]))
    if not is_sweep(voltage) or not rearranging.is_ordered(voltage):
        return False
    below = spread(sheet.rows[top + 1 :])
    if parse_label(sheet.rows[top][start - 1]).quantity == "voltage":
        if is_sweep(numbers_in(sheet, [row[start - 1] for row in below if len(row) >= start])):
            return False  # The voltages run down the column, and the numbers in the heading name the curves.
    elif (np.diff(voltage) == 1).all() and sheet.rows[top][start].isdecimal():
        return False  # These number the points.
    sample = [row for row in below[:: len(below) // _SAMPLED_ROWS + 1] if any(row)]
    curves = sum(has_curve_shape(voltage, numbers_in(sheet, row[start:])) for row in sample)
    return curves > 0 and curves >= rearranging.LEAST_CURVE_SHARE * len(sample)
