"""A file as a grid of cells, with the number in each."""

import csv
import itertools
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.decode import matlab, nested, pvsyst, source, workbooks
from pvbench.data.reader.notation.numerals import Quantity, decimal_mark, is_doubtful, is_number, parse_quantity
from pvbench.data.reader.notation.units import Unit
from pvbench.data.reader.options import FormatOptions
from pvbench.data.reader.reading import PLAIN_CSV, listed, option, quoted
from pvbench.errors import InputError, unknown

Item = TypeVar("Item")

# In the order of preference, where two explain a file equally well.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SAMPLED = 200  # This many lines or cells are enough to tell a separator or a decimal mark.
_NEARLY_BEST = 0.8  # A preferred separator wins if it explains this share of what the best one does.
_LONGEST_SAMPLE = 2000  # characters of a line
_BLOCK = 1000  # cells that are tried as plain numbers at once
_LONGEST_QUOTED_LINES = 20  # of one cell
_PROGRAM = re.compile(
    r"^ *(?:function\b[^\n(]*\(|def \w+\(|import \w+(?:[.\w]* as \w+)?$|#include"
    r"|[\w.]+ *(?:=|<-) *[\w.]*[(\[{]+\s*(?:-?\d*\.\d+(?:[eE][-+]?\d+)?[\s,;\[\]]+){8})",
    re.MULTILINE,
)
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells by row, where row k is line k + 1.

    Attributes:
        name: of a workbook's sheet, and else empty.
        form: the file's format, in words.
        lines: the rows before they were split.
        separator: what split them; empty in a workbook.
        decimal: the mark that the user chose.
        origin: where the cells came from, if the rows are not the file's own lines.
        source, source_rows: the sheet and its rows that a layout made this one from.
    """

    name: str
    form: str
    rows: list[list[str]]
    lines: list[str]
    separator: str
    decimal: str | None
    origin: str = ""
    source: "Sheet | None" = None
    source_rows: Sequence[int] = ()

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @cached_property
    def mark(self) -> str | None:
        """The file's decimal mark, unless nothing in it tells."""
        evident = decimal_mark(cell for row in spread(self.rows) for cell in row[:_SAMPLED])
        return self.decimal or evident or {",": ".", "": "."}.get(self.separator)

    @property
    def described(self) -> str:
        return self.form + (", decimal commas" if self.mark == "," else "")

    @property
    def is_text(self) -> bool:
        return bool(self.separator) and not self.name

    @property
    def title(self) -> str:
        kind = "variable" if self.origin else "sheet" if self.rows else "empty or hidden sheet"
        return f"{kind} {quoted(self.name)}" if self.name else "unnamed values"

    def place(self, rows: Sequence[int]) -> str:
        """Where these rows are in the file, such as 'lines 3, 7–12'."""
        if self.origin:
            return self.origin
        runs = [[row + 1 for _, row in run] for _, run in itertools.groupby(enumerate(rows), lambda at: at[1] - at[0])]
        lines = listed(itertools.chain(*([f"{run[0]}–{run[-1]}"] if len(run) > 3 else run for run in runs)))  # type: ignore[arg-type]
        return f"{'line' if len(rows) == 1 else 'lines'} {lines}" + (f" of {self.title}" if self.name else "")

    def quantity(self, text: str) -> Quantity:
        """The number and the unit in a cell's text."""
        return parse_quantity(text, self.mark or _usual_mark([text], self.separator))

    def numbers(self) -> tuple[Floats, dict[tuple[int, int], Unit]]:
        """Every cell's number, or NaN, and the units of the cells that have their own."""
        source.check_size(len(self.rows), len(self.rows) * self.width)
        values, units = np.empty((len(self.rows), self.width)), {}
        for c in range(self.width):
            cells = [row[c] if c < len(row) else "" for row in self.rows]
            sample = spread(cells)
            mark = self.decimal or decimal_mark(sample) or self.mark or _usual_mark(sample, self.separator)
            for start in range(0, len(cells), _BLOCK):
                values[start : start + _BLOCK, c] = _plain_numbers(cells[start : start + _BLOCK], mark)
            for r in np.flatnonzero(~np.isfinite(values[:, c])).tolist():
                values[r, c], unit = parse_quantity(cells[r], mark) if cells[r] else (math.nan, None)
                if unit:
                    units[r, c] = unit
        return values, units


def read_sheets(path: Path, options: FormatOptions) -> list[Sheet]:
    """A text file's one sheet, those of a workbook, or one for each table of nested data."""
    separator = _choice("separator", options.get("separator"), SEPARATORS)
    decimal = _choice("decimal", options.get("decimal"), _DECIMAL_MARKS)
    content = source.read_bytes(path)
    if content.startswith(workbooks.XLSX_START):
        return [_worksheet("xlsx", *named, decimal) for named in workbooks.xlsx_rows(content).items()]
    if content.startswith(workbooks.XLS_START):
        return [_worksheet("xls", *named, decimal) for named in workbooks.xls_rows(content).items()]
    if content.startswith(matlab.MAT_START) and b"MAT-file" in content.partition(b",")[0]:
        return _tree_sheets("MATLAB file", matlab.matlab_tree(content), decimal)
    text, encoding = source.decode(content, options.get("encoding"))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    source.check_size(text.count("\n"))
    if nested.is_json(text) and (tree := nested.json_tree(text)) is not None:
        return _tree_sheets(f"{encoding}, JSON", tree, decimal)
    if pvsyst.is_pvsyst(text):
        return [sheet_of("", f"{encoding}, PVsyst module", pvsyst.module_rows(text), decimal)]
    if program := _PROGRAM.search(text, endpos=100_000):
        raise InputError(
            f"This is program text, such as {quoted(' '.join(program[0].split()))}, which is not read. {PLAIN_CSV}"
        )
    return [_split_sheet("", encoding, text.split("\n"), separator, decimal)]


