"""A column's numbers in V or A: by the user's unit, the file's, or one that is assumed and said to be."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvbench.arrays import Floats, Ints
from pvbench.data.reader.checks.points import short_circuit_current
from pvbench.data.reader.layouts.columns import Pair
from pvbench.data.reader.notation.labels import DENSITY
from pvbench.data.reader.notation.units import Unit, unit_of
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.reading import Notes, option, quoted
from pvbench.data.reader.tables.captions import conditions_in
from pvbench.data.reader.tables.stated import Stated
from pvbench.data.reader.tables.table import Table
from pvbench.errors import InputError

_KINDS = {"voltage": ("voltage",), "current": ("current", "density")}
# Numbers without a unit are probably mV or mA above these, which no cell, module or laboratory cell reaches.
_MOST_CELL_VOLTS, _MOST_MODULE_VOLTS = 10.0, 300.0
_MOST_AMPERES, _MOST_LABORATORY_VOLTS, _MOST_LABORATORY_AMPERES = 100.0, 5.0, 19.0
_SAME_ISC = 0.05  # A stated Isc within this fraction of a column's is the same number, since units differ tenfold.


@dataclass(frozen=True)
class Scales:
    """Converts the points of a table's curves. ``stated`` holds what the file says of any of them."""

    table: Table
    pairs: list[Pair]
    options: CurveOptions
    stated: Stated

    def convert(
        self, pair: Pair, rows: Ints, stated: Stated, cells: int | None, notes: Notes
    ) -> tuple[Floats, Floats, float | None]:
        """The voltage in V, the current in A, and the area in cm² if known. A density without one is for 1 cm²."""
        voltage, volts = self._column("voltage", pair.voltage, rows)
        current, amperes = self._column("current", pair.current, rows)
        is_density = self.table.labels[pair.current].has(DENSITY)
        volts = volts or self._shared_units.get(("voltage", False))
        if not volts:
            _check_volts(voltage, cells, notes)
        amperes = (
            amperes or _unit_of_stated_isc(voltage, current, stated) or self._shared_units.get(("current", is_density))
        )
        if not amperes:
            _check_amperes(voltage, current, is_density, notes)
        used = (
            volts or unit_of("V", "voltage"),
            amperes or unit_of("mA/cm²" if is_density else "A", *_KINDS["current"]),
        )
        for quantity, column, unit, known in zip(_KINDS, pair, used, (volts, amperes), strict=True):
            title = (
                quoted(self.table.labels[column].text) if self.table.labels[column].text else self.table.title(column)
            )
            notes.facts.append(f"{quantity} from {title} in {unit.symbol}{'' if known else ' (assumed)'}")
        areas = {unit.convert(number) for number, unit in stated.get("area", ()) if unit and number > 0}
        area = self.options.get("area") or (areas.pop() if len(areas) == 1 else None)
        if used[1].kind != "density":
            return voltage * used[0].factor, current * used[1].factor, area
        _note_area(area, notes)
        return voltage * used[0].factor, current * (used[1].factor * (area or 1.0)), area or 1.0

    @cached_property
    def _shared_units(self) -> dict[tuple[str, bool], Unit]:
        """The unit on which the table's columns agree, by quantity and by whether the heading says density."""
        found: dict[tuple[str, bool], set[Unit | None]] = {}
        labels, rows = self.table.labels, self.table.rows
        for pair in self.pairs:
            points = self.table.values[rows[:, None], pair]
            voltage, current = points[~np.isnan(points).any(axis=1)].T
            label = labels[pair.current]
            unit = label.unit if label.kind in _KINDS["current"] else None
            unit = unit or (_unit_of_stated_isc(voltage, current, self.stated) if voltage.size else None)
            found.setdefault(("current", label.has(DENSITY)), set()).add(unit)
            if labels[pair.voltage].kind == "voltage":
                found.setdefault(("voltage", False), set()).add(labels[pair.voltage].unit)
        known = {key: [unit for unit in units if unit] for key, units in found.items()}
        return {key: units[0] for key, units in known.items() if len(units) == 1}

    def _column(self, quantity: str, column: int, rows: Ints) -> tuple[Floats, Unit | None]:
        values, label, kinds = self.table.values[rows, column], self.table.labels[column], _KINDS[quantity]
        given = self.options.get(f"{quantity}_unit")
        unit = unit_of(str(given), *kinds) if given else None if conditions_in(label.text) else label.unit
        own = [self.table.units.get((row, column)) for row in rows.tolist()] if self.table.units else []
        unit = unit or next(filter(None, own), None)
        wrong = [u.symbol for u in (unit, *own) if unit and u and (u.kind not in kinds or u.kind != unit.kind)]
        if wrong:
            raise InputError(
                f"{quoted(self.table.title(column))} has values in {wrong[0]}, so it cannot be the {quantity}. "
                f"Correct the file, or give {option(f'{quantity}_column')}."
            )
        if label.strange_unit and not unit and not conditions_in(label.text):
            raise InputError(
                f"{quoted(label.strange_unit)} in {quoted(self.table.title(column))} is not a known unit of "
                f"{quantity}. Give {option(f'{quantity}_unit')}."
            )
        if unit and any(own):
            values = values * [(u or unit).factor / unit.factor for u in own]
        if unit and unit.kind == "current" and label.has(DENSITY) and "density" in label.words and not given:
            raise InputError(f"{quoted(label.text)} is a density without an area. Give {option('current_unit')}.")
        return values, unit


def _unit_of_stated_isc(voltage: Floats, current: Floats, stated: Stated) -> Unit | None:
    """The unit of the Isc or Jsc that the file states, if the column has that very number at 0 V."""
    isc = abs(short_circuit_current(voltage, current))
    values = [*stated.get("isc", ()), *stated.get("jsc", ())]
    units = {unit for number, unit in values if unit and math.isclose(abs(number), isc, rel_tol=_SAME_ISC)}
    return units.pop() if len(units) == 1 else None


def _note_area(area: float | None, notes: Notes) -> None:
    if area is None:
        notes.warnings.append(
            "The current is a density and the area is not known, so the results are for 1 cm²: read A as "
            f"A/cm² and Ω as Ω·cm². For the whole device give {option('area')} in cm²."
        )
    else:
        notes.facts.append(f"area {area:g} cm²")


def _check_volts(voltage: Floats, cells: int | None, notes: Notes) -> None:
    highest = float(np.abs(voltage).max())
    advice = f"The voltage has no unit and reaches {highest:g}, which looks like mV. Give {option('voltage_unit')}."
    if cells and highest > _MOST_CELL_VOLTS * cells:
        raise InputError(f"{advice} If it is in V, check the cell count of {cells}.")
    if not cells and highest > _MOST_MODULE_VOLTS:
        notes.warnings.append(f"{advice} It was read as V.")


def _check_amperes(voltage: Floats, current: Floats, is_density: bool, notes: Notes) -> None:
    isc = abs(short_circuit_current(voltage, current))
    most = _MOST_LABORATORY_AMPERES if np.abs(voltage).max() < _MOST_LABORATORY_VOLTS else _MOST_AMPERES
    if is_density or isc > most:
        notes.warnings.append(
            f"The current has no unit, and was read as {isc:.4g} {'mA/cm²' if is_density else 'A'} at short "
            f"circuit. If that is wrong, give {option('current_unit')}."
        )
