"""A curve's temperature, irradiance and cell count: the user's, its columns', or those the file states."""

from typing import Any

import numpy as np

from pvbench.arrays import Ints
from pvbench.data.reader.labels import vocabulary
from pvbench.data.reader.numerals import Quantity
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.reading import Notes, listed, option
from pvbench.data.reader.tables import Table
from pvbench.physics.constants import ZERO_CELSIUS_K

_FORMATS = {"cells": "{:g} cells", "temperature": "{:.4g} °C", "irradiance": "{:.4g} W/m²"}
_OF_THE_DEVICE = vocabulary("cell module mod tcell tmod tc tm poa")
_HOTTEST_C = 200.0  # A temperature above this, with no unit, is in kelvin.
_LEAST_W_M2 = 2.0  # An irradiance below this, with no unit, may be in suns.


def conditions_of(
    table: Table, rows: Ints, stated: dict[str, set[Quantity]], options: CurveOptions, notes: Notes
) -> dict[str, Any]:
    """As keyword arguments of ``Curve``."""
    conditions: dict[str, Any] = {}
    for quantity, form in _FORMATS.items():
        found = _in_columns(table, rows, quantity) or list(stated.get(quantity, ()))
        values = sorted({value for each in found if (value := _converted(quantity, each)) is not None})
        given: Any = options.get(quantity)
        if given is not None:
            conditions[quantity] = given
            if len(values) == 1 and abs(values[0] - given) > 0.5:
                notes.warnings.append(
                    f"{form.format(given)} was used, where the file has {form.format(values[0])}."
                )
        elif len(values) == 1:
            conditions[quantity] = values[0]
            notes.facts.append(f"{form.format(values[0])} from the file")
        elif values:
            notes.warnings.append(
                f"The file states {listed(map(form.format, values))}, so none was used. Give {option(quantity)}."
            )
    return conditions


def _in_columns(table: Table, rows: Ints, quantity: str) -> list[Quantity]:
    columns = table.columns_of(quantity)
    found = []
    for column in [c for c in columns if table.labels[c].has(_OF_THE_DEVICE)] or columns:
        values = table.values[rows, column]
        values = values[~np.isnan(values)]
        if values.size:
            unit = table.units.get((int(rows[0]), column)) or table.labels[column].unit
            found.append(Quantity(float(values[0] + (values - values[0]).mean()), unit))
    return found


def _converted(quantity: str, stated: Quantity) -> float | None:
    number, unit = stated
    if quantity == "irradiance" and number <= (0 if unit else _LEAST_W_M2):
        return None
    if unit:
        return round(unit.convert(number), 10) if unit.kind == quantity else None
    return round(number - ZERO_CELSIUS_K, 10) if quantity == "temperature" and number > _HOTTEST_C else number
