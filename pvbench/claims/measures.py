"""What an honest author may have printed in place of the RMSE in A."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pvbench.data.dataset import curves_of
from pvbench.printed import Printed
from pvbench.problems.problem import Problem

# A claim matches a measure if it has this many digits, and is at most this far above the best fit's value.
_LEAST_DIGITS, _MATCHING = 3, 1e-3
# A common measure is also suspected of a claim whose fit would be up to this much worse than the best.
_SUSPECTED = 0.5


class Measure(NamedTuple):
    """Its value is ``factor`` times the RMSE to this ``power``."""

    name: str
    factor: float
    power: int = 1
    is_common: bool = False

    def of(self, rmse: float) -> float:
        return self.factor * rmse**self.power

    def matches(self, claim: Printed, best_rmse: float) -> bool:
        least, most = self.of(best_rmse), self.of(best_rmse * (1 + _MATCHING))
        return claim.digits >= _LEAST_DIGITS and (claim.meets(least, most) or claim.is_cut_off(least))

    def is_suspected(self, claim: Printed, best_rmse: float) -> bool:
        return self.is_common and claim.meets(self.of(best_rmse), self.of(best_rmse * (1 + _SUSPECTED)))


def other_measures(problem: Problem, best_fit: Mapping[str, float]) -> Iterator[Measure]:
    """For a problem of one curve and either RMSE."""
    curve, circuit = curves_of(problem.dataset)[0], problem.circuits(best_fit)[0]
    if problem.objective == "residual_rmse":
        errors = circuit.residual(curve.voltage, curve.current)
    else:
        errors = circuit.current(curve.voltage) - curve.current
    yield Measure("the sum of the squared errors (SSE)", errors.size, 2, is_common=True)
    yield Measure("the mean squared error (MSE)", 1, 2, is_common=True)
    yield Measure("the RMSE in mA", 1e3, is_common=True)
    yield Measure("the root of the sum of squares, divided by the number of points", 1 / math.sqrt(errors.size))
    yield Measure("the RMSE divided by the largest current", 1 / float(curve.current.max()))
    if errors.any():
        yield Measure("the mean absolute error (MAE)", float(np.abs(errors).mean() / np.sqrt(np.mean(errors**2))))
    for factor in (0.1, 0.01):
        yield Measure("the RMSE with a misprinted power of ten", factor)
