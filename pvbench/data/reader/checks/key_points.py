"""A curve's Isc, Voc and Pmp against those that its file states, and its points against the benchmark curves."""

import math

import numpy as np

from pvbench.arrays import Ints
from pvbench.data.bundle import columns_of
from pvbench.data.curve import Curve
from pvbench.data.landmarks import measured_points, rough_key_points
from pvbench.data.reader.notation.numerals import Quantity
from pvbench.data.reader.reading import Notes, listed, option
from pvbench.data.reader.tables.stated import Stated, key_point_of
from pvbench.data.reader.tables.table import Table

# An instrument smooths and interpolates in its own way, which moves a key point by less than this factor.
_OWN_FACTOR = 1.05
# One value for several curves may be a rating or the best of them, so only a slip of the unit can be told.
_SHARED_FACTOR = 50.0
_USUAL_SCALES = (1.0, 1e-3, 1e-6)  # A value without a unit may have any of the usual prefixes.
_BENCHMARKS = ("rtc_france", "pwp201")
_SAME_POINT, _LEAST_SAME_SHARE = 6e-4, 0.8  # in V and A. Copies circulate rounded, and with misprints.
_CM2_PER_M2 = 1e4
_UNITS = {"isc": "A", "jsc": "A", "voc": "V", "pmp": "W"}


def key_points_in_columns(table: Table, rows: Ints) -> Stated:
    """The key points that a table repeats beside each point of a curve."""
    found: Stated = {}
    for column, label in enumerate(table.labels):
        if (name := key_point_of(label)) and math.isfinite(number := float(table.values[rows[0], column])):
            found.setdefault(name, set()).add(Quantity(number, label.unit))
    return found


def check_benchmarks(curve: Curve, notes: Notes) -> None:
    """Warn if the curve is one that papers fit, with points missing. Its RMSEs are then not theirs."""
    for name in _BENCHMARKS:
        voltage, current = columns_of(name)
        if voltage.size / 2 < curve.voltage.size < voltage.size:
            is_same = (
                np.maximum(abs(curve.voltage - voltage[:, None]), abs(curve.current - current[:, None])) < _SAME_POINT
            )
            missing = voltage[~is_same.any(axis=1)]
            if is_same.any(axis=0).mean() >= _LEAST_SAME_SHARE:
                notes.warnings.append(
                    f"This is the benchmark curve {name}, but it has only {curve.voltage.size} of the {voltage.size} "
                    f"points. It lacks those at {listed(missing.tolist())} V, so published RMSEs do not apply to it."
                )


def check_key_points(curve: Curve, area: float | None, own: Stated, shared: Stated, notes: Notes) -> None:
    """Warn of each key point that the file states and the points do not bear out. ``area`` is in cm²."""
    stated = shared | own
    if stated.keys().isdisjoint(_UNITS):
        return
    points, agreeing = measured_points(curve, rough_key_points(curve)), []
    for name, symbol in _UNITS.items():
        measured = getattr(points, name.replace("jsc", "isc"))
        meanings = {value: _meanings(name, value, area) for value in stated.get(name, ()) if value.number}
        candidates = [each for possible in meanings.values() for each in possible]
        if not measured or not candidates:
            continue
        factor = _OWN_FACTOR if name in own else _SHARED_FACTOR
        if any(measured / factor <= each <= measured * factor for each in candidates):
            agreeing += [name.capitalize()] if name in own else []
            continue
        number, unit = min((value for value in meanings if meanings[value]), key=lambda value: value.number)
        remedy = option("voltage_unit") if name == "voc" else f"{option('current_unit')} or {option('area')}"
        over_area = f" over {area:g} cm²" if area and name != "voc" else ""
        notes.warnings.append(
            f"The file states {name.capitalize()} = {abs(number):g}{f' {unit.symbol}' if unit else ''}, but its "
            f"points give {measured:.4g} {symbol}{over_area}. If the points were misread, give {remedy}."
        )
    if agreeing:
        notes.facts.append(f"{', '.join(agreeing)} as the file states")


def _meanings(name: str, value: Quantity, area: float | None) -> list[float]:
    """What a stated value may be in A, V or W. A value per area means nothing where the area is unknown."""
    number, unit = abs(value.number), value.unit
    areas = [area] if area else []
    if unit is None:
        sizes = {"voc": [1.0], "jsc": areas}.get(name, [1.0, *areas])
        return [number * scale * size for scale in _USUAL_SCALES for size in sizes]
    sizes = {"density": areas, "irradiance": [each / _CM2_PER_M2 for each in areas]}.get(unit.kind, [1.0])
    return [unit.convert(number) * size for size in sizes]
