"""The Levenberg–Marquardt method, with restarts."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Positive
from pvbench.algorithms.moves import copy, scatter
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.quadratic import minimise_in_box
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, Track, error_count, evaluate_errors, exhausted, state_of

_DIFFERENCE_STEP = 2.0**-26  # of the box's width; the square root of the precision of a double
_LEAST_DAMPING, _MOST_DAMPING = 1e-12, 1e20


@dataclass(frozen=True, kw_only=True)
class LevenbergMarquardt(Algorithm):
    """Levenberg–Marquardt (Marquardt, J. SIAM 11, 1963), damped as by Fan (J. Comput. Math. 21, 2003).

    It sees the errors r at a point, and works in the box scaled to a unit cube. Their Jacobian J comes from forward
    differences, which count against the budget. Each step s minimises

        |r + J·s|² + μ·|r|²·|s|²

    μ starts at 1. It is divided by 4 if the step gains over 3/4 of what this predicts, and multiplied by 4 if it gains
    less than 1/4. Once a descent has converged, another starts from a uniform point.

    Boundary rule: the step is minimised inside the box.

    Attributes:
        tolerance: a descent ends if a step can lower |r|² by no more than this fraction.
    """

    track: ClassVar[Track] = "errors"

    tolerance: Positive = 1e-10

    def minimize(self, search: Search, rng: Generator) -> None:
        _restart(state_of(search), stream_of(rng), error_count(search), self.tolerance)


@leaf
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for j in range(first.size):
        total += first[j] * second[j]
    return total


@kernel
def _differentiate(search: State, x: Floats, errors: Floats, slopes: Floats) -> None:
    """Write a row of the Jacobian's transpose for each coordinate. Where the model is undefined, it has no slope."""
    for d in range(x.size):
        here, width = x[d], search.upper[d] - search.lower[d]
        step = _DIFFERENCE_STEP * width
        x[d] = here + step if here + step <= search.upper[d] else here - step
        is_defined = evaluate_errors(search, x, slopes[d]) < math.inf and x[d] != here
        for j in range(errors.size):
            slopes[d, j] = (slopes[d, j] - errors[j]) * (width / (x[d] - here)) if is_defined else 0.0
        x[d] = here


@kernel
def _step(search: State, x: Floats, normal: Floats, gradient: Floats, damping: float, trial: Floats) -> float:
    """Write the trial point, and return the fall in |r|² that the linear model predicts."""
    size = x.size
    step, least, most, damped = np.zeros(size), np.empty(size), np.empty(size), normal.copy()
    for d in range(size):
        width = search.upper[d] - search.lower[d]
        least[d], most[d] = (search.lower[d] - x[d]) / width, (search.upper[d] - x[d]) / width
        damped[d, d] += damping
    minimise_in_box(damped, gradient, step, least, most)
    predicted = 0.0
    for d in range(size):
        trial[d] = x[d] + step[d] * (search.upper[d] - search.lower[d])
        predicted -= step[d] * (2 * gradient[d] + _dot(normal[d], step))
    clip(search, trial)
    return predicted


@kernel
def _descend(search: State, x: Floats, errors: Floats, tolerance: float) -> None:
    size = x.size
    slopes, normal, gradient = np.empty((size, errors.size)), np.empty((size, size)), np.empty(size)
    trial, trial_errors = np.empty(size), np.empty(errors.size)
    squares, damping, has_moved = _dot(errors, errors), 1.0, True
    while not exhausted(search) and squares < math.inf and damping < _MOST_DAMPING:
        if has_moved:
            _differentiate(search, x, errors, slopes)
            for d in range(size):
                gradient[d] = _dot(slopes[d], errors)
                for e in range(d + 1):
                    normal[d, e] = normal[e, d] = _dot(slopes[d], slopes[e])
        predicted = _step(search, x, normal, gradient, damping * squares, trial)
        if not predicted > tolerance * squares:
            return
        evaluate_errors(search, trial, trial_errors)
        trial_squares = _dot(trial_errors, trial_errors)
        gain = (squares - trial_squares) / predicted
        damping = max(damping / 4, _LEAST_DAMPING) if gain > 0.75 else damping if gain >= 0.25 else damping * 4
        has_moved = trial_squares < squares
        if has_moved:
            squares = trial_squares
            copy(trial, x)
            copy(trial_errors, errors)


@kernel
def _restart(search: State, rng: Stream, count: int, tolerance: float) -> None:
    x, errors = np.empty(search.lower.size), np.empty(count)
    while not exhausted(search):
        scatter(search, rng, x)
        evaluate_errors(search, x, errors)
        _descend(search, x, errors, tolerance)
