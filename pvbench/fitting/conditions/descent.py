"""The least-squares descent of a law on some of the curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from pvbench.arrays import Floats
from pvbench.data.outline import outline_of
from pvbench.errors import InputError
from pvbench.fitting.conditions.observations import Observations
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.box import Limits, limits_of
from pvbench.problems.models.fitted import LEAST_BAND_GAP_EV
from pvbench.problems.models.law import Law, Range

_CLEARLY_BETTER, _EXACT = 0.8, 1e-7  # a ratio of RMS errors, and an error that is only rounding
_STEP = 1e-7  # of the finite differences, in the coordinates of `Space`
_TOLERANCE = 1e-6  # on the relative fall of the squared error
_MOST_STEPS = 400
_NEAR_LIMIT = 1e-4  # as a fraction of the range
# A large set is first fitted on so many of its curves. The descent on all of them then stops sooner, since a law
# with two diodes would creep along a flat valley for hundreds of costly steps, to gain a few parts in a thousand.
_CURVES_AT_FIRST, _TOLERANCE_OF_LARGE_SETS = 150, 1e-4


class Space:
    """The coordinates of the free parameters: logarithms where the limits are positive, else fractions of the range."""

    def __init__(self, ranges: Mapping[str, Range]) -> None:
        lower, start, upper = np.array(list(ranges.values())).T
        self.free = lower < upper
        self.names = [name for name, is_free in zip(ranges, self.free, strict=True) if is_free]
        self._fixed = lower
        self.logarithmic = (lower > 0)[self.free]
        self.spans = (upper - lower)[self.free]
        self.lower, self.upper = self.encode(lower), self.encode(upper)
        self.start = self.encode(np.clip(start, lower, upper))

    def encode(self, vector: Floats) -> Floats:
        values = vector[self.free]
        return np.log(values, out=values / self.spans, where=self.logarithmic)

    def decode(self, points: Floats) -> Floats:
        """A row of all parameters for each row of coordinates."""
        vectors = np.tile(self._fixed, (len(points), 1))
        vectors[:, self.free] = np.exp(points, out=points * self.spans, where=self.logarithmic)
        return vectors

    def slopes(self, point: Floats) -> Floats:
        """The derivative of each free parameter by its coordinate."""
        return np.exp(point, out=self.spans.copy(), where=self.logarithmic)

    def sides(self, point: Floats) -> dict[str, str]:
        """Which limit, ``lower`` or ``upper``, each parameter on a limit has reached."""
        fractions = (point - self.lower) / (self.upper - self.lower)
        pairs = zip(self.names, fractions, strict=True)
        return {name: "lower" if at < 0.5 else "upper" for name, at in pairs if min(at, 1 - at) < _NEAR_LIMIT}


def space_for(law: Law, data: Observations, chosen: Any, own: Limits) -> Space:
    """The law's ranges for the chosen curves, with the user's own limits over them."""
    usual = law.ranges(outline_of(data.landmarks[chosen], data.curves[0].cells or 1))
    ranges = {}
    for name in law.parameters:
        lower, upper = limits_of(name, own) or (usual[name].lower, usual[name].upper)
        if lower == 0 < usual[name].lower < upper:  # A saturation current needs its logarithm, and 0 has none.
            lower = usual[name].lower
        ranges[name] = Range(lower, usual[name].start, upper)
    space = Space(ranges)
    if not space.names:
        raise InputError("Every parameter is fixed, so there is nothing to fit. Widen some limits.")
    return space


def fit_points(law: Law, data: Observations, chosen: Any, own: Limits) -> tuple[Space, Floats]:
    """The space and its best point. The band gap stays silicon's, unless an effective one fits clearly better."""
    space = space_for(law, data, chosen, own)
    if "band_gap" not in space.names or "band_gap" in own or len(space.names) == 1:
        return space, descend(law, data, chosen, space)
    highest = space.decode(space.upper[None])[0, law.parameters.index("band_gap")]
    fits = []
    for limits in ((SILICON_GAP_EV, SILICON_GAP_EV), (LEAST_BAND_GAP_EV, highest)):
        space = space_for(law, data, chosen, {**own, "band_gap": limits})
        point = descend(law, data, chosen, space)
        fits.append((space, point, np.linalg.norm(data.errors(law, space.decode(point[None]), chosen))))
    physical, effective = fits
    return (effective if effective[2] < _CLEARLY_BETTER * physical[2] - _EXACT else physical)[:2]


def descend(law: Law, data: Observations, chosen: Any, space: Space) -> Floats:
    """The coordinates of the least squared error on the chosen curves."""
    start, tolerance = space.start, _TOLERANCE
    if len(chosen) > 2 * _CURVES_AT_FIRST:
        start = descend(law, data, chosen[:: len(chosen) // _CURVES_AT_FIRST].copy(), space)
        tolerance = _TOLERANCE_OF_LARGE_SETS

    # SciPy gets the triangular factor of [errors, Jacobian]. It gives the same steps, with a row a parameter.
    def length(point: Floats) -> Floats:
        reduced = np.zeros(point.size + 1)
        reduced[0] = np.linalg.norm(data.errors(law, space.decode(point[None]), chosen))
        return reduced

    def jacobian(point: Floats) -> Floats:
        triangle = _triangular_factor(linearise(law, data, chosen, space, point))
        return np.copysign(1, triangle[0, 0]) * triangle[:, 1:]

    with np.errstate(all="ignore"):  # Trial steps may overflow, and are then rejected.
        if not np.isfinite(length(start)[0]):
            raise InputError(f"{law.name} is undefined at some of these conditions. Check them, and your own limits.")
        bounds, stops = (space.lower, space.upper), {"ftol": tolerance, "xtol": 1e-12, "gtol": 1e-15}
        return least_squares(length, start, jacobian, bounds, max_nfev=_MOST_STEPS, **stops).x


def linearise(law: Law, data: Observations, chosen: Any, space: Space, point: Floats) -> Floats:
    """The errors in the first row, and then a row of their derivatives by each coordinate."""
    rows = data.errors(law, space.decode(point + _STEP * np.eye(point.size + 1, point.size, -1)), chosen)
    rows[1:] -= rows[0]
    rows[1:] *= 1 / _STEP
    rows[~np.isfinite(rows.sum(axis=1))] = 0.0  # That step left the region where the law is defined.
    return rows


def _triangular_factor(rows: Floats) -> Floats:
    """R of the QR factorisation of the rows' transpose.

    Going through their products is far quicker, and loses less precision than the finite differences do.
    """
    products = rows @ rows.T
    lengths = np.sqrt(products.diagonal())
    lengths[lengths == 0] = 1.0
    squares, directions = np.linalg.eigh(products / np.outer(lengths, lengths))
    return np.asarray(np.linalg.qr(np.sqrt(squares.clip(0))[:, None] * directions.T * lengths, mode="r"))
