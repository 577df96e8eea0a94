"""Fit a diode model to one curve, with no limits or starting guess to choose."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.landmarks import MeasuredPoints, measured_points, rough_key_points
from pvbench.errors import InputError, unknown
from pvbench.fitting.curve import cautions, descent
from pvbench.fitting.curve.optimum import LOSSES, find_optimum, points_of
from pvbench.fitting.curve.shape import shape_warnings
from pvbench.fitting.curve.space import Space
from pvbench.fitting.curve.uncertainty import standard_errors
from pvbench.input_names import choice
from pvbench.physics.circuit import Circuit, KeyPoints
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.bounds import Bounds, resolve
from pvbench.problems.box import Limits
from pvbench.problems.limits.derived import derived_limits
from pvbench.problems.models.diodes import DIODE_COUNTS, diode_model
from pvbench.problems.parameters import per_diode

OwnLimits = Mapping[str, Sequence[float] | float]

_PVLIB_NAMES = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth")
_ROUNDING = 1e-9  # Errors below this fraction of Isc are treated as rounding, not noise.
_LEAST_POWER_SHARE = 0.01  # A model with less of the measured power than this has fitted a dark curve.
# Values outside these ranges, in V and A, come from a wrong column or a wrong unit.
_LEAST_VOC, _MOST_VOC, _LEAST_ISC, _MOST_ISC = 1e-6, 1e6, 1e-15, 1e6


@dataclass(frozen=True, kw_only=True, eq=False)
class CurveFit:
    """The best fit of a model to a curve.

    Attributes:
        curve: the points that were fitted.
        model: the model's name.
        objective: the name of what was minimised.
        parameters: in A, V and Ω at the terminals. ``ideality`` is per cell, and absent unless the curve
            has a cell count and a temperature. Several diodes are numbered in ascending ideality.
        standard_errors: in the same units, for each parameter that is neither fixed nor on a limit.
        circuit: the fitted model.
        key_points: of the fitted model.
        rmse: the root mean square error of the current solved at each voltage, in A.
        residual_rmse: of the equation with the measured current inside it, in A.
        mae: the mean absolute error of that current, in A.
        warnings: what deserves a look, in sentences.
    """

    curve: Curve
    model: str
    objective: str
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    circuit: Circuit
    key_points: KeyPoints
    rmse: float
    residual_rmse: float
    mae: float
    warnings: tuple[str, ...]

    @property
    def measured(self) -> MeasuredPoints:
        """The curve's own ``isc`` in A, ``voc`` in V and ``pmp`` in W. One that the curve stops short of is None."""
        return measured_points(self.curve, rough_key_points(self.curve))

    def to_pvlib(self) -> dict[str, float]:
        """The fit in pvlib's terms.

        Returns:
            The keyword arguments of ``pvlib.pvsystem.singlediode``, in A, V and Ω.
        """
        if self.model != "single_diode":
            raise InputError(f"pvlib has no {self.model} model. Use the fit's circuit, or fit single_diode.")
        return {name: self.parameters[name] for name in _PVLIB_NAMES}

    def to_dict(self) -> dict[str, Any]:
        """What ``pvbench fit --json`` prints.

        Returns:
            The parameters, errors and key points, in A, V, Ω and W. A value that is unknown or not finite is None.
        """
        curve, names = self.curve, parameter_names(DIODE_COUNTS[self.model])
        return {
            **{"name": curve.name, "model": self.model, "objective": self.objective},
            **{name: self.parameters.get(name) for name in names},
            "standard_errors": {name: _finite(self.standard_errors.get(name)) for name in names},
            **{"rmse": self.rmse, "residual_rmse": _finite(self.residual_rmse), "mae": self.mae},
            **key_point_fields(self.key_points),
            **{"points": curve.voltage.size, "cells": curve.cells},
            **{"temperature": curve.temperature, "irradiance": curve.irradiance},
            **{f"measured_{name}": value for name, value in self.measured._asdict().items()},
            "warnings": list(self.warnings),
        }


def fit_curve(
    curve: Curve, *, model: str = "single_diode", objective: str = "current_rmse", limits: OwnLimits | None = None
) -> CurveFit:
    """The global optimum of the objective. The same points always give the same result.

    Args:
        curve: the measured points, in V and A.
        model: ``single_diode``, ``double_diode`` or ``triple_diode``.
        objective: ``current_rmse``, ``residual_rmse``, ``current_mae`` or ``nsse``.
        limits: your own, over those that follow from the data, as in ``Bounds``: a (lower, upper) pair for
            a parameter, or one number to fix it.
    """
    check_choices(model, objective)
    rough, diodes = rough_key_points(curve), DIODE_COUNTS[model]
    _check_curve(curve, rough, model)
    space, points = _space(curve, rough, model, limits), points_of(curve)
    x, space = space.in_ascending_ideality(find_optimum(points, rough, space, objective))
    parameters, errors = space.parameters(x), standard_errors(x, space, points, LOSSES[objective])
    circuit = space.circuit(parameters)
    key_points = circuit.key_points()
    _check_delivers_power(key_points, rough)
    current_errors = circuit.current(curve.voltage) - curve.current
    warnings = [
        *cautions.implausible_warnings(curve, rough),
        *shape_warnings(curve, rough, current_errors, model),
        *(_unneeded_diode_warnings(points, rough, space, x, objective) if diodes > 1 else []),
        *cautions.limit_warnings(parameters, space.limits),
        *cautions.undetermined_warnings(parameters, errors),
        *cautions.ideality_warnings(curve, parameters),
        *cautions.correlation_warnings(curve, current_errors, rough.isc),
    ]
    return CurveFit(
        curve=curve,
        model=model,
        objective=objective,
        parameters=_with_nNsVth(parameters, space),
        standard_errors=_with_nNsVth(errors, space),
        circuit=circuit,
        key_points=key_points,
        rmse=math.sqrt(current_errors @ current_errors / current_errors.size),
        residual_rmse=_mean_error(x, points, descent.SQUARED_RESIDUAL),
        mae=float(abs(current_errors).sum() / current_errors.size),
        warnings=tuple(warnings),
    )


