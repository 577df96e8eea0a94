"""A file's bytes as text or as a workbook's rows, within the size limits."""

import codecs
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pvbench.data.reader.reading import option
from pvbench.errors import InputError

MOST_FILE_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_TABLE_CELLS = 10_000_000
MOST_LINES, MOST_COLUMNS = 2_000_000, 50_000

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SAMPLE = 20_000
_INVISIBLE = re.compile(r"[\0\u200b\u200e\u200f]|\x1b\[[0-9;]*m")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Western text has its accents and symbols one or two at a time; other scripts come in longer runs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x83\x8d\x8f\x90\x9d]")
_EASTERN = ("gbk", "cp932", "big5", "cp1251")
_KNOWN_WORD = re.compile("电压|電圧|電壓|[Нн]апряжение")
_NON_ASCII_LINE = re.compile(rb"^[^\n\x80-\xff]*[\x80-\xff].*$", re.MULTILINE)


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"This is a folder. Name the files in it, such as {path / '*.csv'}.")
    try:
        with path.open("rb") as file:
            size = path.stat().st_size if path.is_file() else MOST_FILE_BYTES  # A pipe has none.
            content = file.read(min(size, MOST_FILE_BYTES) + 1)
    except OSError as error:
        raise InputError(f"The file cannot be opened ({error.strerror}). Check the path {path}.") from None
    if len(content) > MOST_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MOST_FILE_BYTES // 10**6} MB. Split it.")
    if content.startswith(_OLD_EXCEL):
        raise InputError("This is an old or encrypted Excel file. Save it as plain .xlsx or as CSV.")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    is_given, encoding = bool(encoding), encoding or _detect_encoding(content)
    try:
        text = content.decode(encoding, errors="replace")
    except (LookupError, UnicodeError):
        raise InputError(f"Unknown encoding '{encoding}'. Try utf-8, cp1252 or shift_jis.") from None
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # Loggers pad files, and DOS ends them, with these.
    if not text.strip():
        raise InputError("The file is empty. Export the measurement again.")
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > len(sample) / 25:
        raise InputError(f"This is a binary file, not text. Export it as CSV or .xlsx, or give {option('encoding')}.")
    return _tidied(text), encoding if is_given or encoding.startswith("utf") else f"{encoding} (guessed)"


def _tidied(text: str) -> str:
    """Without what is invisible: padding, a terminal's colour codes, and spaces that do not break."""
    return _INVISIBLE.sub("", text).replace("\u00a0", " ")


def _detect_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Legacy text is next to never valid UTF-8 by chance, so a few bad bytes among good ones are damage.
    text = content.decode("utf-8", errors="replace")
    damaged, non_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8" if 4 * damaged <= non_ascii else _legacy_encoding(content)


def _legacy_encoding(content: bytes) -> str:
    words = b"\n".join(_NON_ASCII_LINE.findall(content))[:_SAMPLE]
    if not _NOT_WESTERN.search(words):
        return "cp1252"
    for encoding in _EASTERN:  # A heading or two is too little for statistics, but its words are known.
        if _KNOWN_WORD.search(words.decode(encoding, errors="replace")):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else "cp1252"


def workbook_rows(content: bytes) -> dict[str, list[list[str]]]:
    """The cells of each visible sheet, as text."""
    import openpyxl  # type: ignore[import-untyped]

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 10**6
            raise InputError(f"The workbook unpacks to more than the limit of {limit} MB. Split it.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _rows_of(sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail in the zip, zlib, XML or workbook layer.
        raise InputError(f"This is not a readable .xlsx workbook ({error}). Save it again, or as CSV.") from None


def _rows_of(sheets: Iterable[Any]) -> dict[str, list[list[str]]]:
    found: dict[str, list[list[str]]] = {}
    lines = cells = 0
    for sheet in sheets:
        sheet.reset_dimensions()  # Writers often state them wrongly.
        rows = found[sheet.title] = []
        for row in sheet.iter_rows():
            lines, cells = lines + 1, cells + len(row)
            check_size(lines, cells)
            rows.append([_cell_text(cell) for cell in row])
    return found


def _cell_text(cell: Any) -> str:
    if isinstance(cell.value, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * cell.value:.15g}%"
    return "" if cell.value is None else _tidied(str(cell.value)).replace("\n", " ").strip()


def check_size(lines: int, cells: int = 0, columns: int = 0) -> None:
    if lines > MOST_LINES or cells > MOST_TABLE_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"The table is beyond the limit of {MOST_LINES:,} lines, {MOST_COLUMNS:,} columns or "
            f"{MOST_TABLE_CELLS:,} cells. Split it."
        )
