"""Modules whose key points were measured on a matrix of irradiances and temperatures."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from pvbench.data.bundle import Row, key_points, rows_of
from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.data.datasheet import Rating
from pvbench.errors import unknown
from pvbench.physics.circuit import KeyPoints
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C


@dataclass(frozen=True, kw_only=True)
class MatrixModule:
    """What the source states of a module.

    Attributes:
        cells: in series. A cell of a tandem or triple module has two or three junctions.
        strings: in parallel.
        alpha_isc: the temperature coefficient of Isc in A/K.
        beta_voc: that of Voc in V/K.
        gamma_pmp: that of Pmp in W/K.
    """

    name: str
    technology: str
    cells: int
    strings: int
    alpha_isc: float
    beta_voc: float
    gamma_pmp: float


# The source gives no count of strings, so one is assumed. The coefficients are those of its datasheet.
MSE300 = MatrixModule(
    name="mse300", technology="mono-Si", cells=72, strings=1, alpha_isc=0.00314, beta_voc=-0.1125, gamma_pmp=-1.1417
)


def nrel_matrix(module: str = "xSi12922") -> CurveSet:
    """One of NREL's 20 modules at 18 conditions. A curve has three points: at 0, Vmp and Voc."""
    modules = {each.name: each for each in nrel_modules()}
    if not isinstance(module, str) or module not in modules:
        raise unknown("module", module, modules)
    return _matrix(f"nrel_matrix {module}", modules[module], _nrel_rows(module))


def mse300() -> CurveSet:
    """A Mission Solar MSE300SQ5T at 27 conditions. A curve has three points: at 0, Vmp and Voc."""
    return _matrix("mse300", MSE300, rows_of("mse300"))


@cache
def nrel_modules() -> tuple[MatrixModule, ...]:
    """NREL's modules. Its coefficients in %/K are multiplied by the values at standard test conditions."""
    modules = []
    for row in rows_of("nrel_modules"):
        by_condition = {_condition(each): each for each in _nrel_rows(row["module"])}
        standard = by_condition[STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C]
        module = MatrixModule(
            name=row["module"],
            technology=row["technology"],
            cells=int(row["cells"]),
            strings=int(row["strings"]),
            alpha_isc=float(row["isc_percent_K"]) / 100 * float(standard["isc_A"]),
            beta_voc=float(row["voc_percent_K"]) / 100 * float(standard["voc_V"]),
            gamma_pmp=float(row["pmp_percent_K"]) / 100 * float(standard["pmp_W"]),
        )
        modules.append(module)
    return tuple(modules)


def key_point_curve(rated: Rating | KeyPoints, **condition: Any) -> Curve:
    """A row of a matrix as a curve of three points. The keywords are those of ``Curve``."""
    return Curve(np.array([0, rated.vmp, rated.voc]), np.array([rated.isc, rated.imp, 0]), **condition)


def has_only_key_points(curve: Curve) -> bool:
    """Whether the curve is just short circuit, maximum power and open circuit, in either order."""
    return curve.voltage.size == 3 and curve.voltage.min() == 0 and curve.current[curve.voltage.argmax()] == 0


def _nrel_rows(module: str) -> list[Row]:
    return [row for row in rows_of("nrel_matrix") if row["module"] == module]


def _condition(row: Row) -> tuple[float, float]:
    return float(row["irradiance_W_m2"]), float(row["temperature_C"])


def _matrix(name: str, module: MatrixModule, rows: Iterable[Row]) -> CurveSet:
    curves = []
    for row in rows:
        rated, (irradiance, temperature) = key_points(row), _condition(row)
        curve = key_point_curve(
            rated,
            cells=module.cells,
            strings=module.strings,
            temperature=temperature,
            irradiance=irradiance,
            name=f"{module.name} ({irradiance:g} W/m², {temperature:g} °C)",
            origin=name.split()[0],
        )
        curves.append(curve)
    return CurveSet(tuple(curves), name)
