"""The lower bound on one region, for the error e = I − Î of the solved current.

With r the residuals at any *anchor* currents I − a, and w their slopes towards the solved ones, r = w·(e − a).
So for any vector z,

    ‖e‖² = Σ (a² − (z·w − a)²) + 2·z·r + ‖e − z·w‖².

``bound.least_product`` bounds z·r, and ``slopes.slope_limits`` confines w. Steps 7 to 9 of docs/proof.md explain.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.fitting.proof.bound import SLACK, Bound, Cap, Region, Setting, cap_of, least_product
from pvbench.fitting.proof.relaxation import Assessment, Relaxation, relax
from pvbench.fitting.proof.slopes import Ball, slope_limits

_MOST_ROUNDS = 5
# Any multiple of z gives a bound too. A small one does better where the slopes are poorly known.
_SCALES = np.r_[1.0, 0.8 ** np.arange(1, 12), 0.3 ** np.arange(3, 14)][:, None]


class Estimate(NamedTuple):
    """What a region has learnt of its solved currents, which its parts inherit.

    Attributes:
        ball: proven to hold those of every circuit that is no worse than the ceiling.
        anchor: a guess of the best circuit's, in A. Any guess is valid.
    """

    ball: Ball
    anchor: Floats


def most_series(setting: Setting) -> float:
    """The Rs, in Ω, above which every circuit has ‖e‖ over the ceiling. No solved curve is steeper than 1/Rs."""
    voltage, current = setting.voltage, setting.current
    fall = current - current[-1] - 2 * setting.ceiling - SLACK * np.abs(current).max()
    return float(np.min((voltage[-1] - voltage[fall > 0]) / fall[fall > 0], initial=np.inf)) * (1 + SLACK)


def assess(setting: Setting, region: Region, goal: float, known: Estimate | None) -> Assessment:
    """A bound narrows the ball, which narrows the slopes, which raises the bound. That repeats while it pays."""
    known = known or Estimate(Ball(setting.current, setting.ceiling), setting.current)
    best = _assess_once(setting, region, known)
    for _ in range(_MOST_ROUNDS - 1):
        shortfall = goal - best.bound.value
        if not 0 < shortfall < 2 * best.slope_loss:
            break
        again = _assess_once(setting, region, best.learnt)
        has_paid = again.slope_loss < 0.7 * best.slope_loss
        best = again._replace(bound=again.bound._replace(value=max(again.bound.value, best.bound.value)))
        if not has_paid:
            break
    return best


def _assess_once(setting: Setting, region: Region, known: Estimate) -> Assessment:
    least, most = slope_limits(setting, region, known.ball, known.anchor)
    is_known = np.isfinite(most) & (least <= most)
    gain, offset = np.where(is_known, 2 / (least + most), 0.0), setting.current - known.anchor
    anchored = replace(setting, current=known.anchor)

    def relax_on(part: Region) -> Relaxation:
        return relax(anchored, part, _cap(setting, part, known.ball), gain, offset * is_known)

    if (least > most).any():  # The region holds no circuit that is as good as the ceiling.
        return Assessment(Bound(math.inf, 0.0, 0.0), math.inf, relax_on, learnt=known)
    errors = relax_on(region).residuals
    bound, ball = lower_bound(setting, region, known, (least, most), gain * errors)
    relaxed = float(np.linalg.norm(errors))
    doubt = np.where(is_known, errors * (1 - gain * least), offset)
    # The next anchor stays near the data, because the slopes must be known all the way to it.
    anchor = setting.current - errors * min(1.0, setting.ceiling / (relaxed or 1.0))
    slope_loss = relaxed - math.sqrt(max(relaxed**2 - doubt @ doubt, 0))
    learnt = Estimate(min(ball, known.ball, key=lambda each: each.radius), anchor)
    return Assessment(bound, relaxed, relax_on, slope_loss, learnt)


def lower_bound(
    setting: Setting, region: Region, known: Estimate, slopes: tuple[Floats, Floats], z: Floats
) -> tuple[Bound, Ball]:
    """No circuit of the region has ‖e‖ below both this bound and the ceiling. Those that matter are in the new ball."""
    least, most = (np.where(z == 0, 1.0, slope) for slope in slopes)
    size, offset = float(np.linalg.norm(z)), setting.current - known.anchor
    if not size > 0:
        return Bound(0.0, 0.0, 0.0), known.ball
    product = least_product(replace(setting, current=known.anchor), region, _cap(setting, region, known.ball), z)

    with np.errstate(all="ignore"):
        scaled = _SCALES * z
        miss = np.maximum((scaled * least - offset) ** 2, (scaled * most - offset) ** 2)
        linear = 2 * _SCALES[:, 0] * product.value
        magnitude = (offset**2 + miss + np.abs(scaled * most * setting.current)).sum(axis=1)
        squares = (offset**2 - miss).sum(axis=1) + linear - SLACK * (magnitude + np.minimum(np.abs(linear), 1e300))
    best = int(np.argmax(np.nan_to_num(squares, nan=-np.inf)))
    if not squares[best] > 0:
        return Bound(0.0, product.theta_loss / size, product.series_loss / size), known.ball

    # What the bound leaves of the ceiling is all that ‖e − z·w‖ can be.
    left_over = math.sqrt(max(setting.ceiling**2 * (1 + SLACK) - squares[best], 0))
    radius = left_over + np.linalg.norm(scaled[best] * (most - least) / 2) + SLACK * np.linalg.norm(setting.current)
    ball = Ball(setting.current - scaled[best] * (least + most) / 2, float(radius) * (1 + SLACK))
    per_norm = 1 / np.linalg.norm(z * (least + most) / 2)
    value = math.sqrt(squares[best]) * (1 - SLACK)
    return Bound(value, product.theta_loss * per_norm, product.series_loss * per_norm), ball


def _cap(setting: Setting, region: Region, ball: Ball) -> Cap:
    """At its solved current a point's residual is 0, and that current is at least the ball's lowest."""
    lowest = ball.centre - ball.radius - SLACK * (np.abs(ball.centre) + ball.radius)
    return cap_of(replace(setting, current=lowest, ceiling=0.0), region.series)
