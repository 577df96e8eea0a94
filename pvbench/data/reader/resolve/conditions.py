"""A curve's temperature, irradiance and cell count: the user's, its columns', or those the file states."""

from typing import Any

import numpy as np

from pvbench.arrays import Floats, Ints
from pvbench.data.reader.layouts.columns import column_named
from pvbench.data.reader.notation.labels import CONDITIONS, vocabulary
from pvbench.data.reader.notation.numerals import Quantity
from pvbench.data.reader.notation.units import Unit
from pvbench.data.reader.options import ConditionOptions
from pvbench.data.reader.reading import Notes, listed, option, quoted
from pvbench.data.reader.tables.table import Table
from pvbench.physics.constants import ZERO_CELSIUS_K

_FORMATS = {"cells": "{:g} cells", "temperature": "{:.4g} °C", "irradiance": "{:.4g} W/m²"}
_OF_THE_DEVICE = vocabulary("cell module mod tcell tmod tpv tc tm poa")
_HOTTEST_C = 200.0  # A temperature above this, with no unit, is in kelvin.
# Without a unit, a temperature above the first is used with a warning, since liquid nitrogen boils at 77 K.
# One above the second is not used: a cell is then more likely to be in a cryostat, or the unit to be °F.
_USUAL_C, _LIKELY_C = 76.0, 90.0
_SAME_VALUE = 0.5  # An option that differs from the file by less than this is the file's value, rounded.
_CLOCK_START = 0.1  # A column T that starts below this fraction of its end is a time.
_LEAST_W_M2 = 2.0  # An irradiance below this, with no unit, may be in suns.
_BRIGHTEST_W_M2 = 2000.0  # Sunlight beside bright clouds reaches about 1,900 W/m².
_MOST_DRIFT_K, _MOST_IRRADIANCE_DRIFT = 5.0, 0.2  # within one curve
_STC = {"temperature": [Quantity(25.0, None)], "irradiance": [Quantity(1000.0, None)]}


def conditions_of(
    table: Table,
    rows: Ints,
    stated: dict[str, set[Quantity]],
    options: ConditionOptions,
    notes: Notes,
    *,
    at_stc: bool = False,
) -> dict[str, Any]:
    """As keyword arguments of ``Curve``. ``at_stc`` is for points that a tracer has translated to STC."""
    conditions: dict[str, Any] = {}
    for quantity, form in _FORMATS.items():
        given: Any = options.get(quantity)
        found = (
            (_STC.get(quantity) if at_stc else None)
            or _in_columns(table, rows, quantity, notes if given is None else Notes())
            or list(stated.get(quantity, ()))
        )
        if not found and given is None and not table.columns_of(quantity):
            column_named(table, options.get(f"{quantity}_column"))  # type: ignore[arg-type]  # It refuses a wrong name.
        if quantity == "temperature":
            found = _without_doubtful(found, notes if given is None else Notes())
        values = sorted({value for each in found if (value := _converted(quantity, each)) is not None})
        if given is not None:
            conditions[quantity] = given
            if len(values) == 1 and abs(values[0] - given) > _SAME_VALUE:
                notes.warnings.append(f"{form.format(given)} was used, where the file has {form.format(values[0])}.")
        elif len(values) == 1:
            conditions[quantity] = values[0]
            notes.facts.append(f"{form.format(values[0])} from the file")
        elif values:
            notes.warnings.append(
                f"The file states {listed(map(form.format, values))}, so none was used. Give {option(quantity)}"
                + (f" or {option(f'{quantity}_column')}." if quantity in CONDITIONS else ".")
            )
    if conditions.get("irradiance", 0) > _BRIGHTEST_W_M2:
        notes.warnings.append(
            f"An irradiance of {conditions['irradiance']:,.0f} W/m² is impossible in plain sunlight. Unless the light "
            f"was concentrated, check its unit, or give {option('irradiance')} in W/m²."
        )
    return conditions


def _without_doubtful(temperatures: list[Quantity], notes: Notes) -> list[Quantity]:
    doubtful = [number for number, unit in temperatures if not unit and _USUAL_C < number <= _HOTTEST_C]
    if not doubtful:
        return temperatures
    highest = max(doubtful)
    notes.warnings.append(
        f"The temperature of {highest:g} has no unit and may be in kelvin ({highest - ZERO_CELSIUS_K:.5g} °C). "
        f"It was {'not used' if highest > _LIKELY_C else 'read as °C'}. Give {option('temperature')} in °C."
    )
    return [] if highest > _LIKELY_C else temperatures


def _in_columns(table: Table, rows: Ints, quantity: str, notes: Notes) -> list[Quantity]:
    columns = [c for c in table.columns_of(quantity) if table.labels[c].is_as_measured]
    found = []
    for column in [c for c in columns if table.labels[c].has(_OF_THE_DEVICE)] or columns:
        values = table.values[rows, column]
        values = values[~np.isnan(values)]
        if not values.size:
            continue
        unit = table.units.get((int(rows[0]), column)) or table.labels[column].unit
        if values.min() == values.max():
            found.append(Quantity(float(values[0]), unit))
        elif _is_steady(quantity, values, unit):
            found.append(Quantity(float(values[0] + (values - values[0]).mean()), unit))
        else:
            notes.warnings.append(
                f"{quoted(table.title(column))} runs from {values.min():g} to {values.max():g} within the curve, "
                f"so it was not used as the {quantity}. Give {option(quantity)}."
            )
    return found


def _is_steady(quantity: str, values: Floats, unit: Unit | None) -> bool:
    drift = float(np.ptp(values))
    if quantity == "temperature":
        is_a_clock = not unit and 0 <= values[0] < _CLOCK_START * values[-1]
        return drift * (unit.factor if unit else 1) <= _MOST_DRIFT_K and not is_a_clock
    return drift <= (_MOST_IRRADIANCE_DRIFT * abs(values).max() if quantity == "irradiance" else 0)


def _converted(quantity: str, stated: Quantity) -> float | None:
    number, unit = stated
    if quantity == "irradiance" and number <= (0 if unit else _LEAST_W_M2):
        return None
    if unit:
        return round(unit.convert(number), 10) if unit.kind == quantity else None
    return round(number - ZERO_CELSIUS_K, 10) if quantity == "temperature" and number > _HOTTEST_C else number
