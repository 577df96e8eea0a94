"""The five key points of King's model, for a module of the Sandia table."""

from functools import cache
from typing import Any

import numpy as np

from pvbench.data.curve import cell_temperature
from pvbench.data.dataset import FivePoints as FivePoints
from pvbench.errors import InputError, positive_number, unknown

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


@cache
def _sandia_table() -> Any:
    from pvlib.pvsystem import retrieve_sam

    return retrieve_sam("SandiaMod")
