"""A stand-in for the paper's curve, computed from its best fit.

Given a file, each function reads the original data from it instead.
"""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.reader import read_curves
from pvbench.data.reader.matrices import find_matrix
from pvbench.data.reconstructed import Cell, cell_circuit, nearest_curve, original_curve, require_columns

# Li et al. 2023: the AHA row of Table 3, and its residual RMSE.
_XSI12922_CELL: Cell = (4.994944, 4.41e-9, 1.149679, 3.163286e-6, 1.831975, 0.007187, 12.905787)
_XSI12922_RMSE_A = 4.62e-3


def xsi12922(path: str | None = None) -> Curve:
    """The 188-point curve of Li et al. 2023, with seeded noise that gives their fit's residual RMSE."""
    condition: dict[str, Any] = {"cells": 36, "temperature": 24.9, "irradiance": 1012.7, "usual_limits": "li2023"}
    if path:
        return original_curve(path, "xsi12922", condition)
    module = cell_circuit(_XSI12922_CELL, condition["temperature"]).connected(series=36)
    voltage = np.linspace(0, module.key_points().voc, 188)
    current = module.current(voltage)
    # An error in the current grows in the residual, most of all near open circuit.
    growth = module.residual(voltage, current - 1e-6) / 1e-6
    noise = np.random.default_rng(0).normal(0, _XSI12922_RMSE_A, voltage.size) / growth
    return Curve(voltage, current + noise, **condition, name="xsi12922", reconstructed=True)


def read_conditions(path: str) -> list[Curve]:
    """One device at many conditions: its curves, or the three points of each row of a key-point matrix."""
    curves = find_matrix(path)
    if not curves:
        readings = read_curves(path)
        curves = [reading.data for reading in readings if reading.data] or [readings[0].get()]
        for reading in readings:
            if reading.error:
                logging.getLogger("pvbench").warning("%s was left out: %s", reading.name, reading.error)
    require_columns(curves, Path(path).name, ("irradiance", "temperature"))
    return curves


def curve_near(curves: list[Curve], file: str, irradiance: float, temperature: float) -> Curve:
    """Among the module's curves from a user's file, the one near an irradiance in W/m² and a temperature in °C."""
    condition = {"cells": 36, "irradiance": irradiance, "temperature": temperature}
    return nearest_curve(curves, file, "xsi12922", condition, chosen_by=("irradiance", "temperature"))
