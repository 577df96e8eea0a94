"""The headings of a table's columns, from the rows of text above its numbers."""

import re
from collections.abc import Iterator

from pvbench.arrays import Ints
from pvbench.data.reader.decode.sheet import SEPARATORS, Sheet, split_line
from pvbench.data.reader.notation.labels import Label, parse_label
from pvbench.data.reader.notation.numerals import is_number
from pvbench.data.reader.notation.units import parse_unit

_HEADING_ROWS = 6  # how far above the numbers their names may stand
_LABVIEW_ROWS = 10  # the height of the block that LabVIEW writes above its names
_LONGEST_HEADINGS = 2000  # characters of a line that are split in every possible way
_COMMENT = re.compile(r"\s*(?:[#!%*]+|//)\s*(?:[A-Za-z ]*(?:columns?|fields|format|data|units?)\s*[:=])?", re.I)
_NUMBERED_NAME = re.compile(r"(?i)\W*(?:col(?:umn)?|label) ?(\d{1,3}) ?[:=][\s,;]*(.*)")
_ATTACHED_UNIT = re.compile(r"\s+(?=[(\[{/])|(?<=/)\s+|\s+in\s+|\s+(?=[^()\[\]]*[)\]])|\s+(?=[Dd]ensity)")


def names_a_curve(labels: list[Label]) -> bool:
    return any(label.quantity == "voltage" for label in labels)


def find_headings(sheet: Sheet, above: list[int], run: Ints, columns: list[int]) -> list[Label]:
    """A label for each column, from the row that says most about the ``columns`` that hold numbers.

    A row of units is joined to it.
    """
    if listed := _listed_names(sheet, above):
        return listed
    rows = [_cells(sheet, row, run) for row in reversed(above[-_HEADING_ROWS:])]
    blank = [""] * sheet.width
    units = _labview_units(sheet, int(run[0])) or blank
    options = []
    for cells in rows:
        if units is blank and _are_units([cells[c] for c in columns]):
            units = cells
        elif sum(bool(cells[c]) for c in columns) >= 2 and (units is blank or not _states_a_value(cells)):
            options.append(list(map(label_with_unit, cells, units)))

    def information(labels: list[Label]) -> int:
        electrical = [labels[c] for c in columns if labels[c].quantity in ("voltage", "current")]
        return sum(2 + bool(label.unit) for label in electrical) if names_a_curve(electrical) else 0

    best = max(options, key=information, default=[])
    if best and information(best):
        return best
    if sum(map(bool, units)) >= 2:
        return list(map(label_with_unit, blank, units))
    is_results = not best or any(is_number(label.text) for label in best)
    return list(map(parse_label, blank)) if is_results else best


def _listed_names(sheet: Sheet, above: list[int]) -> list[Label]:
    """From lines such as 'Column 1: Voltage [V]', if they number every column."""
    lines = (sheet.lines[row][:_LONGEST_HEADINGS] for row in above[-sheet.width - _HEADING_ROWS :])
    names = {int(match[1]): match[2].replace("\t", " ") for match in map(_NUMBERED_NAME.match, lines) if match}
    labels = [parse_label(name) for name in names.values()]
    return labels if list(names) == list(range(1, sheet.width + 1)) and names_a_curve(labels) else []


def _labview_units(sheet: Sheet, first: int) -> list[str]:
    """LabVIEW gives the units in the middle of the block above the names."""
    for row in reversed(range(max(0, first - _LABVIEW_ROWS), first)):
        if sheet.cell(row, 0) == "Y_Unit_Label":
            return ["", *(sheet.cell(row, column) for column in range(1, sheet.width))]
    return []


def _are_units(cells: list[str]) -> bool:
    known = sum(bool(parse_unit(cell)) for cell in cells)
    others = [cell for cell in cells if cell.strip("-–()[] ") and not parse_unit(cell)]
    return known > min(1, len(others)) and not any(parse_label(cell).quantity for cell in others)


def _states_a_value(cells: list[str]) -> bool:
    """Whether a row is a key and its value, such as 'Wire gauge, 10', and so names no columns."""
    has_value = any(is_number(cell) or cell.endswith((":", "=")) for cell in cells)
    return has_value and not names_a_curve(list(map(parse_label, cells)))


def label_with_unit(name: str, unit: str) -> Label:
    label, unit = parse_label(name), unit.strip("-–()[] ")
    if not unit or (label.unit and parse_unit(unit) in (None, label.unit)):
        return label
    if label.unit:
        return Label(label.text, label.words, None, f"{label.unit.symbol} or {unit}")
    return parse_label(f"{name} ({unit})".strip())


def _cells(sheet: Sheet, row: int, run: Ints) -> list[str]:
    """A row of text as one cell a column. A comment, or names with spaces, may need splitting anew."""
    first, line = sheet.rows[run[0]], sheet.lines[row]
    # A '#' that fills a cell of its own heads a column of row numbers, and starts no comment.
    is_a_heading = sheet.separator != " " and "#" in sheet.rows[row] and len(sheet.rows[row]) == len(first)
    comment = None if is_a_heading else _COMMENT.match(line)
    line = line[comment.end() :] if comment else line
    cells = split_line(line, sheet.separator) if comment and sheet.separator else sheet.rows[row]
    is_ragged = len(cells) != len(first) if sheet.separator == " " else sum(map(bool, cells)) < 2
    if is_ragged or sheet.separator == " ":
        fitting = (split for split in _splits(line) if len(split) == len(first))
        cells = next(fitting, cells if sheet.separator != " " else [])
    if len(cells) == len(first) - 1 and first[0] == "1" and sheet.cell(run[-1], 0) == str(run.size):
        cells = ["", *cells]  # R gives the row numbers no heading.
    return [*cells, *[""] * sheet.width][: sheet.width]


def _splits(line: str) -> Iterator[list[str]]:
    line = line[:_LONGEST_HEADINGS].strip()
    yield from (split_line(line, separator) for separator in SEPARATORS.values() if separator != " ")
    yield re.split(r"\s{2,}", line)
    words = split_line(_ATTACHED_UNIT.sub("\u00a0", line), " ")
    yield [word.replace("\u00a0", " ") for word in words]
    yield [f"{name} {unit}" for name, unit in zip(words[::2], words[1::2], strict=False) if parse_unit(unit)]
