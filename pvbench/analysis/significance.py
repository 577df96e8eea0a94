"""Rank tests that never rank rounding noise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from pvbench.analysis.ties import merge_ties
from pvbench.arrays import Floats

ALPHA = 0.05
# With fewer, even the most lopsided signed-rank test cannot reach p < 0.05.
LEAST_RUNS = 6
_MOST_EXACT_PAIRS = 50


def holm(p_values: Sequence[float], family_size: int | None = None) -> Floats:
    """Holm's adjusted p-values. A larger family gives a bound that holds whatever its other members are."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * ((family_size or p.size) - np.arange(p.size)))
    return adjusted.clip(max=1)


def signed_rank_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's two-sided test of runs paired by seed. Tied pairs are dropped."""
    pairs = min(first.size, second.size)
    differences = first[:pairs] - second[:pairs]
    differences = differences[differences != 0]
    if not differences.size:
        return 1.0
    exact = np.unique(np.abs(differences)).size == differences.size <= _MOST_EXACT_PAIRS
    return float(stats.wilcoxon(differences, method="exact" if exact else "asymptotic", correction=True).pvalue)


def against_baseline(values: Mapping[str, Floats], baseline: str, *, chosen_after: bool) -> pd.DataFrame:
    """The baseline against each other algorithm on one problem.

    Args:
        chosen_after: whether the baseline was picked for its results. Any pair could then have been
            shown, so the correction is for all pairs.
    """
    rows = []
    for label, others in values.items():
        if label == baseline:
            continue
        ours, theirs = np.split(merge_ties(np.r_[values[baseline], others]), [values[baseline].size])
        rank_sum = stats.mannwhitneyu(theirs, ours)
        rows.append(
            {
                "against": label,
                "signed_rank_p": signed_rank_p(ours, theirs),
                "rank_sum_p": 1.0 if np.ptp(np.r_[ours, theirs]) == 0 else rank_sum.pvalue,
                "a12": rank_sum.statistic / (ours.size * theirs.size),  # Vargha and Delaney 2000
            }
        )
    tests = pd.DataFrame(rows)
    family_size = math.comb(len(values), 2) if chosen_after else len(rows)
    for test in ("signed_rank", "rank_sum"):
        tests.insert(tests.columns.get_loc(f"{test}_p") + 1, f"{test}_holm", holm(tests[f"{test}_p"], family_size))
    better = np.where(tests["a12"] > 0.5, "win", "loss")
    return tests.assign(outcome=np.where(tests["rank_sum_holm"] < ALPHA, better, "tie"))


def ranks(medians: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's (column's) rank on each problem (row), with ties sharing theirs."""
    ranked = [stats.rankdata(merge_ties(row)) for row in medians.to_numpy()]
    return pd.DataFrame(ranked, index=medians.index, columns=medians.columns)


@dataclass(frozen=True)
class Friedman:
    statistic: float
    p_value: float
    critical_difference: float  # Nemenyi's, in mean ranks


def friedman(ranked: pd.DataFrame) -> Friedman:
    """Friedman's test of three or more algorithms on two or more problems (Demšar, JMLR 7, 2006)."""
    problems, algorithms = ranked.shape
    all_tied = np.ptp(ranked.to_numpy()) == 0
    statistic, p_value = (0.0, 1.0) if all_tied else stats.friedmanchisquare(*ranked.to_numpy().T)
    quantile = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf)
    return Friedman(
        float(statistic), float(p_value), float(quantile * math.sqrt(algorithms * (algorithms + 1) / (12 * problems)))
    )
