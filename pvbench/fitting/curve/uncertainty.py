"""Standard errors of fitted parameters, from the linearised model."""

import math

import numpy as np

from pvbench.arrays import Floats
from pvbench.fitting.curve import descent
from pvbench.fitting.curve.descent import LOWER, UPPER
from pvbench.fitting.curve.space import Space

# Under normal noise, least absolute errors spread this much more than least squares.
_ABSOLUTE_LOSS_SPREAD = math.sqrt(math.pi / 2)


def standard_errors(x: Floats, space: Space, points: Floats, loss: int) -> dict[str, float]:
    """For each parameter that is neither fixed nor on a limit; infinite where the data say nothing.

    Each is the larger of the textbook estimate, s²·(JᵀJ)⁻¹, and MacKinnon and White's HC3 (1985). The
    first assumes equal noise at every point, which noise in the voltage breaks on the steep part of a
    curve. The second does not, but is erratic on few points.
    """
    rows = descent.linearise(x, points, descent.state_at(x, points, loss))
    jacobian, errors = rows[:, :-1], rows[:, -1]
    free = (x > space.box[LOWER]) & (x < space.box[UPPER])
    deviations = np.full(x.size, np.inf)
    scales = np.sqrt((jacobian * jacobian).sum(axis=0))
    has_effect = free & (scales > 0) & (scales < np.inf)
    if 0 < has_effect.sum() < errors.size:
        deviations[has_effect] = _deviations(jacobian[:, has_effect] / scales[has_effect], errors) / scales[has_effect]
    if loss == descent.ABSOLUTE_ERROR:
        deviations *= _ABSOLUTE_LOSS_SPREAD
    by_name = space.parameter_deviations(x, deviations)
    return {name: by_name[name] for name, is_free in zip(space.names, free.tolist(), strict=True) if is_free}


def _deviations(jacobian: Floats, errors: Floats) -> Floats:
    left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
    influence = (right.T / np.maximum(singular, 1e-16)) @ left.T  # of each point on each parameter
    leverage = (left * left).sum(axis=1)
    pooled_variance = errors @ errors / (errors.size - singular.size)
    point_variances = (errors / np.maximum(1 - leverage, 1e-6)) ** 2
    squares = influence * influence
    return np.sqrt(np.maximum(squares.sum(axis=1) * pooled_variance, squares @ point_variances))
