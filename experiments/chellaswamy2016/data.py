"""Stand-ins for the paper's module curves, computed from the datasheets.

Given ``path``, each function reads the original data from that file instead.
"""

from functools import cache

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet
from pvbench.data.modules import KC200GT, SM55
from pvbench.data.originals import original_curve
from pvbench.data.reconstructed import sampled
from pvbench.errors import positive_number, whole_number
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_TEMPERATURE_C
from pvbench.physics.translation import translate_desoto

_DATASHEET_CURVE_POINTS = 30


def sm55_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """An SM55 module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(SM55, irradiance, series, parallel, path)


def kc200gt_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """A KC200GT module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(KC200GT, irradiance, series, parallel, path)


def datasheet_circuit(sheet: Datasheet, irradiance: float, temperature: float) -> Circuit:
    """De Soto's model of one of the bundled modules, at an irradiance in W/m² and a temperature in °C."""
    return translate_desoto(_at_stc(sheet), irradiance=irradiance, temperature=temperature, alpha_isc=sheet.alpha_isc)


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
