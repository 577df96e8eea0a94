"""Whether curves can be fitted together: they state their conditions, span enough of them, and are of one device."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pvbench.data.curve import Curve
from pvbench.errors import InputError
from pvbench.fitting.conditions.observations import Observations
from pvbench.input_names import by_caller
from pvbench.problems.models.law import Law

_LEAST_TEMPERATURE_SPAN_K, _LEAST_IRRADIANCE_RATIO = 10.0, 1.5
# What one device can do between two conditions, as changes of ln Voc and of ln(Isc/G). Each has margins for error
# in bright and in dim light, and ranges of slopes by kelvin and by ln G. The widest are those of shunted thin
# films, whose Voc in dim light differs by up to a quarter from one day to the next.
_DIM_W_M2 = 300.0
_PLAUSIBLE = {
    "Voc": ((0.04, 0.3), (-0.008, 0.0), (0.0, 0.35)),
    "Isc for its irradiance": ((0.1, 0.1), (-0.001, 0.003), (-0.1, 0.15)),
}
_MOST_COMPARED = 100  # Each curve is compared with so many others.
# A curve is odd if it contradicts this share of the others. A smaller share of odd curves gets only a warning.
_CONTRADICTED_SHARE, _MOST_ODD_SHARE = 0.1, 0.02
_MOST_REPEAT_SPREAD_PERCENT = 1.5  # The bundled outdoor curves repeat to 0.3 %.
_MOST_NAMED = 3


def check_stated(curves: Sequence[Curve]) -> None:
    """Refuse curves without an irradiance, a temperature or one cell count."""
    for quantity, heading in (("irradiance", "irradiance (W/m2)"), ("temperature", "temperature (C)")):
        if lacking := [curve.name for curve in curves if getattr(curve, quantity) is None]:
            remedy = by_caller(
                python=f"Give each Curve its {quantity}.",
                flags=f"Add a column '{heading}' to each file, or a line that states it above the table.",
            )
            raise InputError(
                f"The {quantity} is missing for {_named(lacking)}. A fit of several conditions needs it. {remedy}"
            )
    if lacking := [curve.name for curve in curves if curve.cells is None]:
        which = "" if len(lacking) == len(curves) else f" for {_named(lacking)}"
        remedy = by_caller(python="Give each Curve its cells.", flags="Give it as --cells N.")
        raise InputError(f"The number of cells in series is missing{which}. {remedy}")
    counts = {curve.cells: curve.name for curve in curves}
    if len(counts) > 1:
        stated = ", and ".join(f"{name} has {cells} cells" for cells, name in list(counts.items())[:_MOST_NAMED])
        raise InputError(f"These look like different modules: {stated}. Fit each module by itself.")


def check_one_device(data: Observations) -> list[str]:
    """Refuse curves that no one device could give. Returns warnings, if only a few of them are odd."""
    irradiance, temperature, isc, _ = data.landmarks.T
    others = np.unique(np.linspace(0, isc.size - 1, _MOST_COMPARED).astype(int))

    def changes(values: Any) -> Any:
        return values[:, None] - values[others]

    steps, warnings = (changes(temperature), changes(np.log(irradiance))), []
    for quantity, values in zip(_PLAUSIBLE, (data.measured[:, 1], isc / irradiance), strict=True):
        (in_bright, in_dim), *slopes = _PLAUSIBLE[quantity]
        margin = np.where(np.minimum.outer(irradiance, irradiance[others]) < _DIM_W_M2, in_dim, in_bright)
        ends = np.array([np.multiply.outer(each, step) for each, step in zip(slopes, steps, strict=True)])
        change = changes(np.log(values))
        excess = np.fmax(0, np.fmax(change - ends.max(1).sum(0), ends.min(1).sum(0) - change) - margin)
        odd = np.flatnonzero((excess > 0).mean(axis=1) > _CONTRADICTED_SHARE)
        if odd.size > _MOST_ODD_SHARE * isc.size:
            first = odd[excess[odd].sum(axis=1).argmax()]
            second = others[excess[first].argmax()]
            raise InputError(
                f"These look like different modules, because their conditions cannot explain the {quantity}: "
                f"{_described(data, first)}, but {_described(data, second)}. Fit each module by itself, or check "
                "the stated conditions."
            )
        if odd.size:
            warnings.append(
                f"The {quantity} of {_named([data.curves[k].name for k in odd])} does not agree with the other "
                "curves. Check for a different module, shade or a wrong condition."
            )
    return warnings


def repeat_warnings(fitted_errors: pd.DataFrame, conditions: Any) -> list[str]:
    """Modules of about the same size show only where they share conditions, as repeats that disagree."""
    spreads = fitted_errors["pmp_error_percent"].groupby(conditions).std().dropna()
    if spreads.empty or spreads.median() <= _MOST_REPEAT_SPREAD_PERCENT:
        return []
    return [
        f"Measurements at the same condition differ in Pmp, with a standard deviation of {spreads.median():.1f} %. "
        "They may be of different modules."
    ]


def check_spans(data: Observations, chosen: Any, law: Law, free: Sequence[str]) -> list[str]:
    """Refuse a range of conditions that is too narrow for some free parameter. Returns warnings for any other."""
    (dimmest, coldest), (brightest, hottest) = (end(data.landmarks[chosen, :2], axis=0) for end in (np.min, np.max))
    narrow = []
    if hottest - coldest < _LEAST_TEMPERATURE_SPAN_K:
        wanted = f"temperatures that span at least {_LEAST_TEMPERATURE_SPAN_K:g} K"
        narrow.append(("temperature", f"{coldest:.4g} to {hottest:.4g} °C", law.of_temperature, wanted))
    if brightest < _LEAST_IRRADIANCE_RATIO * dimmest:
        wanted = f"irradiances that span a factor of at least {_LEAST_IRRADIANCE_RATIO:g}"
        narrow.append(("irradiance", f"{dimmest:.4g} to {brightest:.4g} W/m²", law.of_irradiance, wanted))
    warnings = []
    for quantity, span, dependent, wanted in narrow:
        cause = f"The range of {quantity}, {span}, is too narrow"
        if undetermined := [name for name in dependent if name in free]:
            fixing = by_caller(python="limits={NAME: VALUE}", flags="--limit NAME=VALUE")
            raise InputError(
                f"{cause} to determine {', '.join(undetermined)} of {law.name}. Measure at {wanted}, "
                f"or give known values with {fixing}."
            )
        warnings.append(f"{cause} to test the law. Do not trust its predictions at another {quantity}.")
    return warnings


def _described(data: Observations, index: int) -> str:
    irradiance, temperature, isc, voc = data.landmarks[index]
    return (
        f"{data.curves[index].name} has {isc:.4g} A and {voc:.4g} V at {irradiance:.4g} W/m² and {temperature:.3g} °C"
    )


def _named(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
