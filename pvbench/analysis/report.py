"""The report of a study. It reads finished trials, and optimises nothing."""

import itertools
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering import plots
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.symbols import heading
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.analysis.statistics import significance, summary
from pvbench.analysis.statistics.comparison import (
    APPROXIMATION_NOTE,
    Comparison,
    comparisons_of,
    fairness_warnings,
)
from pvbench.analysis.statistics.labels import APPROXIMATION_MARK
from pvbench.analysis.statistics.permutation import SHUFFLES
from pvbench.analysis.statistics.significance import ALPHA, LEAST_RUNS
from pvbench.analysis.statistics.ties import TIE_TOLERANCE
from pvbench.errors import InputError, positive_number, unknown, whole_number
from pvbench.harness.success import (
    SUCCESS_TOLERANCE,
)
from pvbench.harness.trial import Trial
from pvbench.spelling import argument

ILLUSTRATED_PROBLEMS = 10
_MOST_DRAWN = 40
_MOST_FITS_DRAWN = 3
_SUMMARY_DIGITS = {"min": 10, "median": 10, "mean": 10, "max": 10, "std": 2, "success rate": 3, "seconds": 2}


def write_report(
    trials: Sequence[Trial],
    out: str | os.PathLike[str],
    *,
    title: str = "pvbench report",
    baseline: str | None = None,
    tolerance: float = SUCCESS_TOLERANCE,
    figures: int = ILLUSTRATED_PROBLEMS,
) -> Path:
    """Write ``report.html``, ``runs.csv``, ``summary.csv``, ``tables/`` and ``figures/``; return the page.

    Files of an earlier report in ``out`` are replaced or removed. Other files are left alone.

    Args:
        baseline: the algorithm to test against all others; by default the one that ranks best.
        tolerance: a run succeeds if it ends within this fraction of the target.
        figures: how many problems get figures, counted from the first.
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
    _introduce(page, comparisons, tolerance, figures)
    tests = [_tests(comparison, baseline, chosen_after) for comparison in comparisons]
    if len(comparisons) > 1 and len(places.columns) > 1:
        _add_overview(page, places, tests, baseline)
    for number, (comparison, test) in enumerate(zip(comparisons, tests, strict=True), start=1):
        name = f"{number}-{slug(comparison.title)}"
        page.heading(comparison.title)
        _add_tables(page, comparison, name)
        _add_tests(page, comparison, name, test, baseline, chosen_after)
        if number <= figures:
            _add_figures(page, comparison, name)
    return page


def _introduce(page: Page, comparisons: list[Comparison], tolerance: float, illustrated: int) -> None:
    trials = [trial for comparison in comparisons for trial in comparison.trials.values()]
    page.text(
        f"Problems: {len(comparisons):,}. Trials: {len(trials):,}. Runs: {sum(len(t.runs) for t in trials):,}. "
        f"A run succeeds if it ends within {100 * tolerance:g} % of its problem's target. Values that agree to "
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


def _add_overview(page: Page, places: pd.DataFrame, tests: list[pd.DataFrame | None], baseline: str) -> None:
    page.heading("Across problems")
    if made := [test for test in tests if test is not None]:
        outcomes = pd.concat(made, ignore_index=True)
        counts = pd.crosstab(outcomes["against"], outcomes["outcome"]).reindex(
            columns=["win", "tie", "loss"], fill_value=0
        )
        caption = f"Problems on which {baseline} wins, ties and loses, by the corrected rank-sum test at {ALPHA}."
        page.table(Table("win-tie-loss", caption, counts.reset_index().rename_axis(columns=None)))

    complete = places.dropna(axis="columns")
    if left_out := len(places.columns) - len(complete.columns):
        page.text(f"Algorithms left out of the ranks, because they did not run on every problem: {left_out}.")
    if len(complete.columns) < 2:
        return
    ranked = significance.ranks(complete)
    mean_ranks = _mean_ranks(ranked)
    caption = f"Mean rank over {len(ranked)} problems, by each algorithm's median and then its mean."
    table = pd.DataFrame({"algorithm": mean_ranks.index, "mean rank": mean_ranks.to_numpy()})
    if len(mean_ranks) < 3:
        page.table(Table("friedman", f"{caption} Friedman's test needs three algorithms.", table))
        return
    test = significance.friedman(ranked)
    caption += f" Friedman's statistic is {test.statistic:.4g}, p = {test.p_value:.3g} by {SHUFFLES:,} shuffles."
    caption += " With so few problems the test has little power." if len(ranked) < 10 else ""
    page.table(Table("friedman", caption, table))
    caption = f"A bar joins algorithms that Nemenyi's test cannot tell apart at {ALPHA}." + _cut_note(len(mean_ranks))
    page.figure(
        "critical-difference", caption, plots.critical_difference(mean_ranks[:_MOST_DRAWN], test.critical_difference)
    )


def _add_tables(page: Page, comparison: Comparison, name: str) -> None:
    setup = comparison.first.setup
    limits = ", ".join(f"{heading(p)} {least:.4g} to {most:.4g}" for p, (least, most) in setup.limits.items())
    page.text(f"{comparison.describe_target()} Limits, searched in {setup.coordinates} coordinates: {limits}.")
    footnote = f" {APPROXIMATION_NOTE}" if any(t.setup.approximation for t in comparison.trials.values()) else ""
    caption = (
        f"{comparison.title}: final values{f' in {setup.unit}' if setup.unit else ''}, the share of runs within "
        f"{100 * comparison.tolerance:g} % of the target, the expected evaluations to get there with restarts, "
        f"and the mean time of a run.{footnote}"
    )
    spread = pd.DataFrame(summary.trial_rows(comparison)).rename(columns=heading)
    page.table(Table(f"{name}-summary", caption, spread, _SUMMARY_DIGITS))
    best = summary.best_parameters(comparison)
    caption = f"{comparison.title}: the best run's parameters, and both RMSEs.{footnote}"
    page.table(Table(f"{name}-parameters", caption, best, dict.fromkeys(best.columns, 7)))


def _add_tests(
    page: Page, comparison: Comparison, name: str, tests: pd.DataFrame | None, baseline: str, chosen_after: bool
) -> None:
    if len(comparison.trials) < 2:
        return
    if few := [label for label, trial in comparison.trials.items() if len(trial.runs) < LEAST_RUNS]:
        page.text(f"Too few runs for a test, which needs {LEAST_RUNS}: {', '.join(few)}. Raise runs.")
    if baseline not in comparison.trials:
        advice = f"{argument('baseline')} sets another."
        page.text(f"No tests: the baseline, {baseline}, did not run on this problem. {advice}")
    if tests is None:
        return
    corrected_for = "all pairs, since the baseline was chosen for ranking best" if chosen_after else "these comparisons"
    caption = (
        f"{comparison.title}: {baseline} against the others. Two-sided Wilcoxon signed-rank (paired by seed) and "
        f"rank-sum tests, with Holm's correction for {corrected_for}. A12 is the chance that {baseline} ends lower, "
        "ties counting half."
    )
    headers = ["against", "signed-rank p", "signed-rank Holm", "rank-sum p", "rank-sum Holm", "A12", "outcome"]
    page.table(Table(f"{name}-tests", caption, tests.set_axis(headers, axis="columns"), dict.fromkeys(headers, 3)))


def _add_figures(page: Page, comparison: Comparison, name: str) -> None:
    def add(kind: str, caption: str, figure: Figure) -> None:
        page.figure(f"{name}-{kind}", caption, figure, reconstructed=comparison.first.setup.reconstructed)

    # In the sweep's order, a few algorithms keep their colours from one problem to the next.
    few = len(comparison.trials) <= plots.MOST_OVERLAID
    drawn = comparison.trials if few else dict(itertools.islice(comparison.ranked().items(), _MOST_DRAWN))
    cut, target = _cut_note(len(comparison.trials)), comparison.best_known
    caption = f"Median and quartiles of the gap to the target. Gaps below {TIE_TOLERANCE:g} are drawn there.{cut}"
    add("convergence", caption, plots.convergence(drawn, target))
    add("boxes", f"Final gaps: range, quartiles, median and each run.{cut}", plots.final_gaps(drawn, target))
    caption = f"Runtime distribution: the share of runs that have succeeded.{cut}"
    add("ecdf", caption, plots.runtime_ecdf(drawn, comparison.success_threshold))

    lowest = sorted(comparison.trials, key=lambda label: comparison.trials[label].values.min())[:_MOST_FITS_DRAWN]
    best = {label: trial for label, trial in comparison.trials.items() if label in lowest}
    which = "each algorithm" if len(best) == len(comparison.trials) else f"the {len(best)} that got lowest"
    add("fit", f"I-V and P-V curves of the best run of {which}.", plots.fit(best))
    caption = "Their individual absolute error |I − Î| and relative error (I − Î)/I, with Î the solved current."
    add("errors", caption, plots.point_errors(best))


def _cut_note(algorithms: int) -> str:
    return f" Only the best {_MOST_DRAWN} of {algorithms} algorithms are drawn." if algorithms > _MOST_DRAWN else ""
