"""Limits on the slope w = ∂r/∂I = 1 + Rs·g, for all circuits of a region whose solved currents lie in a ball.

The conductance g is the slope of the losses against u. The solved currents at two points fix its mean between
them, and a sum of exponentials can differ from its mean only by so much. Step 8 of docs/proof.md has the argument.
"""

from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.fitting.proof.bound import SLACK, Region, Setting

# A chord's fall must stand out from the ball's radius, so long ones are tried too: across 1, 2, 3, 4, 6, ... points.
_SPANS = np.unique(np.round(1.4 ** np.arange(35)).astype(int))
_WIDENING = 1e4 * SLACK  # of g; far more than the rounding of the few operations that give it


class Ball(NamedTuple):
    """The solved currents are within ``radius`` of ``centre``, in the Euclidean norm. Both are in A."""

    centre: Floats
    radius: float


def slope_limits(setting: Setting, region: Region, ball: Ball, anchor: Floats) -> tuple[Floats, Floats]:
    """The least and the most slope at each point, between its anchor current in A and its solved one.

    Where the least exceeds the most, no circuit of the region has its currents in the ball.
    """
    (least_series, most_series), steepest = region.series, max(theta[-1] for theta in region.thetas)
    least, most = _conductances(setting, region, ball)
    # Between the two currents u moves by Rs times their distance, and g by at most so many e-folds of that.
    e_folds = steepest * most_series * (np.abs(anchor - ball.centre) + ball.radius)
    with np.errstate(all="ignore"):
        least, most = least * np.exp(-e_folds) * (1 - _WIDENING), most * np.exp(e_folds) * (1 + _WIDENING)
        most = most if most_series else np.zeros_like(most)  # Without Rs the slope is 1, even where g has no limit.
        return (1 + least_series * least) * (1 - SLACK), (1 + most_series * most) * (1 + SLACK)


def _conductances(setting: Setting, region: Region, ball: Ball) -> tuple[Floats, Floats]:
    """Limits on g at each point's solved current, in S. The points are in order of voltage."""
    voltage, count = setting.voltage, setting.voltage.size
    flattest, steepest = min(theta[0] for theta in region.thetas), max(theta[-1] for theta in region.thetas)
    # A row for each span, and a column for each chord's left end. Chords that leave the curve have no length.
    left, spans = np.arange(count), _SPANS[count > _SPANS, None]
    right = np.minimum(left + spans, count - 1)
    rise, is_chord = voltage[right] - voltage, (left + spans < count) & (voltage[right] > voltage)

    fall, doubt = ball.centre - ball.centre[right], np.sqrt(2) * ball.radius + SLACK * np.abs(ball.centre).max()
    least_fall, most_fall = np.maximum(fall - doubt, 0), np.maximum(fall + doubt, 0)
    shortest = np.maximum(rise * (1 - SLACK) - region.series[1] * most_fall * (1 + SLACK), 0)  # of the chord, in u
    longest = np.maximum(rise * (1 + SLACK) - region.series[0] * least_fall * (1 - SLACK), SLACK * rise)

    def at_right_end(theta: float, length: Floats) -> Floats:
        """One exponential's slope there, for each ampere by which it grows along the chord."""
        return theta / -np.expm1(-theta * length)

    def at_left_end(theta: float, length: Floats) -> Floats:
        return theta / np.expm1(theta * length)

    def best(limits: Floats, pick: np.ufunc, none: float, *, of_right_end: bool = False) -> Floats:
        limits = np.where(is_chord & ~np.isnan(limits), limits, none)
        if of_right_end:
            limits = np.where(left >= spans, np.take_along_axis(limits, np.maximum(left - spans, 0), 1), none)
        return pick.reduce(limits, axis=0, initial=none)

    with np.errstate(all="ignore"):
        steepest_mean = most_fall / shortest
        shunt = min(setting.conductance[1], best(steepest_mean, np.minimum, np.inf).min()) * (1 + _WIDENING)
        # The shunt's share of a chord's fall does not steepen towards its right end as a diode's does.
        of_diodes = least_fall * at_right_end(flattest, longest) * (1 - _WIDENING)
        from_left = np.fmax(of_diodes - shunt * (longest * at_right_end(flattest, longest) - 1), least_fall / longest)
        least = np.maximum(
            best(from_left, np.maximum, 0.0, of_right_end=True),
            best(least_fall * at_left_end(steepest, longest), np.maximum, 0.0),
        )
        most = np.minimum(
            best(most_fall * at_right_end(steepest, shortest), np.minimum, np.inf, of_right_end=True),
            best(np.fmin(most_fall * at_left_end(flattest, shortest) + shunt, steepest_mean), np.minimum, np.inf),
        )
    # Without any chord: the diodes draw at most Iph − I, and each one's slope is θ times its current plus its I0.
    drawn = np.maximum(setting.photocurrent[1] - ball.centre + doubt, 0)
    crude = shunt + steepest * (drawn + sum(saturation[1] for saturation in setting.saturation_currents))
    return least, np.minimum(most, crude)
