"""The tails of rank statistics in samples that are too large to count.

Ties make a rank sum move in large jumps, and an approximation that ignores them gives p-values that are too
small. So the continuity correction here is half of the largest gap between two ranks, which is the usual 1/2
where nothing ties. docs/benchmarks/statistics.md compares the results with exact counts.
"""

import math

import numpy as np
from scipy import special

from pvbench.arrays import Floats

# Within this many standard deviations of the mean, the saddlepoint formula loses its digits to rounding.
_NEAR_MEAN = 0.05
_MOST_STEPS = 200
_CONVERGED = 1e-14  # twice the decrease that Newton's method predicts
_LONGEST_STEP = 0.5  # in log-odds, or as a fraction of those already reached


def signed_rank_tail(ranks: Floats, observed: float) -> float:
    """By the normal distribution. The true one is symmetric and has lighter tails, so small chances are overstated."""
    gap = np.diff(np.unique(ranks), prepend=0).max()
    return float(special.ndtr((2 * observed + gap - ranks.sum()) / math.sqrt(ranks @ ranks)))


def rank_sum_tail(ranks: Floats, size: int) -> float:
    """By the double saddlepoint approximation, which follows the skew that ties and unequal sizes cause.

    Each run is drawn independently, and the sum of the ranks is conditioned on ``size`` runs being drawn.
    """
    levels, ties = np.unique((ranks - ranks.mean()) / ranks.std(), return_counts=True)
    gap, share = np.diff(levels).max(), size / ranks.size
    total = (ranks[:size] - ranks.mean()).sum() / ranks.std() + gap / 2
    count_variance = ranks.size * share * (1 - share)
    if (deviations := total / math.sqrt(count_variance)) > -_NEAR_MEAN:
        return float(special.ndtr(deviations))

    terms = np.array([np.ones_like(levels), levels])
    tilt, hessian = _saddlepoint(terms, ties.astype(float), np.array([size, total]), special.logit(share))
    chances = special.expit(tilt @ terms)
    divergence = ties @ (special.rel_entr(chances, share) + special.rel_entr(1 - chances, 1 - share))
    root = -math.sqrt(2 * divergence)
    score = 2 * math.sinh(tilt[1] * gap / 2) / gap * math.sqrt(np.linalg.det(hessian) / count_variance)
    return float(special.ndtr(root + math.log(score / root) / root))


def _saddlepoint(terms: Floats, ties: Floats, wanted: Floats, start: float) -> tuple[Floats, Floats]:
    """The log-odds of a draw, as a line over the ranks, that give the wanted count and sum on average.

    Returns:
        The line's intercept and slope, and the covariance of the count and the sum.
    """
    tilt = np.array([start, 0.0])
    for _ in range(_MOST_STEPS):
        log_odds = tilt @ terms
        chances = special.expit(log_odds)
        gradient, hessian = terms @ (ties * chances) - wanted, (terms * (ties * chances * (1 - chances))) @ terms.T
        step = np.linalg.solve(hessian, gradient)
        if step @ gradient < _CONVERGED:
            break
        length = (abs(step @ terms) / (1 + abs(log_odds))).max()
        tilt -= step * min(1.0, _LONGEST_STEP / length)
    return tilt, hessian
