"""The best that any search can do on a problem, against which the harness measures success."""

from copy import copy
from weakref import WeakKeyDictionary

from pvbench.data.curve import Curve
from pvbench.data.landmarks import rough_key_points
from pvbench.fitting.curve.optimum import LOSSES, find_optimum, points_of
from pvbench.fitting.curve.space import Space
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import Problem, model_of, objective_of

_found: WeakKeyDictionary[Problem, dict[str, float] | None] = WeakKeyDictionary()


def best_fit(problem: Problem) -> dict[str, float] | None:
    """The globally best parameters inside the problem's limits, numbered as those limits are.

    None unless the problem fits one to three diodes to the points of one curve.
    """
    if problem not in _found:
        _found[problem] = fit_afresh(problem)
    return copy(_found[problem])


def fit_afresh(problem: Problem) -> dict[str, float] | None:
    """Likewise, but never from memory."""
    curve, limits = problem.dataset, problem.limits
    diodes, is_bundled = model_of(problem).diodes, objective_of(problem).callback is None
    if not (isinstance(curve, Curve) and diodes and is_bundled and problem.objective in LOSSES):
        return None
    assert curve.temperature is not None and curve.cells is not None  # A problem has checked both.
    rough = rough_key_points(curve)
    space = Space(diodes, limits, thermal_voltage(curve.temperature, curve.cells), rough.voc)
    parameters = space.parameters(find_optimum(points_of(curve), rough, space, problem.objective))
    return {name: parameters[name] for name in limits}
