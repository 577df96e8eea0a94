"""Empa's thin-film cells: one cell at ten temperatures, and the cells of four samples at room temperature.

Rule: every illuminated sweep of the temperature series is kept. Of the other sweeps, the dark ones are left out,
which are those that state a Jsc of zero. Each cell, which is a position on a sample, then keeps its earliest sweep.
The cells are numbered by sample, and then by position. Every sweep keeps all of its points.

The source counts the photocurrent as negative, in mA or mA/cm². Decimal arithmetic converts it without rounding.
"""

import re
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fnmatch import fnmatchcase

from measurements.archive import as_csv

ARCHIVE = "grapa-0.8.0.2-py3-none-any.whl"
SHA256 = "07b5c542cf27678a32ea2a8703d305db46f0a5d8afdf7df52ba54f4f44195fb1"
MEMBERS = (_SERIES, _CELLS, _LICENCE) = (
    "grapa/examples/TIV/illum/*K.txt",
    "grapa/examples/JV/SAMPLE_*/I-V_*_0[0-9]*.txt",
    "grapa-0.8.0.2.dist-info/licenses/LICENSE",
)

_ZERO_CELSIUS_K = Decimal("273.15")


@dataclass(frozen=True)
class _Sweep:
    sample: str
    cell: str
    temperature: Decimal  # °C
    stated: dict[str, str]  # by the label without its unit
    points: list[tuple[str, Decimal]]  # V, and mA with the sign of the source


def extract(members: dict[str, str]) -> dict[str, str]:
    series = [_series_sweep(text) for name, text in members.items() if fnmatchcase(name, _SERIES)]
    sweeps = [_cell_sweep(name, text) for name, text in members.items() if fnmatchcase(name, _CELLS)]
    return {
        **_tables("thin_film_temperatures", sorted(series, key=lambda sweep: sweep.temperature)),
        **_tables("thin_film_cells", _first_of_each_cell(sweeps)),
        "NOTICE_grapa.txt": members[_LICENCE],
    }


def _first_of_each_cell(sweeps: list[_Sweep]) -> list[_Sweep]:
    first: dict[tuple[str, str], _Sweep] = {}
    for sweep in sorted(sweeps, key=_time):
        if Decimal(sweep.stated["jsc"]) > 0:
            first.setdefault((sweep.sample, sweep.cell), sweep)
    return [first[cell] for cell in sorted(first)]


def _time(sweep: _Sweep) -> datetime:
    return datetime.strptime(sweep.stated["measurement date and time"], "%d.%m.%Y %H:%M:%S")


def _series_sweep(text: str) -> _Sweep:
    """Labels and values come first, and then the voltage and the current density."""
    head, table = text.split("Voltage (V)")
    stated = {_label(row[0]): row[1] for row in _rows(head)}
    area = Decimal(stated["cell area"])
    points = [(volts, Decimal(density) * area) for volts, density in _rows(table)[1:]]
    temperature = Decimal(stated["temperature"]) - _ZERO_CELSIUS_K
    return _Sweep(stated["sample name"].removeprefix("SAMPLE_"), stated["cell name"], temperature, stated, points)


def _cell_sweep(path: str, text: str) -> _Sweep:
    """The columns are the voltage, the current density and the current. Values and labels stand beside them."""
    rows = _rows(text)[1:]
    stated = {_label(row[4]): row[3] for row in rows if len(row) > 4}
    sample, cell = re.findall(r"I-V_SAMPLE_?(\w+?)_([a-zA-Z]\d)_", path)[0]
    points = [(row[0], Decimal(row[2])) for row in rows]
    return _Sweep(sample, cell, Decimal(stated["approx. cell temperature"]), stated, points)


def _rows(text: str) -> list[list[str]]:
    return [line.split("\t") for line in text.splitlines() if line.strip()]


def _label(text: str) -> str:
    return re.split(r"[(\[:=]", text)[0].strip().lower()


def _tables(name: str, sweeps: list[_Sweep]) -> dict[str, str]:
    curves, points = [], []
    for number, sweep in enumerate(sweeps, 1):
        stated, area = sweep.stated, Decimal(sweep.stated["cell area"])
        isc, imp = (_amperes(Decimal(stated[density]) * area) for density in ("jsc", "jmpp"))
        key_points = (isc, stated["voc"], imp, stated["vmpp"])
        curves.append((number, sweep.sample, sweep.cell, area, sweep.temperature, *key_points))
        points += [(number, volts, _amperes(-milliamperes)) for volts, milliamperes in sweep.points]
    return {
        f"{name}_curves.csv": as_csv("curve,sample,cell,area_cm2,temperature_C,isc_A,voc_V,imp_A,vmp_V", curves),
        f"{name}_points.csv": as_csv("curve,voltage_V,current_A", points),
    }


def _amperes(milliamperes: Decimal) -> str:
    return f"{milliamperes.scaleb(-3).normalize():f}"
