"""What a user can tell the reader about a file. The commands and the datasets share these options."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict

from pvbench.data.curve import MOST_CELLS, cell_temperature
from pvbench.data.reader.notation.units import unit_of
from pvbench.errors import InputError, finite_number, positive_number, unknown, whole_number

SWEEPS = ("both", "forward", "reverse")


class FormatOptions(TypedDict, total=False):
    encoding: str | None
    separator: str | None
    decimal: str | None


class ConditionOptions(FormatOptions, total=False):
    cells: int | None
    temperature: float | None
    irradiance: float | None
    temperature_column: str | int | None
    irradiance_column: str | int | None
    table: str | int | None


class CurveOptions(ConditionOptions, total=False):
    strings: int | None
    area: float | None
    voltage_column: str | int | None
    current_column: str | int | None
    curve_column: str | int | None
    voltage_unit: str | None
    current_unit: str | None
    sweep: str | None
    min_voltage: float | None
    max_voltage: float | None
    power_quadrant: bool | None


class MatrixOptions(ConditionOptions, total=False):
    curve: str | None


class DatasheetOptions(FormatOptions, total=False):
    cells: int | None
    noct_temperature: float | None
    alpha_isc: str | float | None
    beta_voc: str | float | None
    gamma_pmp: str | float | None
    efficiency_200: str | float | None
    alpha_unit: str | None
    beta_unit: str | None
    table: str | int | None


def check_options(options: Mapping[str, object], known: type) -> None:
    """Refuse a bad option once, before it fails every curve or module of a file."""
    for name, value in options.items():
        if name not in known.__annotations__:
            raise unknown("option", name, known.__annotations__)
        if value is not None and name in _CHECKS:
            _CHECKS[name](name, value)


def _check_sweep(name: str, value: object) -> None:
    if value not in SWEEPS:
        raise unknown(name, value, SWEEPS)


def _check_switch(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r}.")


_CHECKS: dict[str, Callable[[str, Any], object]] = {
    **dict.fromkeys(("cells", "strings"), lambda name, value: whole_number(name, value, 1, MOST_CELLS)),
    **dict.fromkeys(("temperature", "noct_temperature"), lambda _, value: cell_temperature(value)),
    **dict.fromkeys(("irradiance", "area"), positive_number),
    **dict.fromkeys(("min_voltage", "max_voltage"), finite_number),
    "voltage_unit": lambda _, value: unit_of(value, "voltage"),
    "current_unit": lambda _, value: unit_of(value, "current", "density"),
    "alpha_unit": lambda _, value: unit_of(value, "current slope", "relative slope"),
    "beta_unit": lambda _, value: unit_of(value, "voltage slope", "relative slope"),
    "sweep": _check_sweep,
    "power_quadrant": _check_switch,
}
