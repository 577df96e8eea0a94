"""A PVsyst module file (.PAN), as a table of one module."""

import re
import tempfile
from pathlib import Path

from pvbench.data.reader.decode import source
from pvbench.data.reader.notation.fields import PAN_PARAMETERS
from pvbench.errors import InputError

# PVsyst's keys, with the units that it leaves unwritten. NCelP is left out: it counts the halves of cut cells.
_HEADINGS = {
    "Isc": "Isc (A)",
    "Voc": "Voc (V)",
    "Imp": "Imp (A)",
    "Vmp": "Vmp (V)",
    "PNom": "Pmp (W)",
    "muISC": "alpha_isc (mA/K)",
    "muVocSpec": "beta_voc (mV/K)",
    "muPmpReq": "gamma_pmp (%/K)",
    "NCelS": "cells",
    **{key: f"PAN {key}" for key in PAN_PARAMETERS},
}
_DECIMAL_COMMA = re.compile(r"(=-?\d+),(\d+)$", re.MULTILINE)
_MODEL = re.compile(r"^\s*Model=(.*)$", re.MULTILINE)
# The change of the efficiency at 200 W/m² and 25 °C in %, under its own key or in the list of operating points.
_LOW_LIGHT = re.compile(r"^\s*(?:RelEffic200=|Point_\d+=\w+,200(?:\.0*)?,25(?:\.0*)?,)(-?\d+\.?\d*)", re.MULTILINE)
_STC = {"GRef": 1000, "TRef": 25}


def is_pvsyst(text: str) -> bool:
    return text.lstrip().startswith("PVObject_")


def module_rows(text: str) -> list[list[str]]:
    """A row of headings and a row of values."""
    from pvlib.iotools import read_panond  # type: ignore[import-untyped]

    with source.refusing_damage("PVsyst file"), tempfile.TemporaryDirectory() as folder:
        # pvlib reads only from a path, skips the last line, and takes a blank line for the end of a section.
        copy, lines = Path(folder, "module.pan"), _DECIMAL_COMMA.sub(r"\1.\2", text).split("\n")
        copy.write_text("\n".join([*filter(str.strip, lines), "End"]), encoding="utf-8")
        module = read_panond(copy, encoding="utf-8")["PVObject_"]
        if module["PVObject_"] != "pvModule":
            raise InputError("This PVsyst file does not describe a module. Give a .PAN file.")
    if any(module.get(key, value) != value for key, value in _STC.items()):
        raise InputError("The module's GRef and TRef are not 1000 W/m² and 25 °C. Give its values at STC.")
    name = _MODEL.search(text)  # pvlib would read 007 as the number 7.
    values = [name[1].strip() if name else "", *(module.get(key) or "" for key in _HEADINGS)]  # 0 is "not given".
    change = next(filter(None, map(float, _LOW_LIGHT.findall("\n".join(lines)))), None)
    values.append("" if change is None else f"{100 + change:.10g}")
    return [["name", *_HEADINGS.values(), "efficiency_200 (%)"], [_as_written(value) for value in values]]


def _as_written(value: object) -> str:
    """pvlib splits a value at its commas."""
    return str(value) if not isinstance(value, list) else ",".join(map(str, value))
