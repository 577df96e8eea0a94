"""The five key points of King's model: computed for a module of the Sandia table, or picked from a curve."""

from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np

from pvbench.data.curve import Curve, cell_temperature
from pvbench.data.dataset import FivePoints
from pvbench.data.landmarks import rough_key_points
from pvbench.errors import InputError, finite_number, positive_number, unknown

BP585 = "BP_Solar_BP585__2002__E__"


def sandia(module: str = BP585, irradiance: float = 1000.0, temperature: float = 25.0) -> FivePoints:
    """King et al., SAND2004-3535, through pvlib, at an irradiance in W/m² and a cell temperature in °C."""
    from pvlib.pvsystem import sapm

    if module not in _sandia_table():
        raise unknown("Sandia module", module, _sandia_table())
    entry = _sandia_table()[module]
    irradiance, temperature = positive_number("irradiance", irradiance), cell_temperature(temperature)
    king = sapm(irradiance, temperature, entry)
    voc, vmp = king["v_oc"], king["v_mp"]
    voltage = np.array([0, voc / 2, vmp, (vmp + voc) / 2, voc], dtype=float)
    current = np.array([king["i_sc"], king.get("i_x"), king["i_mp"], king.get("i_xx"), 0], dtype=float)
    if not np.isfinite(current).all():
        raise InputError(f"The Sandia table lacks the coefficients of Ix and Ixx for {module}. Choose another.")
    name = f"sandia {module} at {irradiance:g} W/m², {temperature:g} °C"
    if not (voc / 2 < vmp < voc and 0 < current[2] < current[0]):
        raise InputError(f"King's model gives no valid curve for {name}. Choose a less extreme condition.")
    return FivePoints(
        voltage,
        current,
        cells=int(entry["Cells_in_Series"]),
        strings=int(entry["Parallel_Strings"]),
        temperature=temperature,
        irradiance=irradiance,
        name=name,
        usual_limits="bastidas2017",
        alpha_isc=float(entry["Aisc"] * entry["Isco"]),
        beta_voc=float(entry["Bvoco"]),
    )


def picked(curve: Curve, alpha_isc: float | None, beta_voc: float | None) -> FivePoints:
    """The curve's point of most power, and the other four by linear interpolation."""
    key = rough_key_points(curve)
    order = np.argsort(curve.voltage, kind="stable")
    voltage = np.array([0, key.voc / 2, key.vmp, (key.vmp + key.voc) / 2, key.voc])
    current = np.interp(voltage, curve.voltage[order], curve.current[order])
    if not (key.voc / 2 < key.vmp < key.voc and key.imp < key.isc and abs(current[4]) < 0.05 * key.isc):
        raise InputError(f"{curve.name} has no five key points: it must run from short to open circuit, with a knee.")
    current[[0, 2, 4]] = key.isc, key.imp, 0
    given = {field.name: getattr(curve, field.name) for field in fields(Curve)}
    coefficients = {"alpha_isc": alpha_isc, "beta_voc": beta_voc}
    given |= {name: finite_number(name, value) for name, value in coefficients.items() if value is not None}
    given.update(voltage=voltage, current=current, name=f"{curve.name} (five points)")
    return FivePoints(**given)


@cache
def _sandia_table() -> Any:
    from pvlib.pvsystem import retrieve_sam

    return retrieve_sam("SandiaMod")
