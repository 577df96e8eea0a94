"""What a column's heading, or the key of a stated value, says: its words, its unit and its quantity."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from pvbench.data.reader.notation.units import Unit, parse_unit


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(words.split())


_VOLTAGE = vocabulary(
    "v u volt volts voltage voltages potential bias ewe spannung tension tensione tensao voltaje spanning "
    "napiecie напряжение 电压 電圧 電壓"
)
DENSITY = vocabulary("j density stromdichte densite densidad 电流密度 電流密度")
_CURRENT = DENSITY | vocabulary(
    "i current currents curr amp amps amperage photocurrent strom stromstarke courant intensite corriente "
    "intensidad corrente stroom prad ток 电流 電流"
)
_TEMPERATURE = vocabulary(
    "t tc tm tpv temp temperature temperatures temperatur temperatura tcell tmod tmodule modultemperatur "
    "zelltemperatur 温度"
)
_IRRADIANCE = vocabulary(
    "g ee irr irrad irradiance irradiation poa gpoa gti intensity illumination insolation suns einstrahlung "
    "bestrahlungsstarke eclairement irradiancia"
)
# All that may be said of a measurement's own temperature or irradiance. The others have too many names to
# list: STC, nominal, set point, lamp, ambiente, and units such as lux.
_AS_MEASURED = vocabulary(
    "cell cells module mod modul modulo panel pv device dut sample substrate junction back rear backsheet "
    "surface chuck stage thermocouple rtd zelle cellule celda celula cella measured measurement meas test "
    "actual mean average avg effective eff global incident solar sun light level plane array am opc used "
    "corrected to power on structure model approx of the in at de du del la c e"
)
_CURVE = vocabulary("curve sweep scan trace kurve courbe curva")
_DEVICE = vocabulary("id name label sample device module pixel serial")
_NUMBERING = vocabulary("id no nr num number name index label iv")
_CELLS = vocabulary("cells ns ncells zellen cellules celdas")
# A word that makes a column or value something else than the curve's own: a result, a setting, an error.
_ASIDE = vocabulary(
    "voc isc jsc vmp vmpp imp impp jmp jmpp oc sc mp mpp max min open short error err std stdev sigma sd "
    "uncertainty limit compliance range start stop step rate time coefficient coeff coef correction factor "
    "amb ambient air room noct nmot ref reference monitor sensor direction parallel"
)
CONDITIONS = ("irradiance", "temperature")
UNIT_WORDS = vocabulary("unit units einheit")
_SUMMARIES = vocabulary("total totals sum mean average avg median summe mittelwert")
_QUALIFIED = re.compile(r"(v|u|i|j)(dark|light|meas|measured|exp|set|raw|corr|fwd|rev|for|pv|out|cell|mod|tot|opc|stc)")
_GLUED_UNIT = re.compile(r"(?i:(voltage|current)|([VUIJ]))((?:m|u|µ|μ)[VA].*)")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_OTHER_VALUE = re.compile(r"\([^()]*[:=][^()]*\)")  # as in Temperature (set: 25)
_BREAK = re.compile(r"[\s_/,:-]+")
_LONGEST_LABEL = 120


@dataclass(frozen=True)
class Label:
    """Attributes:
    words: in lower case and without accents, the unit left out.
    strange_unit: text in brackets that looks like a unit, but is none that is known.
    role: the quantity, where the user has said what it is.
    """

    text: str
    words: tuple[str, ...]
    unit: Unit | None
    strange_unit: str = ""
    role: str = ""

    @property
    def is_aside(self) -> bool:
        """Whether a word marks it as a result, a setting or a property of something else."""
        return self.has(_ASIDE)

    def has(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self.words)

    @property
    def kind(self) -> str | None:
        return self.unit.kind if self.unit else None

    @property
    def stem(self) -> tuple[str, ...]:
        """The words that tell this curve from the file's others, such as 'dark'."""
        return tuple(word for word in self.words if word not in _VOLTAGE and word not in _CURRENT)

    @cached_property
    def quantity(self) -> str | None:
        """One of voltage, current, temperature, irradiance, area, cells, curve and device, or None."""
        words, kind = set(self.words), self.kind
        if self.role or self.is_aside:
            return self.role or None
        if self.has(_TEMPERATURE) and kind in ("temperature", None):
            is_time = self.words == ("t",) and not kind and self.text.rstrip(":") != "T"
            return None if is_time else "temperature"
        if (self.has(_IRRADIANCE) or words >= {"incident", "power"}) and kind != "current":
            return "irradiance" if kind in ("irradiance", None) else None
        if kind == "irradiance":
            return "irradiance" if words <= {"e", "s", "light"} else None
        if "area" in words and kind in ("area", None):
            return "area"
        if self.has(_CELLS) or words in ({"n", "s"}, {"cell", "count"}):
            return None if kind else "cells"
        if kind in ("current", "density", "voltage"):
            return "voltage" if kind == "voltage" else "current"
        if kind:
            return None
        if self.has(_CURVE) and words <= _CURVE | _NUMBERING:
            return "curve"
        if words and words <= _DEVICE:
            return "device"
        if self.has(_VOLTAGE) != self.has(_CURRENT):
            return "voltage" if self.has(_VOLTAGE) else "current"
        return None

    @cached_property
    def is_as_measured(self) -> bool:
        """False for a temperature or an irradiance that may be a rating, a setting or something else's."""
        if self.quantity not in CONDITIONS or self.role or self.words == ("s",):
            return True
        words = parse_label(_OTHER_VALUE.sub("", self.text)).words
        others = set(words) - _TEMPERATURE - _IRRADIANCE - _AS_MEASURED
        return all(len(word) == 1 and word.isdecimal() for word in others)  # a sensor's number

    @property
    def is_named(self) -> bool:
        """Whether a word, and not just the unit, says that it is a voltage or a current."""
        return self.has(_VOLTAGE) or self.has(_CURRENT) or not self.words


