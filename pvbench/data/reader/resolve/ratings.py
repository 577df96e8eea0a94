"""A module's values, each in its own unit, as a checked datasheet."""

from collections.abc import Mapping
from typing import Any

from pvbench.data.datasheet import Datasheet, Noct
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, REQUIRED
from pvbench.data.reader.notation.numerals import Quantity
from pvbench.data.reader.reading import Notes, listed, option
from pvbench.errors import InputError

POWER_MISMATCH = 0.02
_SCALED_BY = {"alpha_isc": "isc", "beta_voc": "voc"}


def datasheet_from(values: Mapping[str, Quantity], name: str, notes: Notes) -> Datasheet:
    """A datasheet from its values by field, each in its own unit or else in A, V, W, A/K, V/K or °C."""
    if missing := [field for field in REQUIRED if field not in values]:
        raise InputError(f"There is no value for {listed(missing)}. Fill it in.")
    numbers: dict[str, Any] = {}
    for field, (number, unit) in values.items():
        if unit and unit.kind not in KINDS[field]:
            raise InputError(f"{field} cannot be in {unit.symbol}. Check that the values are in the right places.")
        numbers[field] = unit.convert(number) if unit else number
    for field, base in _SCALED_BY.items():
        if (unit := values[field].unit) and unit.kind == "relative slope":
            numbers[field] *= numbers[base]
    at_noct = {f.removeprefix("noct_"): numbers.pop(f) for f in list(numbers) if f.startswith("noct_")}
    sheet = Datasheet(name=name, noct=_noct(at_noct, notes), **numbers)
    for condition, rating in (("STC", sheet), ("NOCT", sheet.noct)):
        if rating and abs(rating.power_mismatch) > POWER_MISMATCH:
            notes.warnings.append(
                f"At {condition}, Imp·Vmp is {rating.imp * rating.vmp:.1f} W but Pmp is {rating.power:g} W "
                f"({rating.power_mismatch:+.1%}). The values were used as they are; check for a misprint."
            )
    return sheet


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
