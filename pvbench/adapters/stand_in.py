"""The problem on which a foreign optimiser is calibrated."""

import math
import time

import numpy as np
from numpy.typing import NDArray

from pvbench.adapters.messages import Answer, Request, as_rows, unit_cube
from pvbench.arrays import Floats

FIRST_POINTS = 24  # They show whether a program has understood the limits.


class StandIn:
    """A problem that costs nothing, and notes what a program asks of it.

    No two of its ranges overlap, so a program that mistakes one limit for another leaves the box.
    """

    def __init__(self, dimension: int, form: str, most: int, in_columns: bool = False) -> None:
        self.made, self.in_columns, self._form, self._most = 0, in_columns, form, most
        self._lower, self._upper = (unit_cube if form == "scalars" else _uneven_box)(dimension)
        self._first: list[Floats] = []
        self._times: list[float] = []

    def request(self, population: int, iterations: int, budget: int) -> Request:
        return Request(1, population, iterations, budget, self._form, self._lower, self._upper)

    def ask(self, x: Floats, wants_errors: bool) -> Answer | None:
        size = self._lower.size
        if x.shape == (size, size) and self._inside(x.T).sum() != self._inside(x).sum():
            self.in_columns = bool(self._inside(x.T).sum() > self._inside(x).sum())
        points, in_columns = as_rows(x, size, self.in_columns)
        self.in_columns = in_columns if len(points) > 1 else self.in_columns
        self._first += list(points[: max(FIRST_POINTS - self.made, 0)])
        self.made += len(points)
        self._times = [*self._times[:1], time.perf_counter()]
        if self.made >= self._most:
            return None
        unit = (points - self._lower) / (self._upper - self._lower)
        with np.errstate(all="ignore"):
            values = stand_in_errors(unit) if wants_errors else stand_in_cost(unit)
        values[~self._inside(points)] = math.inf
        return Answer(values, in_columns)

    @property
    def seconds(self) -> float:
        """For each evaluation, from the first on."""
        return (self._times[-1] - self._times[0]) / self.made if self.made else 0.0

    @property
    def soundness(self) -> float:
        """From 0 to 1: the share of its first points in the box, times the share of the directions that they span."""
        points = np.array(self._first).reshape(-1, self._lower.size)
        inside = points[self._inside(points)]
        if not len(inside):
            return 0.0
        unit, possible = (inside - self._lower) / (self._upper - self._lower), min(len(inside) - 1, self._lower.size)
        spanned = np.linalg.matrix_rank(unit - unit[0], tol=1e-11) / possible if possible else 1.0
        return float(len(inside) / len(points) * spanned)

    def _inside(self, points: Floats) -> NDArray[np.bool_]:
        return np.asarray(((self._lower <= points) & (points <= self._upper)).all(axis=1))


def _uneven_box(dimension: int) -> tuple[Floats, Floats]:
    axes = np.arange(dimension, dtype=float)
    lower = 0.5 * axes**2
    return lower, lower + 0.2 + 0.3 * axes


def stand_in_cost(x: Floats) -> Floats:
    """A bumpy bowl inside the unit cube. Counting on it tells a program nothing of the real problem."""
    offset = _offset(x)
    return 1e-3 + np.sum(offset**2 + 0.05 * np.sin(9 * offset) ** 2, axis=-1)


def stand_in_errors(points: Floats) -> Floats:
    """A row for each point, whose root mean square is its stand-in cost.

    As on a real problem, there are more errors than parameters, so a program cannot mix the two up unnoticed.
    """
    offset = np.tile(_offset(points), 2)
    return offset * (stand_in_cost(points) / np.sqrt(np.mean(offset**2, axis=1)))[:, None]


def _offset(x: Floats) -> Floats:
    return np.asarray(x) - 0.3 - 0.4 * np.cos(np.arange(np.shape(x)[-1])) ** 2
