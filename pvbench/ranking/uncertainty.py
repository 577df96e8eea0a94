"""How far a mean over problems can be trusted. Curves of one device are not independent, so devices are the units."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from pvbench.analysis.statistics.significance import ALPHA
from pvbench.arrays import Floats, Ints

# With fewer, the interval is too narrow and hardly any difference can be significant.
LEAST_DEVICES = 10
_RESAMPLES = 4000
_STEPS = 2**16  # into which the sum of all the differences' sizes is divided, to count sums exactly


def intervals(scores: Floats, devices: Sequence[str]) -> tuple[Floats, Floats]:
    """A 95 % bootstrap interval for the mean of each column of scores, whose rows are problems."""
    if len(set(devices)) < 2:
        return np.zeros(scores.shape[1]), np.ones(scores.shape[1])
    means, tail = _resampled_means(scores, devices)
    low, high = np.quantile(means, [tail, 1 - tail], axis=0)
    return low, high


def rank_intervals(scores: Floats, devices: Sequence[str]) -> tuple[Ints, Ints]:
    """Likewise, for the rank of each column's mean among all the columns. A tie could be either rank."""
    count = scores.shape[1]
    if len(set(devices)) < 2:
        return np.ones(count, int), np.full(count, count)
    means, tail = _resampled_means(scores, devices)
    best, worst = (pd.DataFrame(-means.round(12)).rank(axis="columns", method=way) for way in ("min", "max"))
    low, high = np.quantile(best, tail, axis=0, method="lower"), np.quantile(worst, 1 - tail, axis=0, method="higher")
    return low.astype(int), high.astype(int)


def p_values(differences: Floats, devices: Sequence[str]) -> Floats:
    """For each column of paired differences: the chance of so large a mean, if each device could go either way.

    It is counted over all the ways, and not sampled. So it needs no seed, and can be as small as 2/2^devices.
    """
    return np.array([_chance_of_signs(sums) for sums in _by_device(differences, devices).round(12).T])


def _chance_of_signs(sums: Floats) -> float:
    if not sums.any():
        return 1.0
    steps = np.rint(np.abs(sums) / np.abs(sums).sum() * _STEPS).astype(int)
    # The chance of each total of the steps on one side, up to the total of the lesser side.
    chances = np.zeros(min(steps[sums > 0].sum(), steps[sums < 0].sum()) + 1)
    chances[0] = 1.0
    for step in steps:
        chances[step:] += chances[: max(chances.size - step, 0)].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def _resampled_means(scores: Floats, devices: Sequence[str]) -> tuple[Floats, float]:
    """Whole devices are drawn. The tail to cut off is narrowed for their number (Hesterberg, Am. Stat. 69, 2015)."""
    sums, sizes = _by_device(scores, devices), _by_device(np.ones(len(scores)), devices)
    count = len(sums)
    drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    tail = special.ndtr(np.sqrt(count / (count - 1)) * special.stdtrit(count - 1, ALPHA / 2))
    return drawn @ sums / (drawn @ sizes), tail


def _by_device(values: Floats, devices: Sequence[str]) -> Floats:
    return pd.DataFrame(values).groupby(np.array(devices)).sum().to_numpy()
