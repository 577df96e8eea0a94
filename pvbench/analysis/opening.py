"""What happened in a study, in the few sentences that open its report."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from pvbench.analysis.rendering.names import part_name
from pvbench.analysis.statistics import summary
from pvbench.analysis.statistics.comparison import Comparison
from pvbench.analysis.statistics.significance import ALPHA
from pvbench.analysis.statistics.ties import merge_ties

Names = Mapping[str, str]

_MOST_PROBLEMS_TOLD = 4


def problem_name(comparison: Comparison) -> str:
    *parts, bounds = comparison.problem
    return f"{', '.join(map(part_name, parts))}, {bounds} limits"


def opening(
    comparisons: Sequence[Comparison],
    mean_ranks: pd.Series,
    tests: Sequence[pd.DataFrame],
    baseline: str,
    names: Names,
) -> list[str]:
    """The answer first, and then the details.

    Args:
        mean_ranks: of the algorithms that ran on every problem, from the best to the worst.
        tests: the baseline against the others, on each problem that has tests.
    """
    sentences = (
        [_across_problems(mean_ranks, len(comparisons), names)] if len(comparisons) > 1 < len(mean_ranks) else []
    )
    if len(comparisons) <= _MOST_PROBLEMS_TOLD or not sentences:
        sentences += [_on_one_problem(comparison, names) for comparison in comparisons[:_MOST_PROBLEMS_TOLD]]
    if tests:
        return sentences + _significance(pd.concat(tests), baseline, names, several=len(tests) > 1)
    return sentences + (["No difference was tested for significance."] if len(names) > 1 else [])


def listed(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def _across_problems(mean_ranks: pd.Series, problems: int, names: Names) -> str:
    is_best = mean_ranks == mean_ranks.iloc[0]
    leaders, others = mean_ranks.index[is_best].map(names), mean_ranks[~is_best]
    verb = "has" if len(leaders) == 1 else "share"
    sentence = f"Over {problems} problems, {listed(leaders)} {verb} the best mean rank, {mean_ranks.iloc[0]:.3g}."
    return f"{sentence} Next is {names[others.index[0]]}, with {others.iloc[0]:.3g}." if len(others) else sentence


def _on_one_problem(comparison: Comparison, names: Names) -> str:
    rows = pd.DataFrame(summary.trial_rows(comparison)).set_index("algorithm").rename(index=names)
    medians, unit = merge_ties(rows["median"].to_numpy()), f" {comparison.first.setup.unit}".rstrip()
    leaders, others = rows[medians == medians[0]], rows[medians != medians[0]]
    which = "a median of" if len(rows) == 1 else "the best median,"
    verb = "has" if len(leaders) == 1 else "share"
    text = f"On {problem_name(comparison)}: {listed(leaders.index)} {verb} {which} {medians[0]:.6e}{unit}."
    if np.isfinite(cost := leaders["expected_evaluations"].min()):
        fastest = leaders["expected_evaluations"].idxmin()
        who = "It succeeds" if len(leaders) == 1 else f"Of these, {fastest} succeeds soonest:"
        share = 100 * leaders.loc[fastest, "success_rate"]
        text += f" {who} in {share:.0f} % of its runs, after an expected {cost:,.0f} evaluations."
    else:
        text += f" None of {'its' if len(leaders) == 1 else 'their'} runs succeeds."
    if len(others):
        median = others["median"].iloc[0]
        margin = f", which is {_how_much_higher(median / medians[0])}" if medians[0] > 0 else ""
        text += f" Next is {others.index[0]}, with {median:.6e}{unit}{margin}."
    return text


def _how_much_higher(ratio: float) -> str:
    return f"{100 * (ratio - 1):.2g} % higher" if ratio < 1.99 else f"{ratio:.3g} times as much"


def _significance(tests: pd.DataFrame, baseline: str, names: Names, *, several: bool) -> list[str]:
    outcomes = tests.groupby("against", sort=False)["outcome"].agg(frozenset)
    somewhere = " on at least one problem, and {} on none" if several else ""
    phrases = {
        (True, False): f"is significantly better than {{}}{somewhere.format('worse')}",
        (False, True): f"is significantly worse than {{}}{somewhere.format('better')}",
        (True, True): "is significantly better than {} on some problems, and worse on others",
        (False, False): "is not significantly different from {}" + (" on any problem" if several else ""),
    }
    sentences = [
        f"{names[baseline]} {phrase.format(listed(rivals))}."
        for pattern, phrase in phrases.items()
        if (rivals := [names[label] for label, own in outcomes.items() if ("win" in own, "loss" in own) == pattern])
    ]
    return [f"By the final values, at the {ALPHA} level: {' '.join(sentences)}"]
