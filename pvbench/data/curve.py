"""I-V curves."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.errors import InputError, finite_number, positive_number, whole_number

UsualLimits = Mapping[str, tuple[float, float]] | str

MOST_CELLS = 100_000
LEAST_POINTS, MOST_POINTS = 5, 100_000
_COLDEST_C, _HOTTEST_C = -273.0, 200.0


@dataclass(frozen=True, eq=False)
class Curve:
    """The points of one I-V curve, with the photocurrent positive.

    Attributes:
        voltage: in V.
        current: in A.
        cells: cells in series, if known.
        strings: strings of cells in parallel.
        temperature: of the cells in °C, if known.
        irradiance: in W/m², if known.
        name: what tables and messages call the curve.
        reconstructed: whether the points were computed from published parameters instead of measured.
        usual_limits: what ``bounds=literature`` stands for: a (lower, upper) pair for each parameter, or the name
            of an option of ``bounds``.
        origin: the option of ``dataset`` that the points come from, if they ship with pvbench. A report cites it.
        warnings: what the reader said of the curve's file.
        is_complete: false if the reader left out lines that may hold data. Nothing is then proven on the curve.
    """

    voltage: Floats
    current: Floats
    _: KW_ONLY
    cells: int | None = None
    strings: int = 1
    temperature: float | None = None
    irradiance: float | None = None
    name: str = "curve"
    reconstructed: bool = False
    usual_limits: UsualLimits | None = None
    origin: str = ""
    warnings: tuple[str, ...] = ()
    is_complete: bool = True

    def __post_init__(self) -> None:
        voltage, current = _column("voltage", self.voltage), _column("current", self.current)
        if voltage.size != current.size:
            raise InputError(f"{self.name} has {voltage.size} voltages but {current.size} currents.")
        vars(self).update(voltage=voltage, current=current)
        vars(self).update(strings=whole_number("strings", self.strings, 1, MOST_CELLS))
        if self.cells is not None:
            vars(self).update(cells=whole_number("cells", self.cells, 1, MOST_CELLS))
        if self.temperature is not None:
            vars(self).update(temperature=cell_temperature(self.temperature))
        if self.irradiance is not None:
            vars(self).update(irradiance=positive_number("irradiance", self.irradiance))

    def per_cell(self) -> Self:
        """The curve of one of the device's cells."""
        if self.cells is None:
            raise InputError(f"{self.name} has no cell count. Give its cells in series.")
        return replace(self, voltage=self.voltage / self.cells, current=self.current / self.strings, cells=1, strings=1)


def cell_temperature(value: object) -> float:
    """The value as a float, if it is a plausible cell temperature in °C."""
    temperature = finite_number("temperature", value)
    if not _COLDEST_C <= temperature <= _HOTTEST_C:
        raise InputError(
            f"temperature must be from {_COLDEST_C:g} to {_HOTTEST_C:g} °C, not {temperature:g}. "
            "Give it in °C, not in kelvin."
        )
    return temperature


def _column(name: str, values: ArrayLike) -> Floats:
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {name} must be numbers: {error}.") from None
    if column.ndim != 1 or not 0 < column.size <= MOST_POINTS:
        raise InputError(f"The {name} must be one row of 1 to {MOST_POINTS:,} numbers.")
    if not np.isfinite(column).all():
        raise InputError(f"The {name} is not finite at point {np.argmin(np.isfinite(column)) + 1}.")
    return column
