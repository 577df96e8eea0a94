"""One curve in each row, under headings that number its points: V1, V2, … and I1, I2, …"""

from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode.sheet import Sheet, spread
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.layouts import rearranging
from pvbench.data.reader.notation.labels import parse_label


def rearranged(sheet: Sheet) -> list[Sheet]:
    """One sheet for each row. The same headings may stand above curves in columns, so a row must look like one."""
    for top, headings in enumerate(sheet.rows[: rearranging.HEADING_ROWS] if sheet.width > 2 * LEAST_POINTS else []):
        if rearranging.first_number(headings[:1]) == 0:
            continue
        quantities = [_numbered_quantity(heading) for heading in headings]
        voltages, currents = ([c for c, q in enumerate(quantities) if q == each] for each in ("voltage", "current"))
        if not len(voltages) == len(currents) >= LEAST_POINTS:
            continue
        body = [row for row in range(top + 1, len(sheet.rows)) if any(sheet.rows[row])]
        check_size(0, len(body) * len(headings))
        sample = spread(body)
        curves = sum(_is_curve(sheet, row, voltages, currents) for row in sample)
        if not curves or curves < rearranging.LEAST_CURVE_SHARE * len(sample):
            return []
        others = [c for c, quantity in enumerate(quantities) if quantity not in ("voltage", "current")]
        preamble = rearranging.text_rows(sheet, 0, top)
        check_size(0, len(body) * sum(map(len, preamble)))
        return [
            rearranging.curve_sheet(
                sheet,
                "",
                [row],
                preamble + rearranging.as_stated(_cells(sheet, top, others), _cells(sheet, row, others)),
                [[headings[columns[0]], *_cells(sheet, row, columns)] for columns in (voltages, currents)],
            )
            for row in body
        ]
    return []


def _numbered_quantity(heading: str) -> str | None:
    return parse_label(heading).quantity if any(map(str.isdecimal, heading)) else None


def _is_curve(sheet: Sheet, row: int, voltages: list[int], currents: list[int]) -> bool:
    voltage, current = (rearranging.numbers_in(sheet, _cells(sheet, row, columns)) for columns in (voltages, currents))
    return rearranging.has_curve_shape(voltage, current) and rearranging.is_ordered(voltage)


def _cells(sheet: Sheet, row: int, columns: list[int]) -> list[str]:
    return [sheet.cell(row, column) for column in columns]
