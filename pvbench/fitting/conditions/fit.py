"""Fit one model to many curves or to a matrix of key points, with no limits or starting guess to choose."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet
from pvbench.errors import InputError, unknown
from pvbench.fitting.conditions import checks, repeats, uncertainty
from pvbench.fitting.conditions.descent import fit_points, linearise, space_for
from pvbench.fitting.conditions.observations import Observations
from pvbench.fitting.conditions.result import JointFit, error_table, summary_of
from pvbench.fitting.conditions.screening import screen
from pvbench.fitting.curve.fit import CurveFit, OwnLimits, fit_curve
from pvbench.input_names import choice
from pvbench.options import bundled_targets
from pvbench.problems.bounds import own_limits
from pvbench.problems.choices import as_model
from pvbench.problems.models.diodes import DIODE_COUNTS
from pvbench.problems.models.law import Law
from pvbench.problems.parameters import without_diode_number

Curves = CurveSet | Iterable[Curve]

_LEAST_CONDITIONS = 3
_MOST_HELD_OUT_SINGLY, _FOLDS = 30, 5
_VALUES_OF_KEY_POINTS = 4  # Pmp follows from Imp and Vmp.
# A law is clearly worse if its error of Pmp is above the best by these points and this ratio, or by the larger ratio.
_WORSE_POINTS, _WORSE_RATIO, _FAR_WORSE_RATIO = 0.3, 1.25, 3.0
_POOR_PMP_PERCENT = 5.0  # Good laboratories measure Pmp to about 3 %.


def fit_together(
    curves: Curves, *, model: str | None = None, held_out: Curves | None = None, limits: OwnLimits | None = None
) -> JointFit | CurveFit:
    """Fit one model to all the curves of a device, and test it on conditions that it was not fitted to.

    Args:
        curves: whole curves or rows of a matrix, as from ``read_curves`` and ``read_matrix``. Each needs its
            irradiance in W/m², its temperature in °C and its cells in series.
        model: a law, such as ``desoto``, ``cec``, ``pvsyst``, ``li`` or ``single_diode_thermal``. By default all are
            fitted, and the simplest is returned whose error of Pmp on held-out conditions is not clearly worse.
        held_out: other curves of the device to test on. By default the conditions of ``curves`` are held out in turn.
        limits: your own, as in ``Bounds``: a (lower, upper) pair for a parameter, or one number to fix it.

    Returns:
        A ``JointFit``. If the curves all repeat one condition and no law is asked for, their points are pooled
        into one ordinary ``CurveFit``, of ``single_diode`` or of the diode model that is named.
    """
    check_model(model)
    together = _as_curves(curves)
    name = _name_of(curves, together)
    if is_one_ordinary_fit(together, model):
        if held_out is not None:
            raise InputError("The curves to fit need several conditions and a law, to predict held-out curves.")
        return fit_curve(pool(together, name), model=model or "single_diode", limits=limits)
    return fit_laws(together, [model] if model else list(laws()), held_out=held_out, limits=limits, name=name)


def fit_laws(
    curves: Curves,
    models: Sequence[str],
    *,
    held_out: Curves | None = None,
    limits: OwnLimits | None = None,
    name: str = "",
) -> JointFit:
    """The first of these laws that is not clearly worse, with the others as its ``rivals``. See ``fit_together``."""
    given, others = _as_curves(curves), () if held_out is None else _as_curves(held_out)
    kept, warnings = screen([*given, *others])
    usable = set(kept)
    fitted, tested = ([curve for curve in own if curve in usable] for own in (given, others))
    if len(fitted) < _LEAST_CONDITIONS:
        raise _too_few_conditions(len(fitted))
    data, name = Observations([*fitted, *tested]), name or _name_of(curves, fitted)
    conditions = repeats.condition_numbers(*data.landmarks[: len(fitted), :2].T)
    candidates = [laws()[model] for model in models]
    fits, refusals = [], []
    for law, own in zip(candidates, _limits_for_each(candidates, limits or {}), strict=True):
        try:
            fits.append(_fit_law(law, data, conditions, own, name))
        except InputError as error:
            refusals.append((law.name, error))
    if not fits:
        raise refusals[0][1]
    warnings += [f"{model} was not compared. {error}" for model, error in refusals]
    scores = {fit: fit.held_out["pmp_rms_percent"] for fit in fits}
    least = min(scores.values())
    acceptable = min(max(least + _WORSE_POINTS, _WORSE_RATIO * least), _FAR_WORSE_RATIO * least)
    best = next(fit for fit in fits if scores[fit] <= acceptable)
    rivals = sorted((fit for fit in fits if fit is not best), key=scores.__getitem__)
    return replace(best, rivals=tuple(rivals), warnings=(*warnings, *best.warnings))


@cache
def laws() -> dict[str, Law]:
    """The options of ``model`` that hold at all conditions, the simplest first: pvlib's, then the papers'."""
    found = (model for name in bundled_targets("model") if isinstance(model := as_model(name), Law))
    return {law.name: law for law in sorted(found, key=lambda law: (law.to_pvlib is None, len(law.parameters)))}


def check_model(model: str | None) -> None:
    if model is not None and model not in (known := [*laws(), *DIODE_COUNTS]):
        raise unknown("model", model, known)


def is_one_ordinary_fit(curves: Sequence[Curve], model: str | None) -> bool:
    """Whether the curves are to be pooled, because of the model that is asked for or because they are repeats."""
    return model in DIODE_COUNTS or (model is None and repeats.state_one_condition(curves))


def pool(curves: Sequence[Curve], name: str) -> Curve:
    """Repeats of one condition as one curve. Any other curves are refused."""
    if not repeats.state_one_condition(curves):
        raise InputError(
            f"These curves are at several conditions, and a diode model holds at one. Use {choice('model', 'pvsyst')}, "
            "or name no model to compare the laws."
        )
    if not repeats.look_alike(curves):
        if any(curve.irradiance is None or curve.temperature is None for curve in curves):
            checks.check_stated(curves)
        raise InputError(
            "These look like different modules: they state the same irradiance and temperature, but differ in Isc, "
            "Voc or cell count. Fit each module by itself, or give each curve its own condition."
        )
    return repeats.pooled(curves, name)


def _fit_law(law: Law, data: Observations, conditions: Any, limits: OwnLimits, name: str) -> JointFit:
    """``conditions`` numbers the curves to fit, which come first in the data."""
    own, chosen = own_limits(limits, law), np.arange(conditions.size)
    space = space_for(law, data, chosen, own)
    warnings = checks.check_spans(data, chosen, law, space.names)
    _check_enough(law, data, conditions, len(space.names))
    space, point = fit_points(law, data, chosen, own)
    vector = space.decode(point[None])[0]
    parameters = dict(zip(law.parameters, vector.tolist(), strict=True))
    rows = linearise(law, data, chosen, space, point)
    errors = uncertainty.standard_errors(rows, np.repeat(conditions, data.sizes[chosen]), space, point)
    undetermined = uncertainty.undetermined(parameters, errors, space)

    if tested := len(data.curves) - chosen.size:
        validation = f"{tested:,} other curves were held out"
        predictions = [(vector, chosen.size + np.arange(tested))]
    else:
        validation, predictions = _cross_validate(law, data, conditions, own)
    fitted_errors, held_out_errors = error_table(law, data, [(vector, chosen)]), error_table(law, data, predictions)

    warnings += checks.repeat_warnings(fitted_errors, conditions)
    sides = space.sides(point).items()
    warnings += [f"{each} is at its {side} limit: the limit sets it, not the data." for each, side in sides]
    if undetermined:
        warnings.append(f"These conditions cannot determine {', '.join(undetermined)}: see the standard errors.")
    if (missed := summary_of(held_out_errors)["pmp_rms_percent"]) > _POOR_PMP_PERCENT:
        warnings.append(
            f"{law.name} misses Pmp by {missed:.1f} % RMS on held-out conditions. It does not suit this device, or "
            "the conditions are too few, or the curves are not all of one module."
        )
    return JointFit(
        name=name,
        cells=data.curves[0].cells or 1,
        parameters=parameters,
        standard_errors=errors,
        undetermined=undetermined,
        fitted_errors=fitted_errors,
        held_out_errors=held_out_errors,
        validation=validation,
        conditions=int(conditions.max()) + 1,
        warnings=tuple(warnings),
        _law=law,
    )


def _cross_validate(law: Law, data: Observations, conditions: Any, own: Any) -> tuple[str, list[tuple[Any, Any]]]:
    """Each fit starts afresh, so that it takes nothing from the curves that it predicts."""
    count = int(conditions.max()) + 1
    folds = count if count <= _MOST_HELD_OUT_SINGLY else _FOLDS
    predictions = []
    for fold in range(folds):
        is_held_out = conditions % folds == fold
        kept = np.flatnonzero(~is_held_out)
        space, point = fit_points(law, data, kept, own)
        predictions.append((space.decode(point[None])[0], np.flatnonzero(is_held_out)))
    part = "each" if folds == count else f"each of {folds} interleaved parts"
    return f"{part} of the {count:,} conditions was held out in turn", predictions


def _check_enough(law: Law, data: Observations, conditions: Any, free: int) -> None:
    if conditions.max() + 1 < _LEAST_CONDITIONS:
        raise _too_few_conditions(conditions.max() + 1)
    values = np.where(data.only_key_points, _VALUES_OF_KEY_POINTS, data.sizes)[: conditions.size]
    by_condition = np.zeros(conditions.max() + 1, int)
    np.maximum.at(by_condition, conditions, values)
    if (left := by_condition.sum() - by_condition.max()) < free:
        raise InputError(
            f"Too few conditions: {law.name} has {free} free parameters, and with one condition held out only "
            f"{left} measured values remain. Measure at more conditions, or choose a simpler law."
        )


def _too_few_conditions(count: int) -> InputError:
    return InputError(
        f"Too few conditions: a law needs at least {_LEAST_CONDITIONS}, over a range of irradiance and of "
        f"temperature, and these curves have {count}."
    )


def _limits_for_each(candidates: Sequence[Law], limits: OwnLimits) -> list[OwnLimits]:
    """Each law gets the limits of the parameters that it has."""
    known = [{*law.parameters, *map(without_diode_number, law.parameters)} for law in candidates]
    for name in limits.keys() - set().union(*known):
        raise unknown("parameter", name, set().union(*known))
    return [{name: ends for name, ends in limits.items() if name in names} for names in known]


def _as_curves(curves: Curves) -> tuple[Curve, ...]:
    given = curves.curves if isinstance(curves, CurveSet) else tuple(curves) if isinstance(curves, Iterable) else ()
    if not given or not all(isinstance(curve, Curve) for curve in given):
        raise InputError("Give a CurveSet, or a list of one or more Curve objects. A Reading gives its own by get().")
    return given


def _name_of(given: Curves, curves: Sequence[Curve]) -> str:
    if isinstance(given, CurveSet):
        return given.name
    return curves[0].name + (f" and {len(curves) - 1:,} more" if len(curves) > 1 else "")
