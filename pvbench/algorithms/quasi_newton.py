"""A quasi-Newton method, through SciPy."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Positive
from pvbench.algorithms.local import descend
from pvbench.problems.search import Search


@dataclass(frozen=True, kw_only=True)
class QuasiNewton(Algorithm):
    """SciPy's L-BFGS-B (Byrd, Lu, Nocedal and Zhu, SIAM J. Scientific Computing 16, 1995).

    One local descent, from the bounds' guess or else a uniform point. Its forward differences count against
    the budget, and it stops early once it converges.

    Coordinates are scaled by the guess or the box, unless ``scaled`` is false. A start on a limit moves a millionth
    inside. An undefined start is drawn again, and a later undefined point gets a finite cost above the start's.

    Boundary rule: the gradient is projected onto the box.

    Attributes:
        tolerance: SciPy's ``ftol`` and ``gtol``.
        scaled: measure each coordinate in units of the guess, or else of the box's width. Without that, a
            finite difference in raw units can be larger than a saturation current.
        restarts: descend again from uniform points, until the budget is spent.
    """

    compiled: ClassVar[bool] = False

    tolerance: Positive = 1e-12
    scaled: bool = True
    restarts: bool = False

    def minimize(self, search: Search, rng: Generator) -> None:
        options = {"ftol": self.tolerance, "gtol": self.tolerance, "maxfun": search.budget, "maxiter": search.budget}
        descend(search, rng, "L-BFGS-B", options, scaled=self.scaled, restarts=self.restarts)
