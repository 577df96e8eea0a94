"""The units that I-V files and datasheets use, however they are spelled."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from pvbench.errors import InputError
from pvbench.physics.constants import ZERO_CELSIUS_K


class Unit(NamedTuple):
    """Converts to V, A, A/cm², W, W/m², cm², °C, A/K, V/K, W/K or a fraction per K, by its kind."""

    symbol: str
    kind: str
    factor: float = 1.0
    offset: float = 0.0

    def convert(self, value: float) -> float:
        return value * self.factor + self.offset


_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
_AREAS = {"cm²": 1.0, "mm²": 1e-2, "m²": 1e4}
_UNITS = (
    *(Unit(f"{prefix}V", "voltage", _PREFIXES[prefix]) for prefix in ("", "k", "m", "µ")),
    *(Unit(f"{prefix}A", "current", factor) for prefix, factor in _PREFIXES.items() if prefix != "k"),
    *(Unit(f"{prefix}W", "power", _PREFIXES[prefix]) for prefix in ("", "k", "m", "µ")),
    *(Unit(area, "area", cm2) for area, cm2 in _AREAS.items()),
    *(Unit(f"{p}A/{a}", "density", _PREFIXES[p] / cm2) for p in ("", "m", "µ", "n") for a, cm2 in _AREAS.items()),
    *(Unit(f"{p}W/{a}", "irradiance", _PREFIXES[p] * 1e4 / _AREAS[a]) for p in ("", "k", "m") for a in _AREAS),
    Unit("suns", "irradiance", 1000.0),
    Unit("°C", "temperature"),
    Unit("K", "temperature", 1.0, -ZERO_CELSIUS_K),
    Unit("°F", "temperature", 5 / 9, -160 / 9),
    *(Unit(f"{prefix}A/K", "current slope", _PREFIXES[prefix]) for prefix in ("", "m", "µ")),
    *(Unit(f"{prefix}V/K", "voltage slope", _PREFIXES[prefix]) for prefix in ("", "m")),
    Unit("W/K", "power slope"),
    Unit("%/K", "relative slope", 1e-2),
    Unit("%", "relative slope", 1e-2),
    Unit("ppm/K", "relative slope", 1e-6),
    Unit("1/K", "relative slope"),
)
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=v) vs\b.*", ""),  # A potentiostat names its reference electrode: V vs. Ref.
        (r"[\s_^{}$·⋅*.()\[\]â]|deg(rees?)?|[°º˚]|\+", ""),
        (r"μ|micro", "u"),
        (r"milli", "m"),
        (r"amp(ere|ère)?s?", "a"),
        (r"volts?", "v"),
        (r"watts?|wp$", "w"),
        (r"celsius|^oc$", "c"),
        (r"kelvin", "k"),
        (r"^sun$", "suns"),
        (r"percent|pct", "%"),
        (r"per", "/"),
        (r"sq(c?m)$", r"\g<1>2"),
        (r"(?<=[aw])/?([cm]?m)[-−–]?2$", r"/\g<1>2"),
        (r"/o?c$|/?[ck][-−–]1$|(?<=%)[ck]$", "/k"),
    )
]
_LONGEST_SPELLING = 30


def _canonical(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower()
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    return text


_BY_SPELLING = {_canonical(unit.symbol): unit for unit in _UNITS}


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    return _BY_SPELLING.get(_canonical(text)) if len(text) <= _LONGEST_SPELLING else None


def unit_of(text: str, *kinds: str) -> Unit:
    """A unit that the user names, which must be of one of these kinds."""
    unit = parse_unit(str(text))
    if unit is None or unit.kind not in kinds:
        known = ", ".join(unit.symbol for unit in _UNITS if unit.kind in kinds)
        raise InputError(f"'{text}' is not a unit of {kinds[0]}. Choose from: {known}.")
    return unit
