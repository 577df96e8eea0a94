"""Whether curves can be fitted together: they state their conditions, and span enough of them."""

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
_MOST_REPEAT_SPREAD_PERCENT = 1.5  # The bundled outdoor curves repeat to 0.3 %.
_MOST_NAMED = 3


def check_stated(curves: Sequence[Curve]) -> None:
    """Refuse curves without an irradiance, a temperature or one cell count."""
    for quantity, heading in (("irradiance", "irradiance (W/m2)"), ("temperature", "temperature (C)")):
        if lacking := [curve.name for curve in curves if getattr(curve, quantity) is None]:
            remedy = by_caller(
                python=f"Give each Curve its {quantity}.",
                flags=f"Name its column with --{quantity}-column COLUMN. If a file has none, add a column '{heading}'.",
            )
            raise InputError(
                f"The {quantity} is missing for {named(lacking)}. A fit of several conditions needs it. {remedy}"
            )
    if lacking := [curve.name for curve in curves if curve.cells is None]:
        which = "" if len(lacking) == len(curves) else f" for {named(lacking)}"
        remedy = by_caller(python="Give each Curve its cells.", flags="Give it as --cells N.")
        raise InputError(f"The number of cells in series is missing{which}. {remedy}")
    counts = {curve.cells: curve.name for curve in curves}
    if len(counts) > 1:
        stated = ", and ".join(f"{name} has {cells} cells" for cells, name in list(counts.items())[:_MOST_NAMED])
        raise InputError(f"These look like different modules: {stated}. Fit each module by itself.")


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


def named(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
