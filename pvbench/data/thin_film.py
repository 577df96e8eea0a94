"""Empa's thin-film laboratory cells. Their sweeps run far into reverse and forward bias."""

from functools import cache

import numpy as np

from pvbench.data.bundle import Measurement, Row, curve_number, key_points, points_of, rows_of
from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.errors import InputError
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, ZERO_CELSIUS_K


def thin_film_temperatures(kelvin: float | str = 303, power_quadrant: bool = True) -> Curve | CurveSet:
    """One cell at one of ten temperatures in K, or at ``"all"`` of them.

    Args:
        power_quadrant: whether to keep only the points from short to open circuit, and one neighbour on each side.
            Most of the whole sweeps end at the instrument's current limit.
    """
    listed = thin_film_temperatures_curves()
    curves = [
        _curve(each, number, power_quadrant)
        for number, each in enumerate(listed, 1)
        if kelvin in ("all", each.options["kelvin"], str(each.options["kelvin"]))
    ]
    if not curves:
        measured = ", ".join(str(each.options["kelvin"]) for each in listed)
        raise InputError(f"kelvin must be one of {measured} or 'all', not {kelvin!r}.")
    return CurveSet(tuple(curves), "thin_film_temperatures") if kelvin == "all" else curves[0]


def thin_film_cells(curve: int | str = 1, power_quadrant: bool = True) -> Curve:
    """One of many cells at room temperature, counted from 1.

    Args:
        power_quadrant: whether to keep only the points from short to open circuit, and one neighbour on each side.
    """
    listed = thin_film_cells_curves()
    number = curve_number(curve, len(listed))
    return _curve(listed[number - 1], number, power_quadrant)


@cache
def thin_film_temperatures_curves() -> tuple[Measurement, ...]:
    """The sweeps of the one cell, by rising temperature."""
    listed = []
    for row in rows_of("thin_film_temperatures_curves"):
        kelvin = round(float(row["temperature_C"]) + ZERO_CELSIUS_K)
        listed.append(_measurement(row, "thin_film_temperatures", f"{kelvin} K", {"kelvin": kelvin}))
    return tuple(listed)


@cache
def thin_film_cells_curves() -> tuple[Measurement, ...]:
    """One sweep of each cell, by sample and then by position on the sample."""
    return tuple(
        _measurement(
            row, "thin_film_cells", f"{row['curve']} ({row['sample']} {row['cell']})", {"curve": int(row["curve"])}
        )
        for row in rows_of("thin_film_cells_curves")
    )


def _measurement(row: Row, dataset: str, label: str, options: dict[str, int]) -> Measurement:
    return Measurement(
        name=f"{dataset} {label}",
        dataset=dataset,
        options=options,
        device=f"empa {row['sample']} {row['cell']}",
        sample=f"empa {row['sample']}",
        temperature=float(row["temperature_C"]),
        irradiance=STC_IRRADIANCE_W_M2,  # Assumed: the source computes its efficiencies with this value.
        stated=key_points(row),
    )


def _curve(listed: Measurement, number: int, power_quadrant: bool) -> Curve:
    if power_quadrant not in (True, False):
        raise InputError(f"power_quadrant must be true or false, not {power_quadrant!r}.")
    voltage, current = points_of(listed.dataset, number)
    name = listed.name if power_quadrant else f"{listed.name}, whole sweep"
    if power_quadrant:
        inside = np.flatnonzero((voltage >= 0) & (current >= 0))
        kept = slice(inside[0] - 1, inside[-1] + 2)  # Every sweep rises in voltage, and passes both ends.
        voltage, current = voltage[kept], current[kept]
    return Curve(
        voltage,
        current,
        cells=1,
        temperature=listed.temperature,
        irradiance=listed.irradiance,
        name=name,
        origin=listed.dataset,
    )
