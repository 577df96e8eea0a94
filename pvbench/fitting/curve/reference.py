"""The best that any search can do on a problem, against which the harness measures success."""

from collections.abc import Iterator
from copy import copy
from weakref import WeakKeyDictionary

from numpy.random import Generator

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.dataset import curves_of
from pvbench.data.landmarks import rough_key_points
from pvbench.errors import InputError
from pvbench.fitting.curve.optimum import LOSSES, find_local_minimum, find_optimum, points_of
from pvbench.fitting.curve.space import Space
from pvbench.physics.circuit import KeyPoints
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import Problem, model_of, objective_of

NO_REFERENCE_FIT = f"It fits only one to three diodes to one curve, under one of: {', '.join(LOSSES)}."
_found: WeakKeyDictionary[Problem, dict[str, float] | None] = WeakKeyDictionary()


def best_fit(problem: Problem) -> dict[str, float] | None:
    """The globally best parameters inside the problem's limits, numbered as those limits are.

    None unless the problem fits one to three diodes to the points of one curve.
    """
    if problem not in _found:
        _found[problem] = fit_afresh(problem) if has_reference_fit(problem) else None
    return copy(_found[problem])


def has_reference_fit(problem: Problem) -> bool:
    is_bundled = objective_of(problem).callback is None and problem.objective in LOSSES
    return isinstance(problem.dataset, Curve) and bool(model_of(problem).diodes) and is_bundled


def fit_afresh(problem: Problem) -> dict[str, float]:
    """As ``best_fit``, but never from memory."""
    points, rough, space = _posed(problem)
    return _named(problem, space, find_optimum(points, rough, space, problem.objective))


def local_fits(problem: Problem, rng: Generator) -> Iterator[dict[str, float]]:
    """Without end: the minimum that a descent reaches from a random Rs and random idealities."""
    points, rough, space = _posed(problem)
    while True:
        yield _named(problem, space, find_local_minimum(points, rough, space, problem.objective, rng))


def _posed(problem: Problem) -> tuple[Floats, KeyPoints, Space]:
    if not has_reference_fit(problem):
        raise InputError(NO_REFERENCE_FIT)
    (curve,) = curves_of(problem.dataset)
    assert curve.temperature is not None and curve.cells is not None  # A problem has checked both.
    rough, volts = rough_key_points(curve), thermal_voltage(curve.temperature, curve.cells)
    return points_of(curve), rough, Space(model_of(problem).diodes or 1, problem.limits, volts, rough.voc)


def _named(problem: Problem, space: Space, x: Floats) -> dict[str, float]:
    parameters = space.parameters(x)
    return {name: parameters[name] for name in problem.limits}
