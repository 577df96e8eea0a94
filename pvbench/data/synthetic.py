"""Seeded curves with known parameters, for devices of several technologies. None of them is a measurement."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvbench.data.curve import Curve
from pvbench.errors import unknown, whole_number
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import thermal_voltage
from pvbench.physics.diode import MOST_DIODES


class Technology(NamedTuple):
    """Round values of the right order for a device in full sun. They describe no particular product."""

    cells: int
    isc: float  # A
    cell_voc: float  # V
    ideality: float  # of the main diode
    series: float  # Rs, as a fraction of Voc/Isc
    shunt: float  # Rsh, as a multiple of Voc/Isc


TECHNOLOGIES = {
    "mono_si": Technology(60, 9.8, 0.67, 1.05, 0.06, 200),
    "multi_si": Technology(72, 8.6, 0.62, 1.15, 0.08, 80),
    "heterojunction": Technology(96, 6.1, 0.73, 1.10, 0.05, 300),
    "cdte": Technology(116, 1.8, 0.80, 1.50, 0.09, 40),
    "cigs": Technology(110, 2.3, 0.64, 1.40, 0.10, 30),
    "amorphous_si": Technology(108, 1.2, 0.86, 1.80, 0.14, 12),
    "perovskite": Technology(1, 0.0036, 1.12, 1.55, 0.05, 60),
    "gaas": Technology(1, 0.029, 1.04, 1.05, 0.02, 400),
}
# Each further diode has this multiple of the main one's ideality, and draws this share of the current at Voc.
_FURTHER_DIODES = ((1.7, 0.25), (2.5, 0.08))
_DIGITS = 6  # as an instrument prints them. It also keeps the points the same on every processor.


@dataclass(frozen=True, eq=False, kw_only=True)
class SyntheticCurve(Curve):
    """
    Attributes:
        known_parameters: those that the points were computed from, before noise was added.
    """

    known_parameters: dict[str, float] = field(default_factory=dict)


def synthetic(technology: str = "mono_si", diodes: int = 1, seed: int = 0) -> SyntheticCurve:
    """25 to 80 points from short to open circuit, with a noise of 0.05 to 0.3 % of Isc in the current."""
    if technology not in TECHNOLOGIES:
        raise unknown("technology", technology, TECHNOLOGIES)
    diodes, seed = whole_number("diodes", diodes, 1, MOST_DIODES), whole_number("seed", seed, 0, 2**32 - 1)
    # NumPy promises that only this older generator gives the same numbers in every version.
    rng, typical = np.random.RandomState([seed, diodes, *technology.encode()]), TECHNOLOGIES[technology]
    irradiance, temperature = round(rng.uniform(300, 1100)), round(rng.uniform(15, 60), 1)
    isc, voc = typical.isc * irradiance / 1000, typical.cells * typical.cell_voc * rng.uniform(0.92, 1)
    series, shunt = voc / typical.isc * np.array([typical.series, typical.shunt]) * 1.5 ** rng.uniform(-1, 1, 2)

    multiples, shares = np.array([(1.0, 1.0), *_FURTHER_DIODES])[:diodes].T
    idealities = _rounded(typical.ideality * multiples * rng.uniform(0.97, 1.03, diodes))
    nNsVth = idealities * thermal_voltage(temperature, typical.cells)
    saturation = _rounded(isc * shares / shares.sum() / np.expm1(voc / nNsVth))
    photocurrent, series, shunt = _rounded(np.array([isc, series, shunt])).tolist()
    elements = {"photocurrent": photocurrent, "resistance_series": series, "resistance_shunt": shunt}
    circuit = Circuit(**elements, saturation_current=saturation.tolist(), nNsVth=nNsVth.tolist())

    voltage = _rounded(np.linspace(0, 1.01 * circuit.key_points().voc, rng.randint(25, 81)))
    noise = rng.normal(0, isc * 5e-4 * 6 ** rng.uniform(), voltage.size)
    for k in range(diodes):
        number = f"_{k + 1}" if diodes > 1 else ""
        elements |= {f"saturation_current{number}": saturation.item(k), f"ideality{number}": idealities.item(k)}
    return SyntheticCurve(
        voltage,
        _rounded(circuit.current(voltage) + noise),
        cells=typical.cells,
        temperature=temperature,
        irradiance=irradiance,
        name=f"synthetic {technology} {diodes}-diode" + (f" (seed {seed})" if seed else ""),
        origin="synthetic",
        known_parameters=elements,
    )


def _rounded(values: np.ndarray) -> np.ndarray:
    return np.array([float(f"{value:.{_DIGITS}g}") for value in values])
