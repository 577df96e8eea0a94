"""Sequential quadratic programming on the logarithm of the cost, through SciPy."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Positive
from pvbench.algorithms.local import descend
from pvbench.problems.search import Search


@dataclass(frozen=True, kw_only=True)
class SLSQP(Algorithm):
    """SciPy's SLSQP (Kraft, DFVLR-FB 88-28, 1988) on the logarithm of the cost, with restarts.

    The cost of a diode model spans many powers of ten, and its logarithm is far nearer to a quadratic. Forward
    differences count against the budget. The first descent starts from the bounds' guess, if they offer one, and every
    other from a uniform point.

    Boundary rule: each quadratic model is minimised inside the box.

    Attributes:
        tolerance: SciPy's ``ftol``, which here is a relative change of the cost.
    """

    compiled: ClassVar[bool] = False

    tolerance: Positive = 1e-10

    def minimize(self, search: Search, rng: Generator) -> None:
        options = {"ftol": self.tolerance, "maxiter": search.budget}
        descend(search, rng, "SLSQP", options, scaled=True, restarts=True, logarithmic=True)
