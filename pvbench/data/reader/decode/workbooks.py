"""The cells of an Excel workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from pvbench.data.reader.decode import source

Rows = list[list[str]]

XLSX_START, XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')  # A percent sign inside this part of a number format scales nothing.


def xlsx_rows(content: bytes) -> dict[str, Rows]:
    """The rows of each sheet of an .xlsx workbook, by the sheet's name. A hidden sheet has none."""
    import openpyxl  # type: ignore[import-untyped]

    with source.refusing_damage(".xlsx workbook"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            source.check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _within_limits((sheet.title, _xlsx_sheet(sheet)) for sheet in book.worksheets)


def xls_rows(content: bytes) -> dict[str, Rows]:
    """The rows of each sheet of an .xls workbook, likewise."""
    import xlrd  # type: ignore[import-untyped]

    with source.refusing_damage(".xls workbook, or it is encrypted"):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        return _within_limits((sheet.name, _xls_sheet(book, sheet)) for sheet in book)


def _xlsx_sheet(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Writers often state them wrongly.
    for row in sheet.iter_rows() if sheet.sheet_state == "visible" else []:
        yield [_cell_text(cell.value, cell.number_format if isinstance(cell.value, float) else "") for cell in row]


def _xls_sheet(book: Any, sheet: Any) -> Iterator[list[str]]:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # Its value is an error code, which would pass for a number.
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype != xlrd.XL_CELL_NUMBER:
            return _cell_text(cell.value, "")
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell_text(cell.value, number_format.format_str if number_format else "").removesuffix(".0")

    for row in [] if sheet.visibility else sheet.get_rows():
        yield [text(cell) for cell in row]


def _within_limits(sheets: Iterable[tuple[str, Iterator[list[str]]]]) -> dict[str, Rows]:
    found: dict[str, Rows] = {}
    lines = cells = 0
    for name, rows in sheets:
        found[name] = []
        for row in rows:
            lines, cells = lines + 1, cells + len(row)
            source.check_size(lines, cells)
            found[name].append(row)
    return found


def _cell_text(value: Any, number_format: str) -> str:
    if "%" in _LITERAL_TEXT.sub("", number_format):
        return f"{100 * value:.15g}%"
    return "" if value is None else source.tidied(str(value)).replace("\n", " ").strip()
