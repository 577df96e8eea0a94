"""The report of a study. It reads finished trials, and optimises nothing."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pvbench.analysis.methods import add_methods
from pvbench.analysis.opening import Names, opening
from pvbench.analysis.problem_section import MOST_DRAWN, ProblemSection, note_on_cut
from pvbench.analysis.rendering import plots
from pvbench.analysis.rendering.names import algorithm_names
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.analysis.statistics import significance, summary
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, Comparison, comparisons_of, fairness_warnings
from pvbench.analysis.statistics.permutation import SHUFFLES
from pvbench.analysis.statistics.significance import ALPHA, LEAST_RUNS
from pvbench.analysis.statistics.ties import TIE_TOLERANCE
from pvbench.errors import InputError, positive_number, unknown, whole_number
from pvbench.input_names import argument
from pvbench.results.labels import APPROXIMATION_MARK
from pvbench.results.trial import SUCCESS_TOLERANCE, Trial

ILLUSTRATED_PROBLEMS = 10


def write_report(
    trials: Sequence[Trial],
    out: str | os.PathLike[str],
    *,
    title: str = "pvbench report",
    baseline: str | None = None,
    tolerance: float = SUCCESS_TOLERANCE,
    figures: int = ILLUSTRATED_PROBLEMS,
) -> Path:
    """Write ``report.html``, ``runs.csv``, ``summary.csv``, ``tables/`` and ``figures/``.

    Files of an earlier report in ``out`` are replaced or removed. Other files, and edited ones, are left alone.

    Args:
        trials: from ``run_trial`` or ``load_study``.
        out: the folder to write to. It is created if it is missing.
        title: the page's heading.
        baseline: the algorithm to test against all others; by default the one that ranks best.
        tolerance: a run succeeds if it ends within this fraction of the target.
        figures: how many problems get figures, counted from the first.

    Returns:
        The path of ``report.html``.
    """
    return build_report(trials, Path(out), title, baseline, tolerance, figures).save()


def build_report(
    trials: Sequence[Trial], out: Path, title: str, baseline: str | None, tolerance: float, figures: int
) -> Page:
    if not trials:
        raise InputError("A report needs at least one trial.")
    comparisons = comparisons_of(trials, positive_number("tolerance", tolerance))
    figures = whole_number("figures", figures, 0, 10**6)
    places = pd.DataFrame(comparison.places for comparison in comparisons)
    chosen_after = baseline is None
    baseline = _best_ranked(places) if baseline is None else _find_label(baseline, list(places.columns))

    page = Page(out, title)
    page.csv("runs.csv", summary.all_runs(comparisons))
    page.csv("summary.csv", summary.all_trials(comparisons))
    names = algorithm_names(places.columns)
    tests = [_tests(comparison, baseline, chosen_after) for comparison in comparisons]
    made, complete = [test for test in tests if test is not None], places.dropna(axis="columns")
    answer, *details = opening(comparisons, _mean_ranks(significance.ranks(complete)), made, baseline, names)
    page.lead(answer)
    for sentence in details:
        page.text(sentence)
    _introduce(page, comparisons, tolerance, figures)
    if len(comparisons) > 1 and len(places.columns) > 1:
        _add_overview(page, places, made, baseline, names)
    for number, (comparison, test) in enumerate(zip(comparisons, tests, strict=True), start=1):
        section = ProblemSection(page, comparison, f"{number}-{slug(comparison.title)}", names)
        section.add_tables()
        section.add_tests(test, baseline, chosen_after=chosen_after)
        if number <= figures:
            section.add_figures()
    add_methods(page, comparisons, names, tested=bool(made))
    return page


def _introduce(page: Page, comparisons: list[Comparison], tolerance: float, illustrated: int) -> None:
    trials = [trial for comparison in comparisons for trial in comparison.trials.values()]
    page.text(
        f"Problems: {len(comparisons):,}. Trials: {len(trials):,}. Runs: {sum(len(t.runs) for t in trials):,}. "
        f"A run succeeds if it ends within {100 * tolerance:g} % of the best known value. Values that agree to "
        f"{TIE_TOLERANCE:g} (relative) are ties in every test and rank. runs.csv and summary.csv, beside this "
        "page, hold every digit."
    )
    if any(trial.setup.approximation for trial in trials):
        page.text(APPROXIMATION_NOTE)
    if len(comparisons) > illustrated:
        page.text(f"Only the first {illustrated} problems have figures; {argument('figures')} sets how many.")
    for warning in fairness_warnings(comparisons):
        page.warning(warning)


def _find_label(name: str, labels: list[str]) -> str:
    if name in labels:
        return name
    matches = [
        label for label in labels if label.replace(APPROXIMATION_MARK, "") == name.replace(APPROXIMATION_MARK, "")
    ]
    if not matches:
        raise unknown("baseline", name, labels)
    return min(matches)


def _best_ranked(places: pd.DataFrame) -> str:
    """Among the algorithms that ran on the most problems, the one with the best mean rank."""
    counts = places.count()
    return _mean_ranks(significance.ranks(places.loc[:, counts == counts.max()].fillna(np.inf))).index[0]


def _mean_ranks(ranked: pd.DataFrame) -> pd.Series:
    """From the best to the worst. Those that tie go by their labels."""
    return ranked.mean().sort_index().sort_values(kind="stable")


def _tests(comparison: Comparison, baseline: str, chosen_after: bool) -> pd.DataFrame | None:
    values = {label: trial.values for label, trial in comparison.ranked().items() if len(trial.runs) >= LEAST_RUNS}
    if baseline not in values or len(values) < 2:
        return None
    return significance.against_baseline(values, baseline, chosen_after=chosen_after)


def _add_overview(page: Page, places: pd.DataFrame, tests: list[pd.DataFrame], baseline: str, names: Names) -> None:
    page.heading("Across problems")
    if tests:
        outcomes = pd.concat(tests, ignore_index=True)
        counts = pd.crosstab(outcomes["against"], outcomes["outcome"]).reindex(
            columns=["win", "tie", "loss"], fill_value=0
        )
        caption = (
            f"Problems on which {names[baseline]} wins, ties and loses, by the corrected rank-sum test at {ALPHA}."
        )
        page.table(Table("win-tie-loss", caption, counts.reset_index().rename_axis(columns=None), names=names))

    complete = places.dropna(axis="columns")
    if left_out := len(places.columns) - len(complete.columns):
        page.text(f"Algorithms left out of the ranks, because they did not run on every problem: {left_out}.")
    if len(complete.columns) < 2:
        return
    ranked = significance.ranks(complete)
    mean_ranks = _mean_ranks(ranked)
    caption = f"Mean rank over {len(ranked)} problems, by each algorithm's median and then its mean."
    table = pd.DataFrame({"algorithm": mean_ranks.index, "mean rank": mean_ranks.to_numpy()})
    look: dict[str, Any] = {"digits": {"mean rank": 3}, "names": names, "best": {"mean rank": min}, "aligned": True}
    if len(mean_ranks) < 3:
        page.table(Table("friedman", f"{caption} Friedman's test needs three algorithms.", table, **look))
        return
    test = significance.friedman(ranked)
    caption += f" Friedman's statistic is {test.statistic:.4g}, p = {test.p_value:.3g} by {SHUFFLES:,} shuffles."
    caption += " With so few problems the test has little power." if len(ranked) < 10 else ""
    page.table(Table("friedman", caption, table, **look))
    caption = f"A bar joins algorithms that Nemenyi's test cannot tell apart at {ALPHA}." + note_on_cut(len(mean_ranks))
    page.figure(
        "critical-difference",
        caption,
        plots.critical_difference(mean_ranks[:MOST_DRAWN].rename(names), test.critical_difference),
    )
