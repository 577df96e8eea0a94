"""The values of a datasheet, by the many names that tables give them."""

import re

from pvbench.data.reader.notation.labels import UNIT_WORDS, Label, vocabulary

KEY_POINTS = ("isc", "voc", "imp", "vmp")
UNIT_OPTIONS = {"alpha_isc": "alpha_unit", "beta_voc": "beta_unit"}
PLAIN_UNITS = {"alpha_isc": "A/K", "beta_voc": "V/K"}  # of a coefficient that has none
REQUIRED = (*KEY_POINTS, "cells")
MAIN_FIELDS = (*KEY_POINTS, *UNIT_OPTIONS, "cells")
OPTIONAL = ("gamma_pmp", "efficiency_200")  # A fault in these costs only a warning.
GIVEN = (*UNIT_OPTIONS, *OPTIONAL)  # The user may give these for all the modules of a file.
# Our names for the diode parameters of a .PAN file, which its decoder heads with "PAN" and these keys.
PAN_PARAMETERS = {
    "Gamma": "ideality",
    "muGamma": "ideality_slope",
    "RSerie": "resistance_series",
    "RShunt": "resistance_shunt",
    "Rp_0": "resistance_shunt_dark",
    "Rp_Exp": "shunt_exponent",
}
OF_A_SERIES = (*GIVEN, "cells", "strings", "noct_temperature")  # A datasheet prints these once for its modules.

_RATED = {"isc": "current", "voc": "voltage", "imp": "current", "vmp": "voltage", "pmp": "power"}
# The kinds of unit that each field may have.
KINDS: dict[str, tuple[str, ...]] = {
    **{f"{prefix}{field}": (kind,) for prefix in ("", "noct_") for field, kind in _RATED.items()},
    "alpha_isc": ("current slope", "relative slope"),
    "beta_voc": ("voltage slope", "relative slope"),
    "gamma_pmp": ("power slope", "relative slope"),
    "efficiency_200": ("relative slope", "irradiance"),  # A percent sign, or the 200 W/m² of its heading.
    "noct_temperature": ("temperature",),
    "noct_irradiance": ("irradiance",),
    "cells": (),
    "strings": (),
}

_AT_NOCT = vocabulary("noct nmot noc")
_FILLER = _AT_NOCT | vocabulary("stc ref at of the in 0 o point nameplate label datasheet corrected measured")
_NAMING, _PRODUCT = vocabulary("name model 型号"), vocabulary("module panel product")
_MAXIMUM = r"(max(imum)?power|mpp?|pmax|pmpp?|rated|nominal|peak|(optimum)?operating)"
_SLOPE = r"temp|coef|^t[ck]|t[ck]$|^(mu|μ|k|d)[ivu]|alpha|beta|gamma|[αβγ]|^aisc$|^bvoco?$"
# Each pattern is searched in a heading's words, run together. The first to match names the field.
_RATED_PATTERNS = {
    "isc": r"^(rated|nominal)?isco?$|shortcircuit(current|isc)|^kurzschlussstrom|^icc$",
    "voc": r"^(rated|nominal)?[vu]oco?$|opencircuit(voltage|voc)|^leerlaufspannung|^vco$",
    "imp": rf"^(rated|nominal)?i(mp[po]?|pm|pmax|max|m)$|^{_MAXIMUM}current|^current{_MAXIMUM}",
    "vmp": rf"^(rated|nominal)?[vu](mp[po]?|pm|pmax|max|m)$|^{_MAXIMUM}voltage|^voltage{_MAXIMUM}",
    "pmp": r"^((max(imum)?|rated|nominal|peak)*power)?(p(mpp?|max|m|nom))?$",
}
_SLOPE_PATTERNS = {
    "gamma_pmp": r"^(?!.*(current|voltage|isc|[vu]oc)).*(p(mp|max|nom|dc)|power|leistung)"
    r"|^(k|tc|tk|mu)p$|^(gamma|γ)(r|m?p)?$",
    "alpha_isc": r"isc|shortcircuit|current|^(alpha|α)(sc|i)?$|^(k|tc|tk|mu)i$",
    "beta_voc": r"[vu]oc|opencircuit|^(beta|β)(oc|v)?$|^(k|tc|tk|mu)[vu]$|^(?!.*(max|mp)).*voltage",
}
_OTHER_PATTERNS = {
    "cells": r"^(ns|(n|no|num|number)?(series)?cells(series|permodule|number|count)?|cellcount|zellen)$",
    "strings": r"^(np|strings|parallelstrings|stringsparallel)$",
    "name": r"^(pv)?(name|type|(module|panel|product|(module|panel)?model)(name|type|number|no|id)?)$|^型号$",
}


def field_of(label: Label) -> str | None:
    """The field that a heading names, if any."""
    if label.has(UNIT_WORDS):
        return None
    if label.text.startswith("PAN ") and label.text[4:] in PAN_PARAMETERS:
        return f"pan_{PAN_PARAMETERS[label.text[4:]]}"
    if "200" in label.words and re.search("eff|η|wirkungsgrad|low ?(light|irr)", " ".join(label.words)):
        return "efficiency_200"
    at_noct = label.has(_AT_NOCT)
    text = "".join(word for word in label.words if word not in _FILLER)
    if text.startswith("nominaloperating") or (at_noct and text in ("", "t", "tc", "temp", "temperature")):
        return "noct_pmp" if label.kind == "power" else "noct_temperature"
    if text == "tnoct":
        return "noct_temperature"
    if at_noct and text in ("g", "irradiance"):
        return "noct_irradiance"
    if not text:
        return "pmp" if label.words == ("stc",) else None  # as the CEC table heads it
    if re.search(_SLOPE, text) or (label.kind or "").endswith("slope"):
        return None if at_noct else _first_match(_SLOPE_PATTERNS, text)
    if rated := _first_match(_RATED_PATTERNS, text):
        return f"noct_{rated}" if at_noct else rated
    return None if at_noct else _first_match(_OTHER_PATTERNS, text)


def name_rank(label: Label) -> int:
    """Lower for a heading that more surely names the module. A type may be its technology, and a number its row."""
    if label.has(_NAMING):
        return 0
    return 1 if label.has(_PRODUCT) and "type" not in label.words else 2


def _first_match(patterns: dict[str, str], text: str) -> str | None:
    return next((field for field, pattern in patterns.items() if re.search(pattern, text)), None)
