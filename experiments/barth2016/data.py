"""Stand-ins for the paper's digitised curves, computed from its two-diode fits.

Given ``path``, each function reads the original data from that file instead.
"""

from typing import Literal

from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.data.reconstructed import Cell, cell_circuit, original_curve, sampled
from pvbench.errors import InputError

# Barth et al. 2016: the two-diode rows of Table 2, by temperature in °C.
_BP350U_CELLS: dict[float, Cell] = {
    0: (1.552101, 5.362084e-9, 1.446950, 1.743092e-5, 3.193308, 1.420528e-2, 3.640441e3),
    25: (1.579897, 1.815445e-7, 1.477021, 1.723703e-5, 3.201763, 1.271318e-2, 3.262464e3),
    50: (1.615102, 1.541603e-7, 1.221664, 0.0, 3.5, 1.818692e-2, 1.982817e3),
    75: (1.653321, 7.343167e-6, 1.340359, 6.672136e-5, 2.471391, 9.403295e-3, 1.145731e3),
}
_FITTING_POINTS, _CHECK_POINTS = 11, 64


def bp350u(
    temperature: float | Literal["all"] = 25, check_points: bool = False, path: str | None = None
) -> Curve | CurveSet:
    """The BP 350U curves of Barth et al. 2016: their 11 fitting points, or a denser set to check with."""
    if temperature == "all":
        curves = [bp350u(each, check_points, path) for each in _BP350U_CELLS]
        return CurveSet(tuple(curve for curve in curves if isinstance(curve, Curve)), name="bp350u at 0–75 °C")
    if temperature not in tuple(_BP350U_CELLS):
        raise InputError(f"bp350u has a temperature of 0, 25, 50 or 75 °C, or all; not {temperature!r}.")
    name = f"bp350u at {temperature:g} °C" + (", check points" if check_points else "")
    condition = {
        "cells": 36,
        "strings": 2,
        "temperature": temperature,
        "irradiance": 1000.0,
        "usual_limits": "barth2016",
    }
    if path:
        return original_curve(path, name, condition, chosen_by=("temperature",))
    module = cell_circuit(_BP350U_CELLS[temperature], temperature).connected(series=36, parallel=2)
    return sampled(module, _CHECK_POINTS if check_points else _FITTING_POINTS, name, condition)
