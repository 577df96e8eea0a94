"""A file as a grid of cells, with the number in each."""

import csv
import math
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.reader.decode import matlab, nested, pvsyst, source, workbooks
from pvbench.data.reader.notation.numerals import Quantity, decimal_mark, is_doubtful, is_number, parse_quantity
from pvbench.data.reader.notation.units import Unit
from pvbench.data.reader.reading import option, quoted
from pvbench.errors import InputError, unknown

Item = TypeVar("Item")

# In the order of preference, where two explain a file equally well.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SAMPLED = 200  # This many lines or cells are enough to tell a separator or a decimal mark.
_NEARLY_BEST = 0.8  # A preferred separator wins if it explains this share of what the best one does.
_LONGEST_SAMPLE = 2000  # characters of a line
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


@dataclass(frozen=True)
class Sheet:
    """Cells by row, where row k is line k + 1.

    Attributes:
        name: of a workbook's sheet, and else empty.
        form: the file's format, in words.
        lines: the rows before they were split.
        separator: what split them; empty in a workbook.
        decimal: the mark that the user chose.
        origin: where the cells came from, if the rows are not the file's own lines.
        warnings: about what a layout left out.
    """

    name: str
    form: str
    rows: list[list[str]]
    lines: list[str]
    separator: str
    decimal: str | None
    origin: str = ""
    warnings: tuple[str, ...] = ()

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
            column = [_plain_number(cell, mark) for cell in cells]
            for r in np.flatnonzero(~np.isfinite(column)).tolist():
                column[r], unit = parse_quantity(cells[r], mark) if cells[r] else (math.nan, None)
                if unit:
                    units[r, c] = unit
            values[:, c] = column
        return values, units


def read_sheets(path: Path, encoding: str | None, separator: str | None, decimal: str | None) -> list[Sheet]:
    """A text file's one sheet, those of a workbook, or one for each table of nested data."""
    separator, decimal = (
        _choice("separator", separator, SEPARATORS),
        _choice("decimal", decimal, _DECIMAL_MARKS),
    )
    content = source.read_bytes(path)
    if content.startswith(workbooks.XLSX_START):
        return [_worksheet("xlsx", *named, decimal) for named in workbooks.xlsx_rows(content).items()]
    if content.startswith(workbooks.XLS_START):
        return [_worksheet("xls", *named, decimal) for named in workbooks.xls_rows(content).items()]
    if content.startswith(matlab.MAT_START) and b"MAT-file" in content.partition(b",")[0]:
        return _tree_sheets("MATLAB file", matlab.matlab_tree(content), decimal)
    text, encoding = source.decode(content, encoding)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    source.check_size(text.count("\n"))
    if nested.is_json(text) and (tree := nested.json_tree(text)) is not None:
        return _tree_sheets(f"{encoding}, JSON", tree, decimal)
    if pvsyst.is_pvsyst(text):
        return [sheet_of("", f"{encoding}, PVsyst module", pvsyst.module_rows(text), decimal)]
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
    return [cell.strip() for cell in cells]


def spread(items: list[Item]) -> list[Item]:
    """A sample from the whole length of a list."""
    return items[:: len(items) // _SAMPLED + 1]


def _choice(name: str, given: str | None, choices: dict[str, str]) -> str | None:
    if given is None or given in choices.values():
        return given
    if given not in choices:
        raise unknown(name, given, choices)
    return choices[given]


def _tree_sheets(form: str, tree: object, decimal: str | None) -> list[Sheet]:
    return [sheet_of(name, form, rows, decimal, "the arrays") for name, rows in nested.tree_tables(tree)]


def _worksheet(kind: str, name: str, rows: list[list[str]], decimal: str | None) -> Sheet:
    form, lines = f"{kind} sheet {quoted(name)}", ["\t".join(row) for row in rows]
    if all(len(row) <= 1 for row in rows):  # A CSV that a spreadsheet opened into its first column.
        return _split_sheet(name, form, [line.replace("\n", " ").replace("\r", " ") for line in lines], None, decimal)
    return Sheet(name, form, rows, lines, "", decimal)


def _split_sheet(name: str, form: str, lines: list[str], separator: str | None, decimal: str | None) -> Sheet:
    separator = separator or _detect_separator(lines)
    widths = [len(line.split(separator.strip(" ") or None)) for line in lines]
    source.check_size(len(lines), sum(widths), max(widths, default=0))
    if separator != " ":
        lines = _rejoined(lines, separator)
    word = next(word for word, character in SEPARATORS.items() if character == separator)
    rows = [split_line(line, separator) for line in lines]
    return Sheet(name, f"{form}, {word}-separated", rows, lines, separator, decimal)


def _rejoined(lines: list[str], separator: str) -> list[str]:
    """Undo the line break in a quoted cell, such as a heading with its unit underneath."""
    opens = re.compile(rf'(?:^|[{separator}])"[^"]*$')
    for k in range(len(lines) - 1):
        if '"' in lines[k] and lines[k].count('"') % 2 and lines[k + 1].count('"') and opens.search(lines[k]):
            lines[k], lines[k + 1] = "", f"{lines[k]} {lines[k + 1]}"[: csv.field_size_limit() - 1]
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


def _plain_number(cell: str, mark: str) -> float:
    """The quick way for nearly all cells. NaN leaves the rest to ``parse_quantity``."""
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
