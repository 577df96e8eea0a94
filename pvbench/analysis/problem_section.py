"""One problem's tables and figures in a study's report."""

import itertools
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.opening import Names, problem_name
from pvbench.analysis.rendering import plots
from pvbench.analysis.rendering.names import heading, part_name
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.style import pinned_styles
from pvbench.analysis.rendering.tables import Table
from pvbench.analysis.statistics import summary
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, Comparison
from pvbench.analysis.statistics.significance import LEAST_RUNS
from pvbench.analysis.statistics.ties import TIE_TOLERANCE
from pvbench.input_names import argument

MOST_DRAWN = 40
_MOST_FITS_DRAWN = 3
_SUMMARY_DIGITS = {"min": 7, "median": 7, "mean": 7, "max": 7, "std": 2, "success rate": 2, "seconds": 2}
_SUMMARY_BEST = dict.fromkeys(("min", "median", "mean", "max", "expected evaluations"), min) | {"success rate": max}


class ProblemSection:
    """
    Args:
        stem: begins the names of its files.
        names: what the page calls each algorithm, by its label.
    """

    def __init__(self, page: Page, comparison: Comparison, stem: str, names: Names) -> None:
        self._page, self._comparison, self._stem, self._names = page, comparison, stem, names
        self._title = problem_name(comparison)
        page.heading(self._title)

    def add_tables(self) -> None:
        comparison, setup = self._comparison, self._comparison.first.setup
        limits = ", ".join(f"{heading(p)} {least:.4g} to {most:.4g}" for p, (least, most) in setup.limits.items())
        self._page.text(
            f"{comparison.describe_target()} Limits, searched in {setup.coordinates} coordinates: {limits}."
        )
        footnote = f" {APPROXIMATION_NOTE}" if any(t.setup.approximation for t in comparison.trials.values()) else ""
        caption = (
            f"final values{f' in {setup.unit}' if setup.unit else ''}, the share of runs within "
            f"{100 * comparison.tolerance:g} % of the best known value, the expected evaluations to get there "
            f"with restarts, and the mean time of a run. The best values are bold.{footnote}"
        )
        spread = pd.DataFrame(summary.trial_rows(comparison)).rename(columns=heading)
        self._table("summary", caption, spread, _SUMMARY_DIGITS, best=_SUMMARY_BEST)
        best = summary.best_parameters(comparison)
        digits = dict.fromkeys(best.columns, 5) | dict.fromkeys(best.columns[-2:], 7)
        caption = f"the best run's parameters, and both RMSEs.{footnote}"
        self._table("parameters", caption, best, digits, best=dict.fromkeys(best.columns[-2:], min))

    def add_tests(self, tests: pd.DataFrame | None, baseline: str, *, chosen_after: bool) -> None:
        trials, name = self._comparison.trials, self._names[baseline]
        if len(trials) < 2:
            return
        if few := [self._names[label] for label, trial in trials.items() if len(trial.runs) < LEAST_RUNS]:
            self._page.text(f"Too few runs for a test, which needs {LEAST_RUNS}: {', '.join(few)}. Raise runs.")
        if baseline not in trials:
            advice = f"{argument('baseline')} sets another."
            self._page.text(f"No tests: the baseline, {name}, did not run on this problem. {advice}")
        if tests is None:
            return
        corrected_for = (
            "all pairs, since the baseline was chosen for ranking best" if chosen_after else "these comparisons"
        )
        caption = (
            f"{name} against the others. Two-sided Wilcoxon signed-rank (paired by seed) and rank-sum tests, with "
            f"Holm's correction for {corrected_for}. A12 is the chance that {name} ends lower, ties counting half."
        )
        headers = ["against", "signed-rank p", "signed-rank Holm", "rank-sum p", "rank-sum Holm", "A12", "outcome"]
        self._table("tests", caption, tests.set_axis(headers, axis="columns"), dict.fromkeys(headers, 2))

    def add_figures(self) -> None:
        with pinned_styles(self._names.values()):
            self._add_searches()
            self._add_fits()

    def _add_searches(self) -> None:
        comparison, setup = self._comparison, self._comparison.first.setup
        drawn = {
            self._names[label]: trial for label, trial in itertools.islice(comparison.ranked().items(), MOST_DRAWN)
        }
        cut, target = note_on_cut(len(comparison.trials)), comparison.best_known
        quantity = part_name(comparison.problem.objective)
        axis = f"Best {quantity} ({setup.unit})" if setup.unit else f"Best {quantity}"
        caption = f"Convergence: the median of the best {quantity} so far.{cut}"
        self._figure("convergence-value", caption, plots.values_so_far(drawn, target, axis))
        caption = f"Median and quartiles of the relative gap. Gaps below {TIE_TOLERANCE:g} are drawn there.{cut}"
        self._figure("convergence", caption, plots.convergence(drawn, target))
        self._figure(
            "boxes", f"Final gaps: range, quartiles, median and each run.{cut}", plots.final_gaps(drawn, target)
        )
        caption = f"Runtime distribution: the share of runs that have succeeded.{cut}"
        self._figure("ecdf", caption, plots.runtime_ecdf(drawn, comparison.success_threshold))

    def _add_fits(self) -> None:
        trials = self._comparison.trials
        lowest = sorted(trials, key=lambda label: trials[label].values.min())[:_MOST_FITS_DRAWN]
        best = {self._names[label]: trial for label, trial in trials.items() if label in lowest}
        which = "each algorithm" if len(best) == len(trials) else f"the {len(best)} that got lowest"
        self._figure("fit", f"I-V and P-V curves of the best run of {which}.", plots.fit(best))
        caption = "Their individual absolute error |I − Î| and relative error (I − Î)/I, with Î the solved current."
        self._figure("errors", caption, plots.point_errors(best))

    def _table(self, kind: str, caption: str, frame: pd.DataFrame, digits: dict[str, int], **look: Any) -> None:
        table = Table(
            f"{self._stem}-{kind}", f"{self._title}: {caption}", frame, digits, names=self._names, aligned=True, **look
        )
        self._page.table(table)

    def _figure(self, kind: str, caption: str, figure: Figure) -> None:
        self._page.figure(
            f"{self._stem}-{kind}", caption, figure, reconstructed=self._comparison.first.setup.reconstructed
        )


def note_on_cut(algorithms: int) -> str:
    return f" Only the best {MOST_DRAWN} of {algorithms} algorithms are drawn." if algorithms > MOST_DRAWN else ""
