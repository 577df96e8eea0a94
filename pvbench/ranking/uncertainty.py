"""How far a mean over problems can be trusted. Curves of one device are not independent, so devices are the units."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import special

from pvbench.analysis.statistics.permutation import SHUFFLES, chance_of
from pvbench.analysis.statistics.significance import ALPHA
from pvbench.arrays import Floats

# With fewer, the interval is too narrow and hardly any difference can be significant.
LEAST_DEVICES = 10
_RESAMPLES = 4000


def intervals(scores: Floats, devices: Sequence[str]) -> tuple[Floats, Floats]:
    """A 95 % bootstrap interval for the mean of each column of scores, whose rows are problems.

    Whole devices are drawn. The percentiles are widened for their number (Hesterberg, Am. Stat. 69, 2015).
    """
    sums, sizes = _by_device(scores, devices), _by_device(np.ones(len(scores)), devices)
    count = len(sums)
    if count < 2:
        return np.zeros(scores.shape[1]), np.ones(scores.shape[1])
    drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), _RESAMPLES)
    tail = special.ndtr(np.sqrt(count / (count - 1)) * special.stdtrit(count - 1, ALPHA / 2))
    low, high = np.quantile(drawn @ sums / (drawn @ sizes), [tail, 1 - tail], axis=0)
    return low, high


def p_values(differences: Floats, devices: Sequence[str]) -> Floats:
    """For each column of paired differences: the chance of so large a mean, if each device could go either way."""
    sums = _by_device(differences, devices)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (SHUFFLES, len(sums)))
    observed = np.abs(sums.sum(axis=0)) - 1e-12  # so that rounding does not decide a tie
    return np.array([chance_of(int(count)) for count in (np.abs(signs @ sums) >= observed).sum(axis=0)])


def _by_device(values: Floats, devices: Sequence[str]) -> Floats:
    return pd.DataFrame(values).groupby(np.array(devices)).sum().to_numpy()
