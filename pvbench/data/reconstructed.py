"""Stand-ins for curves that papers did not publish, computed from what they did.

Each is marked ``reconstructed``. Given ``path``, each reads the original data from that file instead.
"""

from functools import cache
from typing import Any, Literal

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.data.datasheet import Datasheet
from pvbench.data.modules import KC200GT, SM55
from pvbench.data.originals import original_curve
from pvbench.errors import InputError, positive_number, whole_number
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_TEMPERATURE_C, thermal_voltage
from pvbench.physics.translation import translate_desoto

# A cell's Iph, I01, n1, I02, n2, Rs and Rsh, in A and Ω.
Cell = tuple[float, float, float, float, float, float, float]

# Li et al. 2023: the AHA row of Table 3, and its residual RMSE.
_XSI12922_CELL: Cell = (4.994944, 4.41e-9, 1.149679, 3.163286e-6, 1.831975, 0.007187, 12.905787)
_XSI12922_RMSE_A = 4.62e-3

# Barth et al. 2016: the two-diode rows of Table 2, by temperature in °C.
_BP350U_CELLS: dict[float, Cell] = {
    0: (1.552101, 5.362084e-9, 1.446950, 1.743092e-5, 3.193308, 1.420528e-2, 3.640441e3),
    25: (1.579897, 1.815445e-7, 1.477021, 1.723703e-5, 3.201763, 1.271318e-2, 3.262464e3),
    50: (1.615102, 1.541603e-7, 1.221664, 0.0, 3.5, 1.818692e-2, 1.982817e3),
    75: (1.653321, 7.343167e-6, 1.340359, 6.672136e-5, 2.471391, 9.403295e-3, 1.145731e3),
}
_FITTING_POINTS, _CHECK_POINTS, _DATASHEET_CURVE_POINTS = 11, 64, 30


def xsi12922(path: str | None = None) -> Curve:
    """The 188-point curve of Li et al. 2023, with seeded noise that gives their fit's residual RMSE."""
    condition: dict[str, Any] = {"cells": 36, "temperature": 24.9, "irradiance": 1012.7, "usual_limits": "li2023"}
    if path:
        return original_curve(path, "xsi12922", condition)
    module = _circuit(_XSI12922_CELL, condition["temperature"]).connected(series=36)
    voltage = np.linspace(0, module.key_points().voc, 188)
    current = module.current(voltage)
    # An error in the current grows in the residual, most of all near open circuit.
    growth = module.residual(voltage, current - 1e-6) / 1e-6
    noise = np.random.default_rng(0).normal(0, _XSI12922_RMSE_A, voltage.size) / growth
    return Curve(voltage, current + noise, **condition, name="xsi12922", reconstructed=True)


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
    module = _circuit(_BP350U_CELLS[temperature], temperature).connected(series=36, parallel=2)
    return sampled(module, _CHECK_POINTS if check_points else _FITTING_POINTS, name, condition)


def sm55_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """An SM55 module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(SM55, irradiance, series, parallel, path)


def kc200gt_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """A KC200GT module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(KC200GT, irradiance, series, parallel, path)


def datasheet_circuit(sheet: Datasheet, irradiance: float, temperature: float) -> Circuit:
    """De Soto's model of one of the bundled modules, at an irradiance in W/m² and a temperature in °C."""
    return translate_desoto(_at_stc(sheet), irradiance=irradiance, temperature=temperature, alpha_isc=sheet.alpha_isc)


def sampled(circuit: Circuit, points: int, name: str, condition: dict[str, Any]) -> Curve:
    """Points from short to open circuit, evenly spaced along the curve as drawn, as a digitiser takes them."""
    ends = circuit.key_points()
    fine = np.linspace(0, ends.voc, 2000)
    steps = np.hypot(np.diff(fine) / ends.voc, np.diff(circuit.current(fine)) / ends.isc)
    length = np.r_[0, np.cumsum(steps)]
    voltage = np.interp(np.linspace(0, length[-1], points), length, fine)
    current = np.r_[circuit.current(voltage[:-1]), 0.0]
    return Curve(voltage, current, **condition, name=name, reconstructed=True)


def _datasheet_curve(sheet: Datasheet, irradiance: float, series: int, parallel: int, path: str | None) -> Curve:
    series, parallel = whole_number("series", series, 1, 1000), whole_number("parallel", parallel, 1, 1000)
    name = f"{sheet.name}_curve at {positive_number('irradiance', irradiance):g} W/m²"
    name += f", {series} × {parallel}" if series * parallel > 1 else ""
    condition = {
        "cells": sheet.cells * series,
        "strings": parallel,
        "temperature": STC_TEMPERATURE_C,
        "irradiance": irradiance,
    }
    if path:
        return original_curve(path, name, condition, chosen_by=("irradiance",))
    circuit = datasheet_circuit(sheet, irradiance, STC_TEMPERATURE_C).connected(series=series, parallel=parallel)
    return sampled(circuit, _DATASHEET_CURVE_POINTS, name, condition)


@cache
def _at_stc(sheet: Datasheet) -> Circuit:
    """Fitted by pvlib, so that the data does not depend on the fitters that it is used to test."""
    from pvlib.ivtools.sdm import fit_desoto

    rated = (sheet.vmp, sheet.imp, sheet.voc, sheet.isc, sheet.alpha_isc, sheet.beta_voc, sheet.cells)
    fit, _ = fit_desoto(*rated, root_kwargs={"method": "lm"})
    return Circuit(
        photocurrent=fit["I_L_ref"],
        saturation_current=fit["I_o_ref"],
        nNsVth=fit["a_ref"],
        resistance_series=fit["R_s"],
        resistance_shunt=fit["R_sh_ref"],
    )


def _circuit(cell: Cell, temperature: float) -> Circuit:
    photocurrent, first_current, first_ideality, second_current, second_ideality, series, shunt = cell
    return Circuit(
        photocurrent=photocurrent,
        saturation_current=(first_current, second_current),
        nNsVth=[ideality * thermal_voltage(temperature) for ideality in (first_ideality, second_ideality)],
        resistance_series=series,
        resistance_shunt=shunt,
    )