def overruled(label: Label, options: Mapping[str, object], number: int | None = None) -> Label:
    """The label under the options ``irradiance_column`` and ``temperature_column``. ``number`` is its column's."""
    chosen = {each: str(name).strip() for each in CONDITIONS if (name := options.get(f"{each}_column")) is not None}
    for quantity, name in chosen.items():
        if name == str(number) or name.lower() == label.text.lower() or parse_label(name).words == label.words != ():
            return replace(label, role=quantity)
    return replace(label, role="other") if chosen and label.quantity in chosen else label


def is_summary(row: list[str]) -> bool:
    """Whether a row is a spreadsheet's total or average of those above it."""
    return row[0].lower().rstrip(":") in _SUMMARIES


@lru_cache(maxsize=4096)
def parse_label(text: str) -> Label:
    text = text.strip().lstrip("#;!").strip(" \t\"'")[:_LONGEST_LABEL]
    name, unit = _split_unit(text.rstrip(":= "))
    strange = [inside for inside in _BRACKETED.findall(text) if re.search(r"(?<![A-Z])[AV]\b|/", inside)]
    return Label(text, _words(name), unit, strange[-1] if strange and not unit else "")


def _split_unit(text: str) -> tuple[str, Unit | None]:
    for match in reversed(list(_BRACKETED.finditer(text))):
        if unit := parse_unit(match[1]):
            return f"{text[: match.start()]} {text[match.end() :]}", unit
    if text.lower() != "v" and (unit := parse_unit(text)):  # A lone V names the quantity, in any unit.
        return "", unit
    for gap in _BREAK.finditer(text):
        name, ending = text[: gap.start()], text[gap.end() :]
        is_pixel = ending.lower() == "a" and not DENSITY.isdisjoint(_words(name))  # J_a, J_b, …
        if (unit := parse_unit(ending)) and not is_pixel and ending.lower() != "oc":
            return name.removesuffix(" in"), unit
    if (glued := _GLUED_UNIT.fullmatch(text)) and (unit := parse_unit(glued[3])):
        return glued[1] or glued[2], unit
    return text, None


def _words(name: str) -> tuple[str, ...]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    words: list[str] = []
    for word in re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower()):
        qualified = _QUALIFIED.fullmatch(word)
        words += qualified.groups() if qualified else [word]
    return tuple(words)
