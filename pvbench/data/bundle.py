"""Reading the tables in ``bundled``. Their form is known, so they need none of the file reader's guesses."""

import csv
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.datasheet import Rating
from pvbench.errors import whole_number

BUNDLED = Path(__file__).with_name("bundled")

Row = Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What is known of one bundled curve, without its points.

    Attributes:
        name: that of the curve.
        dataset: the option of ``dataset`` that holds it.
        options: those that choose it there.
        device: the physical cell or module. Curves of one device are not independent.
        sample: the substrate that a cell shares with others, or else the device.
        temperature: of the cells in °C.
        irradiance: in W/m², if known.
        stated: the key points that the source gives, if it gives any.
    """

    name: str
    dataset: str
    options: Mapping[str, int]
    device: str
    sample: str
    temperature: float
    irradiance: float | None
    stated: Rating | None


@cache
def rows_of(table: str) -> tuple[Row, ...]:
    with (BUNDLED / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


@cache
def columns_of(table: str) -> Floats:
    """A table of numbers, with a row of the array for each of its columns."""
    columns = np.loadtxt(BUNDLED / f"{table}.csv", delimiter=",", skiprows=1).T.copy()
    columns.flags.writeable = False  # Every caller shares it.
    return columns


def points_of(dataset: str, number: int) -> tuple[Floats, Floats]:
    """The voltages in V and the currents in A of a set's curve, counted from 1."""
    curve, voltage, current = columns_of(f"{dataset}_points")
    rows = slice(*curve.searchsorted((number, number + 1)))
    return voltage[rows], current[rows]


def key_points(row: Row) -> Rating:
    return Rating(isc=float(row["isc_A"]), voc=float(row["voc_V"]), imp=float(row["imp_A"]), vmp=float(row["vmp_V"]))


def curve_number(curve: int | str, count: int, name: str = "curve") -> int:
    """The number that ``curve`` gives. Hydra passes it as text, since the curves of a file may have names."""
    with suppress(ValueError):
        curve = int(curve) if isinstance(curve, str) else curve
    return whole_number(name, curve, 1, count)
