"""Rank tests that never rank rounding noise."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pvbench.analysis.statistics import permutation
from pvbench.analysis.statistics.ties import mean_ranks_of, merge_ties
from pvbench.arrays import Floats

ALPHA = 0.05
# With fewer, even the most lopsided signed-rank test cannot reach p < 0.05.
LEAST_RUNS = 6


def holm(p_values: Sequence[float], test_count: int | None = None) -> Floats:
    """Holm's adjusted p-values. If ``test_count`` is more than are given, they hold whatever the other tests find."""
    p = np.asarray(p_values, dtype=float)
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * ((test_count or p.size) - np.arange(p.size)))
    return adjusted.clip(max=1)


def signed_rank_p(first: Floats, second: Floats) -> float:
    """Wilcoxon's two-sided test of runs paired by seed. Tied pairs are dropped."""
    pairs = min(first.size, second.size)
    untied = np.flatnonzero(first[:pairs] != second[:pairs])
    differences = first[untied] - second[untied]
    ranked = mean_ranks_of(np.abs(differences))
    smaller = min(ranked[differences > 0].sum(), ranked[differences < 0].sum())
    return min(1.0, 2 * permutation.signed_rank_tail(ranked, smaller))


def rank_sum_test(first: Floats, second: Floats) -> tuple[float, float]:
    """Mann and Whitney's two-sided p-value, and A12: the chance that a run of ``first`` ends lower.

    A12 counts ties half (Vargha and Delaney 2000). The p-value is twice the tail on the side that A12 shows.
    """
    ranked = mean_ranks_of(np.r_[first, second])
    a12 = (ranked[first.size :].sum() - second.size * (second.size + 1) / 2) / (first.size * second.size)
    tail = permutation.rank_sum_tail(ranked if a12 >= 0.5 else ranked.size + 1 - ranked, first.size)
    return min(1.0, 2 * tail), float(a12)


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
        p_value, a12 = rank_sum_test(ours, theirs)
        rows.append({"against": label, "signed_rank_p": signed_rank_p(ours, theirs), "rank_sum_p": p_value, "a12": a12})
    tests = pd.DataFrame(rows)
    test_count = math.comb(len(values), 2) if chosen_after else len(rows)
    for test in ("signed_rank", "rank_sum"):
        tests.insert(tests.columns.get_loc(f"{test}_p") + 1, f"{test}_holm", holm(tests[f"{test}_p"], test_count))
    better = np.where(tests["a12"] > 0.5, "win", "loss")
    return tests.assign(outcome=np.where(tests["rank_sum_holm"] < ALPHA, better, "tie"))


def ranks(scores: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's (column's) rank on each problem (row), with ties sharing theirs."""
    ranked = [mean_ranks_of(merge_ties(row)) for row in scores.to_numpy()]
    return pd.DataFrame(ranked, index=scores.index, columns=scores.columns)


@dataclass(frozen=True)
class Friedman:
    statistic: float
    p_value: float
    critical_difference: float  # Nemenyi's, in mean ranks


def friedman(ranked: pd.DataFrame) -> Friedman:
    """Friedman's test of three or more algorithms on two or more problems (Demšar, JMLR 7, 2006).

    The usual χ² and studentised range reject too often on some small tables. So the p-value comes from
    shuffling each problem's ranks, and the critical difference is widened where the shuffles call for it.
    """
    problems, algorithms = ranked.shape
    centred = ranked.to_numpy() - (algorithms + 1) / 2
    squares, total = np.square(centred.sum(axis=0)).sum(), np.square(centred).sum()
    statistic = (algorithms - 1) * squares / total if total else 0.0
    shuffled = permutation.shuffled_rank_sums(centred)
    p_value = permutation.chance_of(int((np.square(shuffled).sum(axis=1) >= squares).sum()))

    from scipy import stats  # It is slow to import, and a report of one problem does not need it.

    quantile = stats.studentized_range.ppf(1 - ALPHA, algorithms, np.inf)
    nemenyi = quantile * math.sqrt(algorithms * (algorithms + 1) / (12 * problems))
    # Rank sums are multiples of a half. A quarter more keeps rounding from deciding a comparison.
    by_chance = (np.quantile(np.ptp(shuffled, axis=1), 1 - ALPHA, method="higher") + 0.25) / problems
    return Friedman(float(statistic), p_value, float(max(nemenyi, by_chance)))
