"""The cells of a table of claims, as reviewers fill them: with gaps, abbreviations, units and notes."""

import re
from collections.abc import Collection

from pvbench.errors import InputError, unknown
from pvbench.harness.config.overrides import TEXT_KEYS, quoted
from pvbench.printed import PLAIN_SIGNS, Printed

CODE_RULE = "Name your own code on the command line, or give it a config file."
_GAP = re.compile(
    r"[-–—?/.]*|n/?[ar]|n\.[ad]\.|none|unknown|unclear|missing|tbd"
    r"|(not |none |no \w+ |un)(stated|given|reported|specified|available|said|defined|mentioned)\b.*",
    re.IGNORECASE,
)
# What papers call the options. A cell is searched in lower case, with single spaces for all that is no letter or digit.
_OTHER_NAMES = {
    "dataset": {
        "rtc_france": r"r ?t ?c|france",
        "pwp201": r"pwp( ?201)?|photo ?watt",
        "stm6_40_36": r"stm ?6",
        "stp6_120_36": r"stp ?6",
    },
    "model": {
        "single_diode": r"^(1( 0)?|1 ?dm?|[so]dm?|smm|pmm)$|[so]dm|single|(one|1) diode",
        "double_diode": r"^(2( 0)?|2 ?dm?|dd)$|ddm|double|(two|2) diodes?",
        "triple_diode": r"^(3( 0)?|3 ?dm?|td)$|tdm|triple|(three|3) diodes?",
    },
    "objective": {
        "residual_rmse": r"residuals?|implicit|approximate",
        "current_rmse": r"^current( rmse)?$|solved|explicit|exact|lambert ?w?|newton",
    },
}
_NOTE = r"\s*(?:\([^()]*\)|\[[\d,\s]*\]|[*†‡]+)"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def is_gap(cell: str) -> bool:
    return bool(_GAP.fullmatch(cell.strip("() ")))


def without_notes(cell: str) -> str:
    """Without brackets and footnote marks at its end."""
    return re.sub(rf"(?<=[^\s^=:])(?:{_NOTE})+$", "", cell)


def read_option(group: str, cell: str, listed: Collection[str]) -> str:
    """A note in brackets decides only if the text before it does not."""
    if cell in listed:
        return cell
    if re.fullmatch(r"[A-Za-z_]\w+(\.\w+)+", cell):
        raise InputError(f"{unknown(group, cell, listed)} {CODE_RULE}")
    for text in (without_notes(cell), cell):
        plain = _plain(text)
        found = [name for name in listed if _plain(name) == plain] or [
            name for name, pattern in _OTHER_NAMES.get(group, {}).items() if re.search(rf"\b(?:{pattern})\b", plain)
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"'{cell}' could be {' or '.join(found)}. Give one {group} in each row.")
    raise unknown(group, cell, listed)


def read_claimed_value(cell: str, unit: str = "") -> Printed:
    """In A. ``unit`` is that of its column, such as ``mA`` or ``×10⁻⁴``."""
    number = re.sub(r"^[~≈]\s*|\s*(±|\+/-).*", "", without_notes(cell))
    if own_unit := re.search(r"\s*(m?A)$", number):
        number, unit = number[: own_unit.start()], own_unit[1]
    found = re.fullmatch(r"(?:[×x*]?\s*(?:10\^?|1?[eE])([-+]?\d+))?\s*(m?A)?", unit.translate(PLAIN_SIGNS))
    if not found:
        raise InputError(f"The claims are in '{unit}'. That must be A, mA, or a power of ten such as 1e-4.")
    return Printed(number).shifted(int(found[1] or 0) + (-3 if found[2] == "mA" else 0))


def read_setting(key: str, cell: str) -> str:
    """The override for a column such as ``dataset.temperature``. Whatever the cell holds stays a plain value."""
    if key.partition(".")[2].startswith("_") or ("{" in cell and key != "dataset.path"):
        # That is how Hydra builds an object or reads the environment. A path is always taken as text.
        raise InputError(f"{key} is refused: a table gives only plain settings. {CODE_RULE}")
    if key in TEXT_KEYS:
        return f"{key}={cell}"
    text = without_notes(cell)
    if number := re.fullmatch(rf"({_NUMBER})\s*(°\s*C|C|W/m[2²]|cells?)?", text):
        return f"{key}={number[1]}"
    if span := re.fullmatch(rf"\[?\s*({_NUMBER})\s*(?:[-–,]|to|\.\.)\s*({_NUMBER})\s*\]?", text):
        return f"{key}=[{span[1]},{span[2]}]"
    is_plain = re.fullmatch(r"[A-Za-z_]\w*|\[[\w\s.,+-]*\]", text, re.ASCII)
    return f"{key}={text if is_plain else quoted(cell)}"


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text.lower()).strip()
