"""The global optimum of a diode model on a curve: a grid over Rs and nNsVth, then descents from it."""

import itertools
import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.fitting.curve import descent
from pvbench.fitting.curve.descent import LOWER
from pvbench.fitting.curve.space import Space
from pvbench.physics.circuit import KeyPoints

LOSSES = {
    "current_rmse": descent.SQUARED_ERROR,
    "residual_rmse": descent.SQUARED_RESIDUAL,
    "current_mae": descent.ABSOLUTE_ERROR,
    "nsse": descent.SQUARED_ERROR,
}

# The search restarts from this many of the best minima, with each diode moved to this many values of nNsVth.
_RESTARTED_MINIMA, _RESTARTS_PER_DIODE = 2, 20
# The survey uses at most this many points. Its best few minima are then refined on all points.
_SURVEY_POINTS, _FINALISTS = 256, 3
_MOST_POINT_STEPS = 1_000_000  # On many points the absolute loss is nearly smooth, and needs few steps.
_SAME_COST = 1e-9  # Minima whose costs differ by less than this fraction count as one.
_CLOSE_FIT = 0.002  # the RMSE, as a fraction of Isc, below which one diode suits a curve


class _Grid(NamedTuple):
    nNsVth_values: int  # for each diode
    resistance_values: int


_COARSE_GRID = _Grid(3, 6)
_GRIDS = {1: _Grid(8, 24), 2: _Grid(9, 16), 3: _Grid(6, 16)}  # by the number of diodes


class _Effort(NamedTuple):
    steps: int
    softnesses: tuple[float, ...]  # of the absolute loss, as fractions of the mean error


_SURVEY = _Effort(100, (0.3, 0.03, 0.003))
_FINAL = _Effort(3000, (1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 1e-9))


def find_optimum(points: Floats, rough: KeyPoints, space: Space, objective: str) -> Floats:
    """The vector in the space at which the objective is least."""
    loss = LOSSES[objective]
    survey = _Landscape(space, _thinned(points), loss, rough)
    found = [survey.descend(survey.starts(_COARSE_GRID)[0], _SURVEY)] if space.diodes == 1 else []
    if not (found and survey.is_settled(found[0])):
        found += [survey.descend(start, _SURVEY) for start in survey.starts(_GRIDS[space.diodes])]
        for minimum in _distinct(found)[:_RESTARTED_MINIMA]:
            found += [survey.descend(start, _SURVEY) for start in survey.restarts(minimum.x)]
    whole = _Landscape(space, points, loss, rough)
    return min(whole.descend(minimum.x, _FINAL) for minimum in _distinct(found)[:_FINALISTS]).x


def find_local_minimum(points: Floats, rough: KeyPoints, space: Space, objective: str, rng: Generator) -> Floats:
    """The vector that one descent reaches from a uniform Rs and uniform values of 1/nNsVth."""
    start, landscape = space.box[LOWER].copy(), _Landscape(space, points, LOSSES[objective], rough)
    start[space.linear :] = rng.uniform(*space.box[:, space.linear :])
    landscape.project(start[None], descent.state_at(start, points, descent.SQUARED_RESIDUAL))
    return landscape.descend(start, _FINAL).x


def points_of(curve: Curve) -> Floats:
    """The curve as the kernels take it, sorted so that the order of a file's rows changes nothing."""
    order = np.lexsort((curve.current, curve.voltage))
    return np.array([curve.voltage[order], curve.current[order]])


@dataclass(frozen=True)
class _Minimum:
    cost: float
    x: Floats

    def __lt__(self, other: "_Minimum") -> bool:
        return self.cost < other.cost