def sheet_of(name: str, form: str, rows: list[list[str]], decimal: str | None, origin: str = "") -> Sheet:
    """A sheet of cells that need no splitting."""
    return Sheet(name, form, rows, ["\t".join(row) for row in rows], "", decimal, origin)


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    if separator == "\t":  # Editors mix tabs with spaces.
        cells = [part for cell in cells for part in (_bare_numbers(cell) or [cell])]
    return [cell.strip() for cell in cells]


def _bare_numbers(cell: str) -> list[str]:
    words = cell.split()
    return words if 1 < len(words) < LEAST_POINTS and all(map(is_number, words)) and not is_number(cell) else []


def spread(items: list[Item], most: int = _SAMPLED) -> list[Item]:
    """A sample from the whole length of a list."""
    return items[:: len(items) // most + 1]


def _choice(name: str, given: str | None, choices: dict[str, str]) -> str | None:
    if given is None or given in choices.values():
        return given
    if given not in choices:
        raise unknown(name, given, choices)
    return choices[given]


def _tree_sheets(form: str, tree: object, decimal: str | None) -> list[Sheet]:
    tables = nested.tree_tables(tree)
    return [
        sheet_of(name, form, rows, decimal, f"the arrays {quoted(name) if name else ''}".strip())
        for name, rows in tables
    ]


def _worksheet(kind: str, name: str, rows: list[list[str]], decimal: str | None) -> Sheet:
    form, lines = f"{kind} sheet {quoted(name)}", ["\t".join(row) for row in rows]
    if all(len(row) <= 1 for row in rows):  # A CSV that a spreadsheet opened into its first column.
        return _split_sheet(name, form, [line.replace("\n", " ").replace("\r", " ") for line in lines], None, decimal)
    return Sheet(name, form, rows, lines, "", decimal)


def _split_sheet(name: str, form: str, lines: list[str], separator: str | None, decimal: str | None) -> Sheet:
    separator = separator or _detect_separator(lines)
    widths = [len(line.split()) if separator == " " else line.count(separator) + 1 for line in lines]
    source.check_size(len(lines), sum(widths), max(widths, default=0))
    if separator != " ":
        lines = _rejoined(lines, separator)
    word = next(word for word, character in SEPARATORS.items() if character == separator)
    is_plain = re.compile(r'[^\s"]*' if separator != "\t" else r'[^ "]*').fullmatch
    rows = [line.split(separator) if line and is_plain(line) else split_line(line, separator) for line in lines]
    return Sheet(name, f"{form}, {word}-separated", rows, lines, separator, decimal)


def _rejoined(lines: list[str], separator: str) -> list[str]:
    """Undo the line breaks in a quoted cell, such as a heading with its unit underneath."""
    opens = re.compile(rf'(?:^|[{separator}])"[^"]*$')
    for k in range(len(lines) - 1):
        if '"' in lines[k] and lines[k].count('"') % 2 and opens.search(lines[k]):
            following = lines[k + 1 : k + _LONGEST_QUOTED_LINES]
            closes = any('"' in line for line in itertools.takewhile(lambda line: separator not in line, following))
            if closes or '"' in next((line for line in following if separator in line), ""):
                lines[k], lines[k + 1] = "", f"{lines[k]} {lines[k + 1]}"
    return lines


def _detect_separator(lines: list[str]) -> str:
    """The one that puts the most characters into cells that are numbers."""
    sample = [line[:_LONGEST_SAMPLE] for line in spread([line for line in lines if line.strip()])]

    def explained(separator: str) -> int:
        rows = (split_line(line, separator) for line in sample if separator in line or separator == " ")
        return sum(len(cell) for row in rows if len(row) > 1 for cell in row if is_number(cell))

    scores = {separator: explained(separator) for separator in SEPARATORS.values()}
    best = max(scores.values())
    return next(separator for separator, score in scores.items() if score >= _NEARLY_BEST * best) if best else ","


def _plain_numbers(cells: list[str], mark: str) -> list[float]:
    """The quick way for nearly all cells. NaN leaves the rest to ``parse_quantity``."""
    with suppress(ValueError):
        if mark == "." and "_" not in "".join(cells):
            return list(map(float, cells))
    return [_plain_number(cell, mark) for cell in cells]


def _plain_number(cell: str, mark: str) -> float:
    if mark == ",":
        cell = "" if "." in cell else cell.replace(",", ".")
    try:
        return float(cell) if cell and "_" not in cell else math.nan
    except ValueError:
        return math.nan


def _usual_mark(cells: list[str], separator: str) -> str:
    """The mark where no number of the file settles it: only 1,234 without semicolons stays in doubt."""
    doubtful = next((cell for cell in cells if "," in cell and is_doubtful(cell)), None)
    if doubtful and separator != ";":
        raise InputError(
            f"The comma in {quoted(doubtful)} may be a decimal mark or group thousands. "
            f"Give {option('decimal')} as comma or point."
        )
    return "," if doubtful else "."
