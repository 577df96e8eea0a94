"""What a fit of several conditions gives, and how far it is from each measurement."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pvbench.arrays import Floats
from pvbench.fitting.conditions.observations import KEY_POINTS, Observations
from pvbench.physics import diode
from pvbench.physics.circuit import Circuit
from pvbench.problems.models.fitted import FittedLaw
from pvbench.problems.models.law import Law
from pvbench.problems.predictions import is_defined

ERROR_COLUMNS = tuple(f"{name}_error_percent" for name in KEY_POINTS)


@dataclass(frozen=True, kw_only=True, eq=False)
class JointFit:
    """One law, fitted to measurements at many irradiances and temperatures.

    Attributes:
        name: what tables and messages call the device.
        cells: cells in series.
        parameters: in A, V, Ω, eV and K at the terminals. Idealities are per cell.
        standard_errors: in the same units, for each parameter that is neither fixed nor on a limit.
        undetermined: the parameters that these conditions cannot determine.
        fitted_errors: a row for each fitted curve: its ``name``, ``irradiance`` in W/m², ``temperature`` in °C,
            the ``rmse`` of a whole curve's current in A, and model over measurement minus 1 for each key point,
            as ``isc_error_percent`` and likewise for ``voc``, ``imp``, ``vmp`` and ``pmp``. ``measured_pmp`` is in W.
        held_out_errors: the same for curves that were predicted by a fit without them.
        validation: how curves were held out, in words.
        conditions: how many different ones were fitted.
        warnings: what deserves a look, in sentences.
        rivals: the fits of the other laws, best first, if laws were compared.
    """

    name: str
    cells: int
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    undetermined: tuple[str, ...]
    fitted_errors: pd.DataFrame = field(repr=False)
    held_out_errors: pd.DataFrame = field(repr=False)
    validation: str
    conditions: int
    warnings: tuple[str, ...]
    rivals: tuple["JointFit", ...] = field(default=(), repr=False)
    _law: Law = field(repr=False)

    @property
    def model(self) -> str:
        """The law's name."""
        return self._law.name

    @property
    def held_out(self) -> dict[str, float]:
        """``held_out_errors`` in short.

        The keys are ``pmp_rms_percent`` and likewise for the other key points, ``pmp_worst_percent``, and
        ``median_rmse`` in A, which is NaN without whole curves.
        """
        return summary_of(self.held_out_errors)

    @property
    def fitted(self) -> dict[str, float]:
        """``fitted_errors`` in short, with the keys of ``held_out``."""
        return summary_of(self.fitted_errors)

    def circuit(self, *, irradiance: float, temperature: float) -> Circuit:
        """The fitted law at one condition.

        Args:
            irradiance: in W/m².
            temperature: of the cells, in °C.
        """
        return law_of(self).circuit(irradiance, temperature)

    def to_pvlib(self) -> dict[str, float]:
        """The fit in pvlib's terms.

        Returns:
            The keyword arguments of ``calcparams_desoto``, ``calcparams_cec`` or ``calcparams_pvsyst``.
        """
        return law_of(self).to_pvlib()

    def to_dict(self) -> dict[str, Any]:
        """What ``pvbench fit --together --json`` prints.

        Returns:
            The parameters, their standard errors and the fit's errors. A value that is unknown or not finite is None.
        """
        return {
            **{"name": self.name, "model": self.model, **self.parameters},
            "standard_errors": _finite({name: self.standard_errors.get(name, math.nan) for name in self.parameters}),
            "undetermined": list(self.undetermined),
            **({self.model: self.to_pvlib()} if self._law.to_pvlib else {}),
            **{"held_out": _finite(self.held_out), "fitted": _finite(self.fitted), "validation": self.validation},
            **{"curves": len(self.fitted_errors), "conditions": self.conditions, "cells": self.cells},
            "warnings": list(self.warnings),
        }


def law_of(fit: JointFit) -> FittedLaw:
    return FittedLaw(fit._law, fit.parameters, fit.cells)


def _finite(values: Mapping[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def error_table(law: Law, data: Observations, predictions: Sequence[tuple[Floats, Any]]) -> pd.DataFrame:
    """A row for each curve, in the data's order. A prediction is a vector of parameters and its curves' indices."""
    rows = {index: _row(law, vector, data, index) for vector, chosen in predictions for index in chosen}
    columns = ["name", "irradiance", "temperature", "rmse", *ERROR_COLUMNS, "measured_pmp"]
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
    errors = 100 * (modelled / data.measured[index] - 1)
    return curve.name, curve.irradiance, curve.temperature, rmse, *errors, data.measured[index, -1]
