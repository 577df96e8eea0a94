"""The one table writer: CSV, LaTeX and the cells of HTML. Users' text stays text in each."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Self

import pandas as pd

ABSENT = "–"

_FORMULA_START = re.compile(r"[=@\t\r]|[+-](?![\d.,eE+-]*$)")
_LONG_TABLE_ROWS = 45
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"},
    **{"Ω": r"$\Omega$", "µ": r"$\mu$", "μ": r"$\mu$", "°": r"$^\circ$", "²": "$^2$", "×": r"$\times$"},
    **{"α": r"$\alpha$", "β": r"$\beta$", "η": r"$\eta$", "φ": r"$\varphi$", "Φ": r"$\Phi$"},
    **{"±": r"$\pm$", "−": "$-$", "–": "--", "≈": r"$\approx$", "∞": r"$\infty$", "·": r"$\cdot$"},
    **{"†": r"\dag{}", "‡": r"\ddag{}", "≤": r"$\le$", "≥": r"$\ge$", "’": "'", "…": r"\dots{}"},
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"', "\u0327": "c"}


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
    """

    name: str
    caption: str
    frame: pd.DataFrame
    digits: dict[str, int] = field(default_factory=dict)
    marked: Sequence[bool] = ()

    def cells(self) -> list[list[str]]:
        """The rows as rounded text."""
        digits = [self.digits.get(column, 4) for column in self.frame.columns]
        return [list(map(format_cell, row, digits)) for row in self.frame.itertuples(index=False)]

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


def write_table(table: Table, folder: Path) -> None:
    """Write ``NAME.csv`` and ``NAME.tex``."""
    write_csv(table.frame, folder / f"{table.name}.csv")
    (folder / f"{table.name}.tex").write_text(to_latex(table), encoding="ascii")


def to_latex(table: Table) -> str:
    """A booktabs table, shrunk if it is wider than the text. One too long for a page is a longtable."""
    numeric = table.is_numeric()
    columns = "".join("r" if is_number else "l" for is_number in numeric)
    header = [r"\toprule", _latex_row([latex_text(name) for name in table.frame.columns]), r"\midrule"]
    rows = [_latex_row(list(map(_latex_cell, row, numeric))) for row in table.cells()]
    caption = rf"\caption{{{latex_text(table.caption)}}}\label{{tab:{table.name}}}"
    if len(rows) > _LONG_TABLE_ROWS:
        lines = [
            r"% Needs \usepackage{booktabs,longtable}",
            r"{\tiny\setlength{\tabcolsep}{2pt}" if len(numeric) > 6 else r"{\small",
            rf"\begin{{longtable}}{{{columns}}}",
            *(caption + r"\\", *header, r"\endfirsthead", *header, r"\endhead", *rows),
            r"\bottomrule\end{longtable}}",
        ]
    else:
        lines = [
            r"% Needs \usepackage{booktabs,graphicx}",
            r"\begin{table}[htbp]\centering",
            caption,
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            *(rf"\begin{{tabular}}{{{columns}}}", *header, *rows, r"\bottomrule", r"\end{tabular}}"),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def latex_text(text: object) -> str:
    """Text in plain ASCII that any LaTeX engine compiles. A character it cannot set shows as its code."""
    return "".join(map(_latex_character, unicodedata.normalize("NFC", str(text))))


def _latex_character(character: str) -> str:
    if character in _LATEX or (character.isascii() and character.isprintable()):
        return _LATEX.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return f"(U+{ord(character):04X})"


def _latex_cell(cell: str, numeric: bool) -> str:
    if numeric and (number := re.fullmatch(r"(-?[\d.]+)(?:e([+-]?\d+))?", cell)):
        return rf"${number[1]}\times10^{{{int(number[2])}}}$" if number[2] else f"${cell}$"
    return latex_text(cell)


def _latex_row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def slug(text: str) -> str:
    """Text as part of a file name."""
    return re.sub(r"[^A-Za-z0-9_]+", "-", text).strip("-")[:100] or "unnamed"
