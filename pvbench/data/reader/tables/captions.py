"""The labels above the headings that name each curve of a table, such as 'cell A' or '800 W/m²'."""

import re
from collections.abc import Sequence

from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.numerals import is_number, parse_quantity
from pvbench.data.reader.notation.units import parse_unit
from pvbench.data.reader.tables.stated import Stated
from pvbench.data.reader.tables.table import Table

_CAPTION_ROWS = 4  # A caption stands right above the names and the units, or right below them.
_LONGEST_CAPTION = 120
_CONDITION = re.compile(r"(?<![\w.,])-?\d+(?:[.,]\d+)? ?(?:[mk]?W ?/ ?c?m(?:\^?2|²)|suns?|[°º] ?C|deg ?C|C|K)(?!\w)")
_LEAST_KELVIN = 50.0  # A smaller number before a K is a sample's name or a resistance, as in '10K'.


def captions(table: Table, pairs: Sequence[tuple[int, int]]) -> list[str]:
    """A name for each pair of columns whose headings are alike. They are empty unless one row names them all."""
    if len({table.labels[current].stem for _, current in pairs}) < len(pairs):
        has_one_voltage = len({voltage for voltage, _ in pairs}) == 1
        for row in reversed(table.above[-_CAPTION_ROWS:]):
            cell = table.sheet.cell
            names = [cell(row, i) if has_one_voltage else cell(row, v) or cell(row, i) for v, i in pairs]
            is_a_key_with_values = has_one_voltage and all(map(is_number, names)) and not conditions_in(names[0])
            if len(set(names)) == len(names) and all(map(_is_a_name, names)) and not is_a_key_with_values:
                return names
    return [""] * len(pairs)


def conditions_in(caption: str) -> Stated:
    """The irradiance and the temperature that a caption gives with their units."""
    found: Stated = {}
    caption = caption[:_LONGEST_CAPTION]
    if not parse_label(caption).is_aside:
        for text in _CONDITION.findall(caption):
            number, unit = value = parse_quantity(text)
            is_bare_letter = text.endswith(("C", "K")) and text[-2].isdecimal() and len(text) <= len("1C")
            if unit and not is_bare_letter and (unit.symbol != "K" or number >= _LEAST_KELVIN):
                found.setdefault(unit.kind, set()).add(value)
    return found


def _is_a_name(text: str) -> bool:
    is_heading = parse_label(text).is_named and not parse_label(text).stem and len(text) > 1
    return bool(text) and not is_heading and (len(text) == 1 or not parse_unit(text))
