"""A file's bytes as text, within the size limits."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pvbench.data.reader.reading import option
from pvbench.errors import InputError

MOST_FILE_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 100_000_000
MOST_TABLE_CELLS = 20_000_000
MOST_LINES, MOST_COLUMNS = 4_000_000, 50_000

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
GUESSED = " (guessed)"
_SAMPLE = 20_000  # This many bytes are enough to tell an encoding.
_MOST_CONTROL_SHARE = 0.04  # Random bytes have about 10 % of control characters, and text has next to none.
_UTF16_ZERO_SHARE = 0.25  # In UTF-16, every second byte of digits and Latin letters is zero.
_MOST_DAMAGED_SHARE = 0.25  # Legacy text is almost never valid UTF-8, so a few bad bytes among good ones are damage.
_INVISIBLE = re.compile(r"[\0\u200b\u200e\u200f]|\x1b\[[0-9;]*m")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Western text has its accents and symbols one or two at a time; other scripts come in longer runs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x83\x8d\x8f\x90\x9d]")
_EASTERN = ("gbk", "cp932", "big5", "cp1251")
_KNOWN_WORD = re.compile("电压|電圧|電壓|型号|型號|组件|[Нн]апряжение|[Мм]одул")
# The bytes of the everyday characters of each script. A wrong code page mostly gives rare ones.
_COMMON_CHARACTERS = {
    "gbk": re.compile(rb"(?:[\0-\x7f]|[\xa1\xa3\xa6\xb0-\xd7][\xa1-\xfe])*+"),
    "cp932": re.compile(rb"(?:[\0-\x7f]|[\x81-\x83\x88-\x97][\x40-\xfc])*+"),
    "big5": re.compile(rb"(?:[\0-\x7f]|[\xa1-\xc6][\x40-\x7e\xa1-\xfe])*+"),
}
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
    return content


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
    if len(_CONTROL.findall(sample)) > _MOST_CONTROL_SHARE * len(sample):
        raise InputError(f"This is a binary file, not text. Export it as CSV or .xlsx, or give {option('encoding')}.")
    return tidied(text), encoding if is_given or encoding.startswith("utf") else encoding + GUESSED


def tidied(text: str) -> str:
    """Without what is invisible: padding, a terminal's colour codes, and spaces that do not break."""
    return _INVISIBLE.sub("", text).replace("\u00a0", " ")


def _detect_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > _UTF16_ZERO_SHARE * len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", errors="replace")
    damaged, non_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", errors="ignore"))
    return "utf-8" if damaged <= _MOST_DAMAGED_SHARE * non_ascii else _legacy_encoding(content)


def _legacy_encoding(content: bytes) -> str:
    words = b"\n".join(_NON_ASCII_LINE.findall(content))[:_SAMPLE]
    if not _NOT_WESTERN.search(words):
        return "cp1252"
    for encoding in _EASTERN:  # A heading or two is too little for statistics, but its words are known.
        if _KNOWN_WORD.search(words.decode(encoding, errors="replace")):
            return encoding
    for encoding, common in _COMMON_CHARACTERS.items():
        if common.fullmatch(words):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_exclusion=["utf_16", "utf_16_be", "utf_16_le"]).best()
    return best.encoding if best else "cp1252"


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Turn a library's failure into a refusal. A damaged file can fail in any of its layers, with any error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"This is not a readable {kind} ({error}). Save it again, or as CSV.") from None


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(f"The file unpacks to more than the limit of {MOST_UNPACKED_BYTES // 10**6} MB. Split it.")


def check_size(lines: int, cells: int = 0, columns: int = 0) -> None:
    if lines > MOST_LINES or cells > MOST_TABLE_CELLS or columns > MOST_COLUMNS:
        raise InputError(
            f"The table is beyond the limit of {MOST_LINES:,} lines, {MOST_COLUMNS:,} columns or "
            f"{MOST_TABLE_CELLS:,} cells. Split it."
        )
