"""pvbench's own fitter, as an optimiser."""

from dataclasses import dataclass
from typing import ClassVar

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm
from pvbench.fitting.curve.reference import fit_afresh
from pvbench.problems.search import Search, Track


@dataclass(frozen=True, kw_only=True)
class ReferenceFitter(Algorithm):
    """The fitter behind ``pvbench fit`` and each problem's best known value. It draws no random numbers.

    It descends by variable projection from a grid over Rs and the idealities, and restarts from its best minima with
    one diode moved. That work is outside the budget: only its result counts as an evaluation.

    Boundary rule: each step is minimised inside the box.
    """

    compiled: ClassVar[bool] = False
    track: ClassVar[Track] = "model"

    def minimize(self, search: Search, rng: Generator) -> None:
        search.evaluate(search.point_of(fit_afresh(search.problem)))