def check_choices(model: str, objective: str) -> None:
    if model not in DIODE_COUNTS:
        raise unknown("model", model, DIODE_COUNTS)
    if objective not in LOSSES:
        raise unknown("objective", objective, LOSSES)


@cache
def parameter_names(diodes: int) -> tuple[str, ...]:
    """In the order in which results show them."""
    of_diodes = per_diode(("saturation_current", "ideality", "nNsVth"), diodes)
    return ("photocurrent", *of_diodes, "resistance_series", "resistance_shunt")


def key_point_fields(points: KeyPoints) -> dict[str, float | None]:
    fill_factor = points.fill_factor if points.isc * points.voc else None
    return {**vars(points), "pmp": points.pmp, "fill_factor": fill_factor}


def _check_curve(curve: Curve, rough: KeyPoints, model: str) -> None:
    needed, distinct = len(diode_model(model).parameters), len(set(curve.voltage.tolist()))
    if distinct < needed:
        raise InputError(
            f"Too few points: {model} has {needed} parameters, and the curve only {distinct} distinct voltages. "
            "Choose a simpler model, or measure more points."
        )
    if not (_LEAST_VOC < rough.voc < _MOST_VOC and _LEAST_ISC < rough.isc < _MOST_ISC):
        raise InputError(f"No device has {rough.isc:.3g} A and {rough.voc:.3g} V. Check the columns and their units.")
    if _current_rises(curve):
        raise InputError(
            "The current rises with the voltage. Give a curve under light with the photocurrent positive; "
            "read_curves settles the sign of a file."
        )


def _check_delivers_power(model: KeyPoints, rough: KeyPoints) -> None:
    if not model.pmp > _LEAST_POWER_SHARE * rough.pmp:
        raise InputError(
            "The best model delivers no power, so these points are not the curve of a working cell under light. "
            "Check the cell, its contacts and the columns."
        )


def _current_rises(curve: Curve) -> bool:
    """Whether the current at the highest voltage is more than twice that nearest to 0 V, which noise cannot explain."""
    return bool(curve.current[curve.voltage.argmax()] > 2 * curve.current[abs(curve.voltage).argmin()])


def _space(curve: Curve, rough: KeyPoints, model: str, own: OwnLimits | None) -> Space:
    volts = (
        None if curve.cells is None or curve.temperature is None else thermal_voltage(curve.temperature, curve.cells)
    )
    limits: Limits
    if not own:
        limits = derived_limits(curve, rough)
    elif volts is None:
        raise InputError("Limits of your own need the cell count and the temperature. Give both.")
    else:
        limits = resolve(Bounds("derived", limits=own), curve, diode_model(model))[1].limits
    return Space(DIODE_COUNTS[model], limits, volts, rough.voc)


def _unneeded_diode_warnings(points: Floats, rough: KeyPoints, space: Space, x: Floats, objective: str) -> list[str]:
    fewer, loss = space.without_a_diode(), LOSSES[objective]
    error = _mean_error(x, points, loss)
    simpler = _mean_error(find_optimum(points, rough, fewer, objective), points, loss)
    degrees_of_freedom = points.shape[1] - int(np.count_nonzero(space.box[0] < space.box[1]))
    if simpler > _ROUNDING * rough.isc and not cautions.adds_nothing(error, simpler, degrees_of_freedom):
        return []
    model = next(name for name, diodes in DIODE_COUNTS.items() if diodes == fewer.diodes)
    return [
        f"The extra diode adds nothing that noise would not: {model} reaches an error of {simpler:.4g} A, "
        f"against {error:.4g} A. Use {choice('model', model)}."
    ]


def _mean_error(x: Floats, points: Floats, loss: int) -> float:
    mean = descent.total_loss(x, points, loss) / points.shape[1]
    return mean if loss == descent.ABSOLUTE_ERROR else math.sqrt(mean)


def _with_nNsVth(values: dict[str, float], space: Space) -> dict[str, float]:
    """With nNsVth beside each ideality, and in order."""
    volts = space.thermal_voltage or 1.0
    idealities = {name: value for name, value in values.items() if "ideality" in name}
    values = values | {name.replace("ideality", "nNsVth"): value * volts for name, value in idealities.items()}
    return {name: values[name] for name in parameter_names(space.diodes) if name in values}


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None
