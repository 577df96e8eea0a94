"""A trust-region method, through SciPy."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Positive
from pvbench.algorithms.local import descend
from pvbench.problems.search import Search


@dataclass(frozen=True, kw_only=True)
class TrustRegion(Algorithm):
    """SciPy's ``trust-constr`` with a BFGS Hessian (Byrd, Hribar and Nocedal, SIAM J. Optimization 9, 1999).

    One local descent, from the bounds' guess or else a uniform point. Its forward differences count against
    the budget, and it stops early once it converges. It sees the cost alone, not the residuals, so it is
    not a least-squares solver.

    Coordinates are scaled by the guess or the box, unless ``scaled`` is false. A start on a limit moves a millionth
    inside. An undefined start is drawn again, and a later undefined point gets a finite cost above the start's.

    Boundary rule: a logarithmic barrier, which keeps every step inside the box.

    Attributes:
        tolerance: SciPy's ``xtol``, ``gtol`` and ``barrier_tol``.
        scaled: as in ``QuasiNewton``.
        restarts: likewise.
    """

    compiled: ClassVar[bool] = False

    tolerance: Positive = 1e-10
    scaled: bool = True
    restarts: bool = False

    def minimize(self, search: Search, rng: Generator) -> None:
        options = dict.fromkeys(("xtol", "gtol", "barrier_tol"), self.tolerance) | {"maxiter": search.budget}
        descend(search, rng, "trust-constr", options, scaled=self.scaled, restarts=self.restarts)
