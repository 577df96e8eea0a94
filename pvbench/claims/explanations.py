"""Innocent causes of a claim that does not fit its problem: other data, or other limits."""

import itertools
from collections.abc import Iterator
from functools import cached_property

from pvbench.claims.rescoring import RMSES
from pvbench.data.curve import Curve
from pvbench.data.supplied_curves import variants_of
from pvbench.fitting.curve.reference import best_fit
from pvbench.printed import Printed
from pvbench.problems.parameters import without_diode_number
from pvbench.problems.problem import Problem, variant_of

# Wider limits start at 0, and end at these multiples of the given upper ones.
_WIDENING = {"photocurrent": 2, "saturation_current": 1000, "resistance_series": 10, "resistance_shunt": 1000}
_WIDE_IDEALITY = (0.5, 5.0)


class Neighbours:
    """The best fits of problems that an author may have solved instead of this one. Each is found once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def other_data(self, claim: Printed, noise: float) -> Iterator[str]:
        for version, objective, best in self._optima_of_variants:
            if claim.may_stand_for(best - noise, best + noise):
                yield f"It matches the best {objective} of the curve's known variant {version}: {best:.9e} A."
                return

    def wider_limits(self, claim: Printed) -> Iterator[str]:
        limits = self._problem.limits
        for parameters, best in self._optima_of_wider_limits:
            outside = [
                f"{name} = {value:.4g}"
                for name, value in parameters.items()
                if not limits[name][0] <= value <= limits[name][1]
            ]
            if best < claim.ceiling and outside:
                yield f"Wider limits would allow it: {best:.9e} A is reached with {', '.join(outside)}."
                return

    @cached_property
    def _optima_of_variants(self) -> list[tuple[str, str, float]]:
        curve, (least, most) = self._problem.dataset, self._problem.limits["resistance_shunt"]
        # Without its point at short circuit, a curve's best Rsh may lie on the limit, wherever a paper sets that.
        shunts = {"": (least, most), ", with a higher Rsh": (least, most * _WIDENING["resistance_shunt"])}
        variants = variants_of(curve) if isinstance(curve, Curve) else {}
        optima = []
        for version, remark, objective in itertools.product(variants, shunts, RMSES):
            limits = {"resistance_shunt": shunts[remark]}
            if found := _optimum(
                variant_of(self._problem, dataset=variants[version], objective=objective, limits=limits)
            ):
                optima.append((version + remark, objective, found[1]))
        return optima

    @cached_property
    def _optima_of_wider_limits(self) -> list[tuple[dict[str, float], float]]:
        # Many papers let a module's ideality, which is the cell's times their number, start at 1.
        cells = getattr(self._problem.dataset, "cells", None) or 1
        least_idealities = dict.fromkeys((_WIDE_IDEALITY[0], min(_WIDE_IDEALITY[0], 1 / cells)))
        problems = (with_wide_limits(self._problem, least) for least in least_idealities)
        return [optimum for optimum in map(_optimum, problems) if optimum]


def with_wide_limits(problem: Problem, least_ideality: float = _WIDE_IDEALITY[0]) -> Problem:
    limits = problem.limits
    for name, (least, most) in limits.items():
        if (stem := without_diode_number(name)) == "ideality":
            limits[name] = (min(least, least_ideality), max(most, _WIDE_IDEALITY[1]))
        elif stem in _WIDENING:
            limits[name] = (0.0, most * _WIDENING[stem])
    return variant_of(problem, limits=limits)


def _optimum(problem: Problem) -> tuple[dict[str, float], float] | None:
    return (parameters, problem.cost(parameters)) if (parameters := best_fit(problem)) else None
