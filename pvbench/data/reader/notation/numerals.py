"""Numbers as people write them: either decimal mark, grouped thousands, any minus, a tolerance, a unit."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from pvbench.data.reader.notation.units import Unit, parse_unit

_TIDY = str.maketrans(dict.fromkeys("−–—‐‑", "-") | {"’": "'"})
_NUMBER = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d(?:[\d.,]*\d)?\.?)"
    r"(?:(?:[eEdD]| ?[x×·*] ?10\^)(?P<exponent>[-+]?\d{1,3}))? *(?P<unit>.*)",
    re.ASCII,
)
_ACCOUNTING = re.compile(r"^\((\d*[.,][\d.,]+)\)$|^(\d[\d.,]*)-$")  # (0.5) and 0.5- are negative
_SUPERSCRIPT = re.compile(r"(?<=[0-9])(?=[⁻⁰¹²³⁴-⁹])")
_TOLERANCE = re.compile(r"(?<=\S) ?\(?(?:±|\+/?-) ?[\d.,]*\d ?(?:%(?=\)?$))?(?P<unit>[^()]*)\)?$")
_LAYOUT = re.compile(r"^\d\d?(?: ?[xX×*] ?\d\d?)+(?= |$)")  # cells, as in 6 x 10
_SI_SUFFIX = re.compile(r"^([-+]?\d+(?:[.,]\d+)?)([mμunp])$")  # LabVIEW writes 0.0351 as 35.1m.
_SI_EXPONENTS = {"m": -3, "μ": -6, "u": -6, "n": -9, "p": -12}
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_LONGEST_CELL = 100


class Quantity(NamedTuple):
    number: float
    unit: Unit | None


_NO_NUMBER = Quantity(math.nan, None)


def parse_quantity(text: str, decimal: str = ".") -> Quantity:
    """The number in a cell and its unit, if it has one. The number is NaN if the cell is anything else.

    ``decimal`` matters only where a mark could also group thousands, as in 1,234.
    """
    match = _match(text)
    if match is None:
        return _NO_NUMBER
    mark = _evident_mark(match) or decimal
    whole, _, fraction = match["digits"].replace(" ", "").replace("'", "").partition(mark)
    if _OTHER[mark] in whole and not _GROUPED[_OTHER[mark]].fullmatch(whole):
        return _NO_NUMBER
    try:
        number = float(f"{match['sign']}{whole.replace(_OTHER[mark], '')}.{fraction}e{match['exponent'] or 0}")
    except ValueError:
        return _NO_NUMBER
    return Quantity(number, parse_unit(match["unit"])) if math.isfinite(number) else _NO_NUMBER


def is_number(text: str) -> bool:
    return not math.isnan(parse_quantity(text)[0])


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that most of the cells show beyond doubt, if any does."""
    marks = [_evident_mark(match) for match in map(_match, cells) if match]
    points, commas = marks.count("."), marks.count(",")
    return "," if commas > points else "." if points else None


def is_doubtful(text: str) -> bool:
    """Whether the cell's value depends on the decimal mark."""
    return is_number(text) and parse_quantity(text, ".")[0] != parse_quantity(text, ",")[0]


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST_CELL:
        return None
    text = _SUPERSCRIPT.sub("^", text)  # or 10⁻³ would fold into 10-3, and 5² into 52
    text = unicodedata.normalize("NFKC", text).translate(_TIDY).strip()
    text = _LAYOUT.sub(lambda layout: str(math.prod(map(int, re.findall(r"\d+", layout[0])))), text)
    text = _SI_SUFFIX.sub(lambda match: f"{match[1]}e{_SI_EXPONENTS[match[2]]}", text)
    if tolerance := _TOLERANCE.search(text):  # 45 ± 2 °C is 45 °C.
        text = text[: tolerance.start()]
        text += tolerance["unit"] if text[-1].isdecimal() else ""
    match = _NUMBER.fullmatch(_ACCOUNTING.sub(r"-\1\2", text))
    return match if match and (not match["unit"] or parse_unit(match["unit"])) else None


def _evident_mark(match: re.Match[str]) -> str | None:
    digits = match["digits"]
    marks = [character for character in digits if character in _OTHER]
    if not marks:
        return None
    last = marks[-1]
    if not _GROUPED[last].fullmatch(digits) or match["exponent"]:
        return last
    return _OTHER[last] if len(marks) > 1 else None
