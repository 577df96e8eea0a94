"""Warnings about fitted parameters: on a limit, not determined, or not physical."""

from collections.abc import Mapping

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.input_names import argument, by_caller
from pvbench.physics.circuit import KeyPoints
from pvbench.problems.box import Limits

# A parameter is undetermined above this relative standard error: two standard errors then reach zero or,
# for I0, span a factor of ten.
_UNDETERMINED, _UNDETERMINED_SATURATION = 0.5, 1.15
_LEAST_IDEALITY, _MOST_IDEALITY = 0.75, 6.0
_HOTTEST_USUAL_C = 120.0  # Modules are rated to 85 °C, and stress tests seldom go beyond this.
_LEAST_FILL_FACTOR = 0.28  # A resistor has 0.25.
_LEAST_CELL_VOLTS = 0.1  # Even germanium, with its small band gap, gives twice this.
_EXACT = 1e-4  # Errors below this fraction of Isc are those of a computed curve.
_CORRELATION_THAT_DOUBLES, _CORRELATION_BY_CHANCE = 0.6, 3.0  # The second is in standard deviations.
_SIGNIFICANCE = 0.05
_LIMIT_MEANINGS = {
    ("resistance_shunt", "upper"): "the curve shows no more shunt loss than that",
    ("resistance_series", "lower"): "the curve shows no more series loss than that",
}


def implausible_warnings(curve: Curve, rough: KeyPoints) -> list[str]:
    """Warn of a device or a condition that is more likely a fault than a measurement."""
    warnings = []
    if curve.temperature is not None and curve.temperature > _HOTTEST_USUAL_C:
        warnings.append(
            f"A cell at {curve.temperature:g} °C is unusual, and the ideality depends on it. If the value is in "
            f"kelvin, give {argument('temperature')} in °C."
        )
    if rough.fill_factor < _LEAST_FILL_FACTOR:
        warnings.append(
            f"The measured fill factor is only {rough.fill_factor:.2f}, and a resistor has 0.25. The cell may be "
            "dead, shunted or badly contacted, and the diode's parameters then mean little."
        )
    if (per_cell := rough.voc / (curve.cells or 1)) < _LEAST_CELL_VOLTS:
        warnings.append(
            f"Voc is only {per_cell:.2g} V a cell. The cell may be dead, or the unit of the voltage or the cell "
            "count may be wrong."
        )
    return warnings


def limit_warnings(parameters: Mapping[str, float], limits: Limits) -> list[str]:
    return [
        f"{name} is at its {side} limit: {_LIMIT_MEANINGS.get((name, side), 'the limit sets it, not the data')}."
        for name, ends in limits.items()
        for side, limit in zip(("lower", "upper"), ends, strict=True)
        if parameters[name] == limit and ends[0] < ends[1]
    ]


def undetermined_warnings(parameters: Mapping[str, float], errors: Mapping[str, float]) -> list[str]:
    undetermined = [
        name
        for name, error in errors.items()
        if error > parameters[name] * (_UNDETERMINED_SATURATION if name.startswith("saturation") else _UNDETERMINED)
    ]
    if not undetermined:
        return []
    verb = "is" if len(undetermined) == 1 else "are"
    return [f"{', '.join(undetermined)} {verb} not determined by the data: see the standard errors."]


def correlation_warnings(curve: Curve, errors: Floats, isc: float) -> list[str]:
    """For errors in A whose neighbours correlate by r, standard errors are too small by √((1 + r)/(1 − r))."""
    ordered = errors[np.argsort(curve.voltage, kind="stable")]
    if ordered @ ordered < errors.size * (_EXACT * isc) ** 2:
        return []
    correlation = ordered[1:] @ ordered[:-1] / (ordered @ ordered)
    if correlation < max(_CORRELATION_THAT_DOUBLES, _CORRELATION_BY_CHANCE / errors.size**0.5):
        return []
    return [
        "The errors of neighbouring points are correlated, so the standard errors are too small, probably by a factor "
        "of two or more. The light may have drifted, or the model misses something."
    ]


def ideality_warnings(curve: Curve, parameters: Mapping[str, float]) -> list[str]:
    required = {
        f"the cell count ({argument('cells')})": curve.cells,
        f"the temperature ({argument('temperature')})": curve.temperature,
    }
    if lacking := [name for name, value in required.items() if value is None]:
        return [f"The ideality could not be derived from nNsVth without {' and '.join(lacking)}."]
    if parameters.get("ideality_1", 1.0) < _LEAST_IDEALITY:
        limits = by_caller(python="limits={'ideality': (1, 4)}", flags="--limit ideality=1,4")
        return [f"ideality_1 of {parameters['ideality_1']:.2f} a cell is not physical. Try {limits}."]
    ideality = parameters.get("ideality", 1.0)
    if ideality < _LEAST_IDEALITY:
        return [
            f"An ideality of {ideality:.2f} a cell is not physical. Check the cell count of {curve.cells}: "
            "a half-cut module has half of its cells in series."
        ]
    if ideality > _MOST_IDEALITY:
        return [f"An ideality of {ideality:.3g} a cell is very high. Check the cell count of {curve.cells}."]
    return []


def adds_nothing(error: float, simpler_error: float, degrees_of_freedom: int) -> bool:
    """Whether two more parameters gain no more than noise would give them.

    This is the F-test. With two extra parameters its p-value is (SSE/SSE_simpler)^(degrees of freedom/2).
    """
    return error >= simpler_error or (error / simpler_error) ** degrees_of_freedom > _SIGNIFICANCE
