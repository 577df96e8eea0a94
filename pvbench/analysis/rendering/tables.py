"""A table, the text of its cells, and its CSV. Users' text stays text."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self

import pandas as pd

ABSENT = "–"

_FORMULA_START = re.compile(r"[=@\t\r]|[+-](?![\d.,eE+-]*$)")


class Shown(float):
    """A number that pages and LaTeX show as the given text."""

    text: str

    def __new__(cls, number: float, text: str = "") -> Self:
        shown = super().__new__(cls, number)
        shown.text = text
        return shown


@dataclass(frozen=True)
class Table:
    """A table with its caption. The CSV keeps every digit; pages and LaTeX round.

    Attributes:
        name: the stem of its files.
        digits: significant digits by column, where four are not right.
        marked: for each row, whether the page shows it in bold.
        names: what pages and LaTeX show in place of a text, such as L-SHADE for lshade.
        best: for some columns, ``min`` or ``max``. The values that it picks are shown in bold.
        aligned: whether all numbers of a column get the same notation and decimals.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    digits: dict[str, int] = field(default_factory=dict)
    marked: Sequence[bool] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    best: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    aligned: bool = False

    def cells(self) -> list[list[str]]:
        """The rows as rounded text."""
        return [list(row) for row in zip(*(self._texts(name, own) for name, own in self.frame.items()), strict=True)]

    def best_cells(self) -> set[tuple[int, int]]:
        """By row and column. Values that look the same as the best are best too, unless all do."""
        found = set()
        for place, (name, column) in enumerate(self.frame.items()):
            if name in self.best and (finite := [each for each in column if _is_number(each) and math.isfinite(each)]):
                texts = self._texts(name, column)
                best = texts[column.tolist().index(self.best[name](finite))]
                found |= {(row, place) for row, text in enumerate(texts) if text == best and len(set(texts)) > 1}
        return found

    def _texts(self, name: Any, column: pd.Series) -> list[str]:
        digits = self.digits.get(name, 4)
        if self.aligned and pd.api.types.is_float_dtype(column):
            return _aligned(column.tolist(), digits)
        return [self.names.get(each, each) if isinstance(each, str) else format_cell(each, digits) for each in column]

    def is_numeric(self) -> list[bool]:
        """For each column, whether it holds numbers and so aligns right."""
        return [any(map(_is_number, column)) for _, column in self.frame.items()]


def _is_number(value: object) -> bool:
    """A ``Decimal`` is one that keeps its trailing zeros."""
    return isinstance(value, Real | Decimal) and not pd.isna(value)


def format_cell(value: object, digits: int = 4) -> str:
    if value is None or pd.isna(value):
        return ABSENT
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if math.isinf(number):
        return "∞" if number > 0 else "−∞"
    if number == 0 or 0.01 <= abs(number) < 1e7:
        return f"{number:.0f}" if abs(number) >= 10**digits - 0.5 else f"{number:.{digits}g}"
    return _scientific(number, digits)


def _aligned(numbers: list[float], digits: int) -> list[str]:
    """In one notation, with as many decimals as the smallest needs, but at most two more than the largest."""
    sizes = [abs(each) for each in numbers if math.isfinite(each) and each] or [1.0]
    least, most = (digits - 1 - math.floor(math.log10(size)) for size in (max(sizes), min(sizes)))
    is_plain = min(sizes) >= 0.01 and max(sizes) < 1e7
    decimals = max(min(most, least + 2), 0)
    return [
        format_cell(each)
        if not math.isfinite(each)
        else f"{each:.{decimals}f}"
        if is_plain
        else _scientific(each, digits)
        for each in numbers
    ]


def _scientific(number: float, digits: int) -> str:
    mantissa, exponent = f"{number:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write UTF-8, with a quote before any text that a spreadsheet would run as a formula."""

    def inert(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value

    texts = {name: column.map(inert) for name, column in frame.items() if not pd.api.types.is_numeric_dtype(column)}
    safe = frame.copy()
    for name, column in texts.items():
        safe[name] = column
    path.parent.mkdir(parents=True, exist_ok=True)
    safe.rename(columns=inert).to_csv(path, index=False, lineterminator="\n")


def slug(text: str) -> str:
    """Text as part of a file name."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:100] or "unnamed"
