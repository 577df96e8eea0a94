"""Datasheets made of measured key points, so that the paper's method can be scored on what it has not seen."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from pvbench.arithmetic.regression import least_squares
from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet, Noct
from pvbench.data.landmarks import rough_key_points
from pvbench.data.matrices import nrel_matrix, nrel_modules
from pvbench.data.measured_modules import MITSUBISHI_ALPHA_ISC_A_K, MITSUBISHI_BETA_VOC_V_K, mitsubishi
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C

OUTDOOR = "mitsubishi"
_NOCT = (800.0, 47.0)  # W/m² and °C, as for the paper's KC200GT
_BRIGHT_W_M2 = (900, 1100)
_KEYS = ("isc", "voc", "imp", "vmp")
# The paper limits the ideality of one junction, so a cell of several junctions counts as that many cells.
_JUNCTIONS = {"aSiTandem": 2, "aSiTriple": 3}


def measured_datasheet(module: str = OUTDOOR) -> Datasheet:
    """The key points at STC, and at the measured condition that is nearest to 800 W/m² and 47 °C."""
    at_stc, at_noct, _ = split(module)
    if module == OUTDOOR:
        alpha_isc, beta_voc, rated = MITSUBISHI_ALPHA_ISC_A_K, MITSUBISHI_BETA_VOC_V_K, _extrapolated_to_stc(at_stc)
    else:
        (stated,) = (each for each in nrel_modules() if each.name == module)
        alpha_isc, beta_voc, rated = stated.alpha_isc, stated.beta_voc, _key_points(at_stc[0])
    irradiance, temperature = condition_of(at_noct)
    junctions = next((count for prefix, count in _JUNCTIONS.items() if module.startswith(prefix)), 1)
    return Datasheet(
        **rated,  # type: ignore[arg-type]
        alpha_isc=alpha_isc,
        beta_voc=beta_voc,
        cells=junctions * (at_noct.cells or 1),
        noct=Noct(**_key_points(at_noct), irradiance=irradiance, temperature=temperature),
        name=f"measured_datasheet {module}",
        usual_limits="cardenas2021",
    )


@cache
def split(module: str) -> tuple[list[Curve], Curve, list[Curve]]:
    """The curves that give the values at STC, the one that gives those at NOCT, and those that are held out."""
    if module == OUTDOOR:
        curves = mitsubishi("all").curves  # type: ignore[union-attr]
        bright = [curve for curve in curves if _BRIGHT_W_M2[0] <= condition_of(curve)[0] <= _BRIGHT_W_M2[1]]
        at_stc = bright[::2]
    else:
        curves = nrel_matrix(module).curves
        at_stc = [curve for curve in curves if condition_of(curve) == (STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C)]
    at_noct = min(curves, key=lambda curve: np.linalg.norm(np.divide(condition_of(curve), _NOCT) - 1))
    used = {curve.name for curve in (*at_stc, at_noct)}
    return at_stc, at_noct, [curve for curve in curves if curve.name not in used]


def condition_of(curve: Curve) -> tuple[float, float]:
    """The irradiance in W/m² and the temperature in °C."""
    assert curve.irradiance is not None and curve.temperature is not None
    return curve.irradiance, curve.temperature


def _key_points(curve: Curve) -> dict[str, float]:
    return {name: getattr(rough_key_points(curve), name) for name in _KEYS}


def _extrapolated_to_stc(curves: Sequence[Curve]) -> dict[str, float]:
    """No bright outdoor curve is at 25 °C. So each key point is fitted by a plane in irradiance and temperature."""
    offsets = np.array([condition_of(curve) for curve in curves]) - (STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C)
    terms, measured = np.c_[np.ones(len(curves)), offsets], [_key_points(curve) for curve in curves]
    return {key: least_squares(terms, np.array([points[key] for points in measured])).item(0) for key in _KEYS}
