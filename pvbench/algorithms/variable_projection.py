"""Variable projection, with restarts."""

import itertools
from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count
from pvbench.fitting.curve.reference import local_fits
from pvbench.problems.search import Search, Track


@dataclass(frozen=True, kw_only=True)
class VariableProjection(Algorithm):
    """Variable projection (Golub and Pereyra, SIAM J. Numer. Anal. 10, 1973), on the diode equation itself.

    For given Rs and idealities, the equation is linear in Iph, 1/Rsh and each I0. So only the former are drawn at
    random, and the latter are solved for at the start and after each Levenberg–Marquardt step. That work is outside
    the budget: only the end of each descent counts as an evaluation.

    Boundary rule: each step is minimised inside the box.

    Attributes:
        starts: the most descents.
    """

    compiled: ClassVar[bool] = False
    track: ClassVar[Track] = "model"

    starts: Count = 100

    def minimize(self, search: Search, rng: Generator) -> None:
        for parameters in itertools.islice(local_fits(search.problem, rng), self.starts):
            search.evaluate(search.point_of(parameters))
            if not search.remaining:
                return
