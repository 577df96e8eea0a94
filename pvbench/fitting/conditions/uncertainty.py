"""Standard errors of a law's parameters, and which parameters the conditions leave open."""

from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.fitting.conditions.descent import Space
from pvbench.problems.parameters import quantity_of

# A direction that moves the errors less than this, relative to the others, is lost in the finite differences.
_LEAST_SINGULAR_VALUE = 1e-6
# A parameter is undetermined if two standard errors reach zero. For a saturation current they must span a factor of
# ten, and for a coefficient that may well be zero they must cover half of its range.
_RELATIVE, _RELATIVE_OF_SATURATION, _SHARE_OF_RANGE = 0.5, 1.15, 0.125


def standard_errors(rows: Floats, conditions: Any, space: Space, point: Floats) -> dict[str, float]:
    """For each parameter that is neither fixed nor on a limit; infinite where the data say nothing.

    Each is the larger of the textbook estimate and the linearised jackknife over conditions (CR3, Bell and
    McCaffrey 2002). The errors of one condition move together, so the first alone is far too small for whole curves.

    Args:
        rows: from ``linearise``.
        conditions: the number of the condition behind each error.
    """
    on_limits, errors, scales = space.sides(point), rows[0], np.linalg.norm(rows[1:], axis=1)
    inside = np.array([name not in on_limits for name in space.names])
    has_effect = inside & (scales > 0)
    deviations = np.full(point.size, np.inf)
    if has_effect.any():
        jacobian = (rows[1:][has_effect] / scales[has_effect, None]).T
        deviations[has_effect] = _deviations(jacobian, errors, conditions) / scales[has_effect]
    by_name = zip(space.names, (deviations * space.slopes(point)).tolist(), strict=True)
    return {name: deviation for name, deviation in by_name if name not in on_limits}


def _deviations(jacobian: Floats, errors: Floats, conditions: Any) -> Floats:
    left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
    is_seen = singular > _LEAST_SINGULAR_VALUE * singular[0]
    left, to_parameters = left[:, is_seen], right[is_seen].T / singular[is_seen]
    textbook = (to_parameters**2).sum(axis=1) * (errors @ errors) / max(errors.size - singular.size, 1)

    order = np.argsort(conditions, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(conditions[order])) + 1)
    remaining = np.eye(is_seen.sum()) - np.array([left[group].T @ left[group] for group in groups])
    pulls = np.array([left[group].T @ errors[group] for group in groups])
    shifts = np.einsum("gij,gj->gi", np.linalg.pinv(remaining, 1e-8, hermitian=True), pulls) @ to_parameters.T
    jackknife = (shifts**2).sum(axis=0) * (len(groups) - 1) / len(groups)

    is_unseen = (right[~is_seen] ** 2).sum(axis=0) > _LEAST_SINGULAR_VALUE
    return np.where(is_unseen, np.inf, np.sqrt(np.maximum(textbook, jackknife)))


def undetermined(parameters: dict[str, float], errors: dict[str, float], space: Space) -> tuple[str, ...]:
    """The parameters whose standard errors are too large for their values to mean anything."""
    spans = dict(zip(space.names, space.spans, strict=True))

    def largest_useful_error(name: str) -> float:
        if quantity_of(name).may_be_negative:
            return _SHARE_OF_RANGE * spans[name]
        return parameters[name] * (_RELATIVE_OF_SATURATION if name.startswith("saturation") else _RELATIVE)

    return tuple(name for name, error in errors.items() if error > largest_useful_error(name))
