"""Printed parameters, scored again, with every allowance for how they were printed and computed."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pvbench.data.dataset import curves_of
from pvbench.errors import unknown
from pvbench.fitting.curve.reference import best_fit
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, ZERO_CELSIUS_K
from pvbench.printed import Printed
from pvbench.problems.box import Limits
from pvbench.problems.parameters import quantity_of, without_diode_number
from pvbench.problems.problem import Problem, variant_of

RMSES = ("residual_rmse", "current_rmse")
# Values of k in J/K and q in C that papers use, beside today's. The ideality takes up the difference.
_OTHER_CONSTANTS = ((1.3806503e-23, 1.60217646e-19), (1.381e-23, 1.602e-19), (1.38e-23, 1.602e-19), (1.38e-23, 1.6e-19))
_CLEARLY_BETTER = 3  # Each departure from pvbench's convention must lower the cost by this factor.
_ROUGH_FIT = 0.1  # It must also bring the RMSE below this share of the largest current.


@dataclass(frozen=True, kw_only=True)
class Rescoring:
    """Printed parameters, scored again.

    Attributes:
        residual_rmse, current_rmse: at the digits as printed, in A.
        outside_limits: the parameters that lie outside the limits, however they were rounded.
        ranges: for each RMSE, its least and its most over all parameters that round to the printed ones.
    """

    residual_rmse: float
    current_rmse: float
    outside_limits: list[str]
    ranges: dict[str, tuple[float, float]]

    def explains(self, claim: Printed, objective: str) -> bool:
        """Whether some parameters that round to the printed ones have the claimed value."""
        return claim.may_stand_for(*self.ranges[objective])


def rescore(problem: Problem, parameters: Mapping[str, Printed]) -> Rescoring:
    _require_known(problem, parameters)
    limits = problem.limits
    values = {name: printed.value for name, printed in parameters.items()}
    scores = {objective: variant_of(problem, objective=objective).cost(values) for objective in RMSES}
    ranges = {objective: _range(variant_of(problem, objective=objective), parameters) for objective in RMSES}
    outside = [name for name, p in parameters.items() if p.most < limits[name][0] or p.least > limits[name][1]]
    return Rescoring(**scores, outside_limits=outside, ranges=ranges)


def in_likely_convention(problem: Problem, parameters: Mapping[str, Printed]) -> tuple[dict[str, Printed], str]:
    """The parameters in pvbench's convention, and in which they were printed, if in another.

    A wrong convention gives a curve far from the data, so the cost tells which is right.
    """
    _require_known(problem, parameters)
    curve = curves_of(problem.dataset)[0]
    cells = curve.cells or 1
    choices = {
        "resistance": {"": 1, "Rs and Rsh for one cell": cells / curve.strings},
        "ideality": {"": 1, "the ideality for the whole module": 1 / cells},
        "saturation_current": {"": 1, "the saturation current in µA": 1e-6},
    }
    solved, costs = variant_of(problem, objective="current_rmse"), []
    for chosen in itertools.product(*(options.items() for options in choices.values())):
        factors = dict(zip(choices, (factor for _, factor in chosen), strict=True))
        scaled = {
            name: replace(
                each, scale=each.scale * math.prod(f for start, f in factors.items() if name.startswith(start))
            )
            for name, each in parameters.items()
        }
        words = [text for text, _ in chosen if text]
        cost = solved.cost({name: each.value for name, each in scaled.items()})
        if not words or cost < _ROUGH_FIT * curve.current.max():
            costs.append((cost * _CLEARLY_BETTER ** len(words), scaled, " and ".join(words)))
    return min(costs, key=lambda each: each[0])[1:]


def _require_known(problem: Problem, parameters: Mapping[str, Printed]) -> None:
    if strange := [name for name in parameters if name not in problem.limits]:
        raise unknown(f"parameter of {problem.model}:", strange[0], problem.limits)


def favourable_reading(problem: Problem, parameters: Mapping[str, Printed], claim: Printed, noise: float) -> str | None:
    """On what assumption the parameters give the claimed value to within the noise: none (""), one, or None."""
    readings = {"": (1.0, False)}
    kelvin = getattr(problem.dataset, "temperature", None)
    for k, q in _OTHER_CONSTANTS:
        ratio, constants = k / q / BOLTZMANN_EV_PER_K, f"k = {k} J/K and q = {q} C"
        readings[f"with {constants}"] = ratio, False
        if kelvin is not None:
            colder = (kelvin + 273) / (kelvin + ZERO_CELSIUS_K)
            readings[f"with {constants}, and 273 K for 0 °C"] = ratio * colder, False
    readings["if their digits were cut off instead of rounded"] = 1.0, True

    for reading, (ratio, cut_off) in readings.items():
        scaled = {
            name: replace(each, scale=each.scale * ratio) if without_diode_number(name) == "ideality" else each
            for name, each in parameters.items()
        }
        least, most = _range(problem, scaled, cut_off=cut_off)
        if claim.may_stand_for(least - noise, most + noise):
            return reading
    return None


def _range(problem: Problem, parameters: Mapping[str, Printed], *, cut_off: bool = False) -> tuple[float, float]:
    """The least and the most cost of all parameters that would be printed so."""
    values, box = {name: printed.value for name, printed in parameters.items()}, _box(parameters, cut_off)
    # On so small a box the cost is as good as convex, and so is highest at a corner.
    points = [values, *(dict(zip(box, corner, strict=True)) for corner in itertools.product(*box.values()))]
    if all(value >= box[name][0] for name, value in values.items()):
        points.append(best_fit(variant_of(problem, limits=box)) or values)
    costs = list(map(problem.cost, points))
    return min(costs), max(costs)


def _box(parameters: Mapping[str, Printed], cut_off: bool) -> Limits:
    box = {}
    for name, printed in parameters.items():
        least, most = printed.least, printed.most + cut_off * printed.rounding
        box[name] = (least, most) if quantity_of(name).may_be_negative else (max(least, 0), max(most, 0))
    return box
