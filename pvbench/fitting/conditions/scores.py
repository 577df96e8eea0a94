"""How far a fitted law is from each measurement, in the terms that users judge it by."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pvbench.arrays import Floats
from pvbench.fitting.conditions.observations import KEY_POINTS, Observations
from pvbench.physics import diode
from pvbench.problems.models.law import Law
from pvbench.problems.predictions import is_defined

ERROR_COLUMNS = tuple(f"{name}_error_percent" for name in KEY_POINTS)


def error_table(law: Law, data: Observations, predictions: Sequence[tuple[Floats, Any]]) -> pd.DataFrame:
    """A row for each curve, in the data's order. A prediction is a vector of parameters and its curves' indices."""
    rows = {index: _row(law, vector, data, index) for vector, chosen in predictions for index in chosen}
    columns = ["name", "irradiance", "temperature", "rmse", *ERROR_COLUMNS]
    return pd.DataFrame([rows[index] for index in sorted(rows)], columns=columns)


def summary_of(table: pd.DataFrame) -> dict[str, float]:
    """The RMS error of each key point and the worst of Pmp, in %, and the median RMSE of whole curves, in A."""
    rms = np.sqrt((table[list(ERROR_COLUMNS)] ** 2).mean())
    of_curves = table["rmse"].dropna()
    return {
        **{f"{name}_rms_percent": float(value) for name, value in zip(KEY_POINTS, rms, strict=True)},
        "pmp_worst_percent": float(max(table["pmp_error_percent"], key=abs)),
        "median_rmse": float(of_curves.median()) if len(of_curves) else math.nan,
    }


def _row(law: Law, vector: Floats, data: Observations, index: int) -> tuple[Any, ...]:
    curve, circuit = data.curves[index], law.elements(vector, data.conditions[index])
    # Far from its data a law may give no circuit at all. That counts as predicting no current.
    modelled, current = np.zeros(len(KEY_POINTS)), np.zeros(curve.current.size)
    if is_defined(circuit):
        isc, voc, imp, vmp = diode.key_points(circuit)
        modelled, current = np.array([isc, voc, imp, vmp, imp * vmp]), diode.currents_at(circuit, curve.voltage)
    rmse = math.nan if data.only_key_points[index] else math.sqrt(np.mean((current - curve.current) ** 2))
    return curve.name, curve.irradiance, curve.temperature, rmse, *(100 * (modelled / data.measured[index] - 1))
