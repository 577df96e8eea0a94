"""A module's values, each in its own unit, as a checked datasheet."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pvbench.data.datasheet import Datasheet, Noct
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, OPTIONAL, PLAIN_UNITS, REQUIRED, UNIT_OPTIONS
from pvbench.data.reader.notation.numerals import Quantity, is_doubtful, parse_quantity
from pvbench.data.reader.notation.units import parse_unit
from pvbench.data.reader.reading import Notes, listed, option
from pvbench.errors import InputError
from pvbench.input_names import argument

POWER_MISMATCH = 0.02  # Rounding and sorting into power classes explain less than this.
_USUAL_PERCENT_PER_K = {"alpha_isc": 0.05, "beta_voc": -0.32}  # near the medians of silicon modules in the CEC table
_MOST_EFFICIENCY, _MOST_FRACTION_PER_K = 1.5, 0.02
_SCALED_BY = {"alpha_isc": "isc", "beta_voc": "voc"}


def given_value(field: str, given: object, options: Mapping[str, object]) -> Quantity:
    """A value that the user gives, as a number or as text with a unit."""
    number, unit = parse_quantity(str(given))
    if math.isnan(number) or ("," in str(given) and is_doubtful(str(given))):
        raise InputError(f"{argument(field)} takes a number with a decimal point and an optional unit, not '{given}'.")
    return Quantity(number, unit or parse_unit(str(options.get(UNIT_OPTIONS.get(field, "")) or "")))


def datasheet_from(values: Mapping[str, Quantity], name: str, notes: Notes) -> Datasheet:
    """A datasheet from its values by field, each in its own unit or else in A, V, W, A/K, V/K or °C."""
    if missing := [field for field in REQUIRED if field not in values]:
        raise InputError(f"There is no value for {listed(missing)}. Fill it in.")
    stated = {f.removeprefix("pan_"): n for f, (n, _) in values.items() if f.startswith("pan_") and math.isfinite(n)}
    optional = {field: values[field] for field in OPTIONAL if field in values}
    values = {f: value for f, value in values.items() if f in KINDS and f not in optional} | _coefficients(
        values, notes
    )
    numbers: dict[str, Any] = {}
    for field, (number, unit) in values.items():
        if unit and unit.kind not in KINDS[field]:
            raise InputError(f"{field} cannot be in {unit.symbol}. Check that the values are in the right places.")
        numbers[field] = unit.convert(number) if unit else number
    for field, base in _SCALED_BY.items():
        if (unit := values[field].unit) and unit.kind == "relative slope":
            numbers[field] *= numbers[base]
    at_noct = {f.removeprefix("noct_"): numbers.pop(f) for f in list(numbers) if f.startswith("noct_")}
    sheet = Datasheet(name=name, noct=_noct(at_noct, notes), pan_parameters=stated, **numbers)
    for field, value in optional.items():
        if (understood := _optional_value(field, value, sheet)) is None:
            notes.warnings.append(f"The value of {field} is not understood, and was not used. Give {option(field)}.")
        else:
            sheet = replace(sheet, **{field: understood})  # type: ignore[arg-type]
    for condition, rating in (("STC", sheet), ("NOCT", sheet.noct)):
        if rating and abs(rating.power_mismatch) > POWER_MISMATCH:
            notes.warnings.append(
                f"At {condition}, Imp·Vmp is {rating.imp * rating.vmp:.1f} W but Pmp is {rating.power:g} W "
                f"({rating.power_mismatch:+.1%}). The values were used as they are; check for a misprint."
            )
    return sheet


def _optional_value(field: str, value: Quantity, sheet: Datasheet) -> float | None:
    """dPmp/dT in W/K, or the relative efficiency as a fraction. Without a unit, the size tells a percentage."""
    number, unit = value
    if math.isnan(number) or (unit and unit.kind not in KINDS[field]):
        return None
    if field == "efficiency_200":
        is_percent = (unit and unit.kind != "irradiance") or not 0 < number <= _MOST_EFFICIENCY
        fraction = number / 100 if is_percent else number
        return (fraction if fraction > 0 else 1 + fraction) if fraction > -1 else None  # −2.5 % is 97.5 %.
    if unit:
        return unit.convert(number) * (sheet.power if unit.kind == "relative slope" else 1)
    if number >= 0:  # The letter γ also stands for the ideality.
        return None
    return number * sheet.power / (100 if number < -_MOST_FRACTION_PER_K else 1)


def _coefficients(values: Mapping[str, Quantity], notes: Notes) -> dict[str, Quantity]:
    """Both temperature coefficients: those given, with units per kelvin, and the usual ones for the rest."""
    given = {field: values[field] for field in _SCALED_BY if field in values}
    for field, (number, unit) in given.items():
        if unit and unit.kind in ("current", "voltage"):  # Tables often leave 'per kelvin' out of mA and mV.
            given[field] = Quantity(number, parse_unit(f"{unit.symbol}/K") or unit)
    for symbol in {unit.symbol for _, unit in given.values() if unit and unit.symbol not in PLAIN_UNITS.values()}:
        notes.warnings += [
            f"{field} has no unit and was read as {PLAIN_UNITS[field]}, although the other coefficient is in {symbol}. "
            f"Give {option(UNIT_OPTIONS[field])}."
            for field, (_, unit) in given.items()
            if not unit
        ]
    assumed = {field: percent for field, percent in _USUAL_PERCENT_PER_K.items() if field not in given}
    if assumed:
        usual = " and ".join(f"{field} = {percent:+g} %/K" for field, percent in assumed.items())
        notes.warnings.append(
            f"No value was given for {' or '.join(assumed)}, so the usual one of crystalline silicon is assumed: "
            f"{usual}. The model matches the key points at STC, but its parameters and its response to temperature "
            f"rest on this assumption. Give {' and '.join(map(option, assumed))}."
        )
    return given | {field: Quantity(percent, parse_unit("%/K")) for field, percent in assumed.items()}


def _noct(numbers: dict[str, float], notes: Notes) -> Noct | None:
    missing = [point for point in KEY_POINTS if point not in numbers]
    if missing:
        if len(missing) < len(KEY_POINTS):
            notes.warnings.append(f"The NOCT values were not used, because they lack {listed(missing)}.")
        return None
    try:
        noct = Noct(**numbers)
    except InputError as error:
        raise InputError(f"At NOCT, {error}") from None
    if "temperature" not in numbers:
        notes.warnings.append(
            f"The NOCT temperature is not given, so {noct.temperature:g} °C is assumed. "
            f"Set it with {option('noct_temperature')}."
        )
    return noct
