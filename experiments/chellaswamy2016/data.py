"""Stand-ins for the paper's module curves, computed from the datasheets.

Given ``path``, each function reads the original data from that file instead.
"""

from pvbench.data.classic import KC200GT, SM55
from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet
from pvbench.data.reconstructed import original_curve, sampled
from pvbench.errors import positive_number, whole_number
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_TEMPERATURE_C
from pvbench.physics.translation import translate_desoto

MODULES = {"KC200GT": KC200GT, "SM55": SM55}
_DATASHEET_CURVE_POINTS = 30
# From pvlib's `fit_desoto`, so that the data does not depend on the fitters that it is used to test. The values are
# written out, because the last digits of that fit differ between processors.
AT_STC = {
    SM55: Circuit(
        photocurrent=3.46347107257,
        saturation_current=9.44221236692e-11,
        nNsVth=0.893813883454,
        resistance_series=0.527017683172,
        resistance_shunt=134.971516387,
    ),
    KC200GT: Circuit(
        photocurrent=8.22714136292,
        saturation_current=4.37067806953e-10,
        nNsVth=1.39211291594,
        resistance_series=0.335106101493,
        resistance_shunt=160.501912363,
    ),
}


def sm55_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """An SM55 module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(SM55, irradiance, series, parallel, path)


def kc200gt_curve(irradiance: float = 1000, series: int = 1, parallel: int = 1, path: str | None = None) -> Curve:
    """A KC200GT module at 25 °C, or ``parallel`` strings of ``series`` of them."""
    return _datasheet_curve(KC200GT, irradiance, series, parallel, path)


def datasheet_circuit(sheet: Datasheet, irradiance: float, temperature: float) -> Circuit:
    """De Soto's model of one of the bundled modules, at an irradiance in W/m² and a temperature in °C."""
    return translate_desoto(AT_STC[sheet], irradiance=irradiance, temperature=temperature, alpha_isc=sheet.alpha_isc)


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
