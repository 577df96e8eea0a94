"""A matrix as test reports print it: for each key point, a grid of irradiances against temperatures."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Rating
from pvbench.data.matrices import key_point_curve
from pvbench.data.reader.accounting import Use
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, field_of
from pvbench.data.reader.notation.labels import parse_label
from pvbench.data.reader.notation.numerals import Quantity, is_number
from pvbench.data.reader.notation.units import Unit
from pvbench.data.reader.options import MatrixOptions
from pvbench.data.reader.reading import Notes, listed, quoted
from pvbench.data.reader.tables.contents import Contents
from pvbench.data.reader.tables.stated import stated_values
from pvbench.data.reader.tables.table import is_remark
from pvbench.errors import InputError
from pvbench.physics.constants import ZERO_CELSIUS_K

Condition = tuple[float, float]  # irradiance in W/m², and temperature in °C

_MOST_ROWS = 2000  # A longer sheet holds curves.
_HOTTEST_C = 200.0  # A temperature above this, with no unit, is in kelvin.
_MOST_SUNS = 2.0  # An irradiance up to this is not in W/m².
_NOT_MEASURED = re.compile(r"(?i)|[-–—x]+|#?n\.?/?a\.?|nan|null|none")
_AXIS_NAME = re.compile(r"^[A-Za-z_ ]+[=:]\s*")  # as in T = 25 °C
_CORNER_PARTS = re.compile(r"\\| / |\bvs\b")


@dataclass(frozen=True)
class _Block:
    """The cells that stand under one title, as far as the next titles."""

    sheet: Sheet
    title: str
    rows: range
    columns: range

    def axis_value(self, row: int, column: int) -> Quantity:
        return self.sheet.quantity(_AXIS_NAME.sub("", self.sheet.cell(row, column)))

    def has_number(self, row: int, column: int) -> bool:
        return math.isfinite(self.axis_value(row, column).number)


def curves_of_grids(contents: Contents, options: MatrixOptions, notes: Notes) -> tuple[list[Curve], list[Use]]:
    """The three points of each condition, or nothing if the file has no grids of key points."""
    grids: dict[str, dict[Condition, float]] = {}
    uses, counts = [], set()
    for sheet in dict.fromkeys(table.sheet for table in contents.chosen):
        tables = [table for table in contents.tables if table.sheet is sheet]
        for block in _blocks(sheet) if len(sheet.rows) <= _MOST_ROWS else []:
            field = _key_point(block.title)
            grid, taken = _grid(block, field) if field in KEY_POINTS else ({}, [])
            if field and grid:
                if field in grids:
                    raise InputError(f"There are two grids of {field}. Keep each module in a file of its own.")
                grids[field] = grid
                uses.append(Use(sheet, np.array(taken), notes))
                counts |= {stated.number for stated in stated_values(sheet, tables, options).get("cells", ())}
    if grids and (missing := [field for field in KEY_POINTS if field not in grids]):
        raise InputError(f"The matrix has no grid of {listed(missing)}. Add each under its name, in this file.")
    cells = options.get("cells") or (int(counts.pop()) if len(counts) == 1 else None)
    conditions = sorted({condition for grid in grids.values() for condition in grid})
    return [_curve(grids, condition, cells) for condition in conditions], uses


def _curve(grids: dict[str, dict[Condition, float]], condition: Condition, cells: int | None) -> Curve:
    irradiance, temperature = condition
    name = f"{irradiance:g} W/m², {temperature:g} °C"
    if missing := [field for field in KEY_POINTS if condition not in grids[field]]:
        raise InputError(f"At {name} there is no {listed(missing)}. Fill it in, or empty that cell in every grid.")
    try:
        rated = Rating(**{field: grids[field][condition] for field in KEY_POINTS})
        return key_point_curve(rated, irradiance=irradiance, temperature=temperature, cells=cells, name=name)
    except InputError as error:
        raise InputError(f"At {name}: {error}") from None


def _key_point(text: str) -> str | None:
    field = field_of(parse_label(text)) if text and not is_number(text) else None
    return field if field in (*KEY_POINTS, "pmp") else None


def _blocks(sheet: Sheet) -> Iterator[_Block]:
    """A title stands above its grid or in its corner. In a workbook it may be the name of the sheet."""
    cells = ((r, c, text) for r, row in enumerate(sheet.rows) for c, text in enumerate(row))
    titles = [(r, c, text) for r, c, text in cells if _key_point(text)]
    if not titles and _key_point(sheet.name):
        titles = [(0, 0, sheet.name)]
    for row, column, title in titles:
        beside = [c for r, c, _ in titles if r == row]
        if column - 1 in beside or column + 1 in beside:  # These are the headings of a table with a row a condition.
            continue
        left = column if column > min(beside) else 0
        right = min((c for c in beside if c > column), default=sheet.width)
        bottom = min((r for r, _, _ in titles if r > row), default=len(sheet.rows))
        yield _Block(sheet, title, range(row, bottom), range(left, right))


def _grid(block: _Block, field: str) -> tuple[dict[Condition, float], list[int]]:
    """The values in A or V, and their rows. A row of numbers must head the columns, and a column of them the rows."""
    numbered = {row: [c for c in block.columns if block.has_number(row, c)] for row in block.rows}
    top = next((row for row, columns in numbered.items() if len(columns) > 1), None)
    if top is None:
        return {}, []
    below = [row for row in block.rows if row > top and len(numbered[row]) > 1]
    side = min((numbered[row][0] for row in below), default=numbered[top][0])
    if side >= numbered[top][0]:
        return {}, []
    # The headings of another grid, such as one of efficiencies, end this one.
    across = [block.axis_value(top, column) for column in numbered[top]]
    rows = list(itertools.takewhile(lambda row: [block.axis_value(row, c) for c in numbered[top]] != across, below))
    if unnamed := [row for row in rows if side not in numbered[row] and not is_remark(block.sheet, row)]:
        raise InputError(f"Line {unnamed[0] + 1} does not start with its condition. Add it, or delete the line.")
    rows = [row for row in rows if not is_remark(block.sheet, row)]
    down = [block.axis_value(row, side) for row in rows]
    if not rows:
        return {}, []
    is_irradiance_down = _is_irradiance(down, across)
    units = _axis_units(block, top)
    grid = {}
    for row, beside in zip(rows, down, strict=True):
        for column, above in zip(numbered[top], across, strict=True):
            if not _NOT_MEASURED.fullmatch(block.sheet.cell(row, column)):
                irradiance, temperature = (beside, above) if is_irradiance_down else (above, beside)
                condition = _irradiance(irradiance, units), _temperature(temperature, units)
                if condition in grid:
                    raise InputError(f"Line {row + 1} repeats a condition in the grid of {field}. Keep one of them.")
                grid[condition] = _value(block, row, column, field)
    return grid, [top, *rows]


def _is_irradiance(axis: list[Quantity], other: list[Quantity]) -> bool:
    """By the units, or else by the spans: that of the irradiances is hundreds of W/m², or about 1 kW/m²."""
    for values, answer in ((axis, True), (other, False)):
        if kind := next((value.unit.kind for value in values if value.unit), None):
            return (kind == "irradiance") == answer
    own, others = ([value.number for value in values] for values in (axis, other))
    if min(max(own), max(others)) <= _MOST_SUNS:
        return max(own) < max(others)
    return bool(np.ptp(own) > np.ptp(others))


def _axis_units(block: _Block, top: int) -> dict[str, Unit]:
    """By their kind, from the text above the values, such as a corner 'G (kW/m²) \\ T (K)'."""
    texts = (block.sheet.cell(row, column) for row in range(block.rows[0], top + 1) for column in block.columns)
    labels = (parse_label(part) for text in texts if not is_number(text) for part in _CORNER_PARTS.split(text))
    return {label.unit.kind: label.unit for label in labels if label.unit}


def _irradiance(value: Quantity, units: dict[str, Unit]) -> float:
    if unit := value.unit or units.get("irradiance"):
        return round(unit.convert(value.number), 10)
    if value.number <= _MOST_SUNS:
        raise InputError(f"An irradiance of {value.number:g} has no unit. Write it as in '1000 W/m2' or '1 kW/m2'.")
    return value.number


def _temperature(value: Quantity, units: dict[str, Unit]) -> float:
    if unit := value.unit or units.get("temperature"):
        return round(unit.convert(value.number), 10)
    return round(value.number - ZERO_CELSIUS_K, 10) if value.number > _HOTTEST_C else value.number


def _value(block: _Block, row: int, column: int, field: str) -> float:
    text = block.sheet.cell(row, column)
    number, own_unit = block.sheet.quantity(text)
    if not math.isfinite(number):
        raise InputError(f"Line {row + 1}: {quoted(text)} is not a number. Correct it, or leave the cell empty.")
    unit = own_unit or parse_label(block.title).unit
    if unit and unit.kind not in KINDS[field]:
        raise InputError(f"{field} cannot be in {unit.symbol}.")
    return unit.convert(number) if unit else number