@dataclass(frozen=True)
class _Landscape:
    space: Space
    points: Floats
    loss: int
    rough: KeyPoints

    def descend(self, start: Floats, effort: _Effort) -> _Minimum:
        x, box, points, loss = start.copy(), self.space.box, self.points, self.loss
        if loss != descent.ABSOLUTE_ERROR:
            return _Minimum(descent.descend(x, box, points, loss, 0.0, self.rough.voc, effort.steps), x)
        # A sharp corner pins the model to any point that it meets on the way, so it is sharpened by stages.
        steps = min(effort.steps, _MOST_POINT_STEPS // points.shape[1])
        for softness in effort.softnesses:
            mean_error = descent.total_loss(x, points, loss) / points.shape[1]
            descent.descend(x, box, points, loss, softness * mean_error, self.rough.voc, steps)
        return _Minimum(descent.total_loss(x, points, loss), x)

    def is_settled(self, minimum: _Minimum) -> bool:
        """Whether one diode fits closely and away from its limits. In that case the search needs no finer grid."""
        least, most = self.space.box[:, 2:]
        squares = self.points.shape[1] * (_CLOSE_FIT * self.rough.isc) ** 2
        is_close = self.loss != descent.ABSOLUTE_ERROR and minimum.cost < squares
        return is_close and bool(((least < minimum.x[2:]) & (minimum.x[2:] < most)).all())

    def starts(self, size: _Grid) -> Floats:
        """For each combination of nNsVth on a grid, the best Rs and linear parameters. Best first."""
        box, series = self.space.box, self.space.linear
        least, most = box[:, series]
        most = max(least, min(most, self._largest_series_resistance()))
        fractions = _combinations(size.nNsVth_values, self.space.diodes, self.space.interchangeable)
        grid = np.empty((len(fractions), size.resistance_values, box.shape[1]))
        grid[:] = box[LOWER]
        grid[:, :, series] = least + (most - least) / size.resistance_values * np.arange(size.resistance_values)
        grid[:, :, series + 1 :] = self._inverse_nNsVth(fractions)[:, None, :]
        at_measured = descent.state_at(box[LOWER], self.points, descent.SQUARED_RESIDUAL)
        costs = self.project(grid.reshape(-1, box.shape[1]), at_measured).reshape(grid.shape[:2])
        best = grid[np.arange(len(grid)), costs.argmin(axis=1)]
        return best[costs.min(axis=1).argsort(kind="stable")]

    def restarts(self, x: Floats) -> Floats:
        """Starts that move one diode of x to another nNsVth. A diode with no current has no slope to follow."""
        box, diodes = self.space.box, self.space.diodes
        inverses = self._inverse_nNsVth(np.linspace(0, 1, _RESTARTS_PER_DIODE)[:, None])
        starts = np.tile(x, (diodes, _RESTARTS_PER_DIODE, 1))
        for k in range(diodes):
            starts[k, :, 2 + k] = box[LOWER, 2 + k]
            starts[k, :, 3 + diodes + k] = inverses[:, k]
        starts = starts.reshape(-1, x.size)
        self.project(starts, descent.state_at(x, self.points, self.loss))
        return starts

    def _largest_series_resistance(self) -> float:
        """An upper limit of Rs in Ω, from the chord past the maximum power point. No curve is steeper than 1/Rs."""
        rough, (voltage, current) = self.rough, self.points[:, -1]
        is_falling = voltage > rough.vmp and current < rough.imp
        return min((voltage - rough.vmp) / (rough.imp - current) if is_falling else math.inf, rough.voc / rough.isc)

    def _inverse_nNsVth(self, fractions: Floats) -> Floats:
        """Values of 1/nNsVth at these fractions of each diode's range, on a logarithmic scale."""
        least, most = self.space.box[:, self.space.linear + 1 :]
        lowest = np.minimum(np.maximum(least, 1 / self.rough.voc), most)
        return np.minimum(lowest * (most / lowest) ** fractions, most)

    def project(self, starts: Floats, state: Floats) -> Floats:
        costs = descent.project(starts, self.space.box, self.points, state, self.space.linear)
        return np.where(np.isnan(costs), math.inf, costs)


@cache
def _combinations(count: int, diodes: int, interchangeable: bool) -> Floats:
    fractions = np.linspace(0, 1, count) if diodes > 1 else (np.arange(count) + 0.5) / count
    if interchangeable:
        return np.array(list(itertools.combinations(fractions, diodes)))
    return np.array(list(itertools.product(fractions, repeat=diodes)))


def _thinned(points: Floats) -> Floats:
    if points.shape[1] <= _SURVEY_POINTS:
        return points
    return points.take(np.linspace(0, points.shape[1] - 1, _SURVEY_POINTS).round().astype(int), axis=1)


def _distinct(found: list[_Minimum]) -> list[_Minimum]:
    """The minima from the lowest up, without those that several descents reached."""
    ranked = sorted(found)
    return ranked[:1] + [b for a, b in itertools.pairwise(ranked) if b.cost > a.cost * (1 + _SAME_COST)]
