"""Where the modules of a sheet stand: one in each row, or one in each column as manufacturers print them."""

import itertools
import re
from dataclasses import dataclass

from pvbench.data.reader.decode.sheet import Sheet, split_line
from pvbench.data.reader.decode.source import check_size
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, MAIN_FIELDS, OF_A_SERIES, field_of
from pvbench.data.reader.notation.labels import Label, is_summary, parse_label
from pvbench.data.reader.notation.numerals import is_number
from pvbench.data.reader.notation.units import parse_unit

_HEADING_ROWS, _MOST_FIELDS = 30, 200  # how far in the headings may stand, and how many are looked at


@dataclass(frozen=True)
class ModuleTable:
    """A sheet's cells with one module in each row.

    Attributes:
        labels: the headings.
        units: the row of units, if there is one.
        modules: the rows that hold a module.
        blank: the rows that have some text and no values.
        outside: the key and the value of each field that is printed above or below the table.
        is_turned: whether the sheet has its modules in columns.
        taken: the rows of the sheet that hold the modules, their headings and their units.
    """

    sheet: Sheet
    labels: list[Label]
    units: list[str]
    modules: list[list[str]]
    blank: list[list[str]]
    outside: list[tuple[Label, str]]
    is_turned: bool
    taken: list[int]


def find_modules(sheet: Sheet) -> ModuleTable:
    """The table under the row, or beside the column, that names the most fields."""
    rows, top, is_turned = _upright(sheet)
    labels = [parse_label(title) for title in _titles(rows, top)]
    positions = [c for c, label in enumerate(labels) if field_of(label) in MAIN_FIELDS]
    outside = [] if is_turned else list(filter(None, map(_series_value, rows)))
    body = [
        row
        for row in rows[top + 1 :]
        if not (row[0].startswith("# ") or is_summary(row) or row == rows[top] or (outside and _series_value(row)))
    ]
    has_values = [any(is_number(cell_of(row, c)) for c in positions) for row in body]
    texts = [row for row, is_module in zip(body, has_values, strict=True) if not is_module]
    units = next((row for row in texts if sum(bool(parse_unit(cell_of(row, c))) for c in positions) > 1), [])
    first = has_values.index(True) if any(has_values) else len(body)
    modules, blank = [], []
    for number, (row, is_module) in enumerate(zip(body, has_values, strict=True)):
        filled = sum(bool(cell_of(row, c)) for c in positions)
        # Text that fills a row among the modules is a module that cannot be read, not a remark.
        if is_module or (number >= first and row is not units and filled >= len(KEY_POINTS)):
            modules.append(row)
        elif not filled and len(row) > max(positions, default=0) and ":" not in row[0]:
            blank.append(row)
    numbers = [number for number, row in enumerate(sheet.rows) if any(row)]
    own = {id(row) for row in (rows[top], units, *modules, *blank)}
    taken = [n for n, row in zip(numbers, rows, strict=False) if id(row) in own or (outside and _series_value(row))]
    return ModuleTable(
        sheet, labels, units, modules, blank, outside, is_turned, numbers[:_MOST_FIELDS] if is_turned else taken
    )


def cell_of(row: list[str], position: int) -> str:
    return row[position] if position < len(row) else ""


def _series_value(row: list[str]) -> tuple[Label, str] | None:
    """The key and the value of a row such as 'Temperature coefficient of Isc, 0.05, %/K'."""
    key, *rest = [cell for cell in row if cell] or [""]
    value = " ".join(rest)
    return (parse_label(key), value) if is_number(value) and field_of(parse_label(key)) in OF_A_SERIES else None


def _upright(sheet: Sheet) -> tuple[list[list[str]], int, bool]:
    """The rows with a module in each, which of them has the headings, and whether they had to be turned."""
    check_size(len(sheet.rows), len(sheet.rows) * sheet.width)
    rows = [row for row in sheet.rows if any(row)]
    if sheet.separator == " ":
        rows = [
            split_line(re.sub(r"\s+(?=[(\[])|^#\s*", "", line), " ") or [""]
            for line, row in zip(sheet.lines, sheet.rows, strict=True)
            if any(row)
        ]
    fields, top = _heading_row(rows)
    if fields >= len(MAIN_FIELDS) - 1:
        return rows, top, False
    turned = [list(column) for column in itertools.zip_longest(*rows[:_MOST_FIELDS], fillvalue="")]
    turned_fields, turned_top = _heading_row(turned)
    return (turned, turned_top, True) if turned_fields > fields else (rows, top, False)


def _heading_row(rows: list[list[str]]) -> tuple[int, int]:
    """The most main fields that one of the first rows names, and that row."""
    counts = [
        len({field_of(parse_label(cell)) for cell in row[:_MOST_FIELDS]}.intersection(MAIN_FIELDS))
        for row in rows[:_HEADING_ROWS]
    ]
    return max(counts), counts.index(max(counts))


def _titles(rows: list[list[str]], top: int) -> list[str]:
    """The headings. Those under a spanning 'NOCT' take that word along."""
    titles, spanning = [], ""
    for c, title in enumerate(rows[top][:_MOST_FIELDS]):
        spanning = (cell_of(rows[top - 1], c) if top and c else "") or spanning
        is_at_noct = re.match("NOCT|NMOT", spanning) and field_of(parse_label(title)) in KINDS
        titles.append(f"NOCT {title}" if is_at_noct and field_of(parse_label(f"NOCT {title}")) else title)
    return titles
