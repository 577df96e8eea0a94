"""A ranking's page and tables."""

import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from pvbench.analysis.rendering import plots
from pvbench.analysis.rendering.latex import to_latex
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.analysis.statistics import significance
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE
from pvbench.ranking import answer, figures, ladder
from pvbench.ranking.standings import Standings


def write_ranking(standings: Standings, out: Path, *, quick: bool) -> Path:
    """Write ``report.html``, ``ranking.csv``, ``problems.csv`` and ``scores.csv``, and return the page."""
    field, subjects = standings.field, answer.subjects(standings)
    page = Page(out, f"Ranking of {', '.join(field.asked_about) or 'the field'}")
    by_kind = standings.by_kind.rename(columns=lambda kind: f"score_{kind.lower().replace(' ', '_')}")
    page.csv("ranking.csv", standings.table.join(by_kind).reset_index())
    page.csv("problems.csv", field.problems)
    page.csv(
        "scores.csv",
        standings.scores.set_axis(field.problems["problem"])
        .melt(var_name="algorithm", value_name="score", ignore_index=False)
        .reset_index(),
    )

    for label in subjects:
        page.lead(answer.headline(standings, label, standings.named))
        page.bullets(answer.details(standings, label, standings.named))
    for caution in answer.cautions(standings, quick=quick):
        page.warning(caution)
    page.text(answer.reference_fitter(standings))

    page.heading("Anytime performance")
    caption = "The ECDF: the share of all problems, runs and targets reached within so many evaluations."
    page.figure(
        "ecdf",
        f"{caption} The score is the area under a line. Grey lines are the other optimisers.",
        figures.ecdf(standings),
    )
    caption = "Intervals show how a score depends on the choice of devices. Paired tests, below, are sharper."
    page.figure("scores", caption, figures.scores(standings))
    if standings.kinds:
        page.heading("Scores by kind of problem")
        counts = {kind: f"{kind} ({chosen.sum()})" for kind, chosen in standings.kinds.items()}
        frame = standings.by_kind.rename(columns=counts).map(_three_decimals)
        page.table(
            _by_algorithm(standings, "scores-by-kind", "Scores, with the number of problems in brackets.", frame)
        )
    _add_significance(page, standings, subjects)
    _add_parameter_errors(page, standings)
    _add_ranking_table(page, standings)
    _add_method(page, standings)
    return page.save()


def _add_significance(page: Page, standings: Standings, subjects: list[str]) -> None:
    if len(standings.table) < 2:
        return
    page.heading("Which differences are significant")
    if len(standings.table) > 2 and len(standings.scores) > 1:
        ranked = significance.ranks(1 - standings.scores.rename(columns=standings.named))
        difference = significance.friedman(ranked).critical_difference
        caption = (
            "Mean rank of the score on each problem. A bar joins optimisers that Nemenyi's test cannot tell apart at "
            f"{significance.ALPHA}. That test takes the problems as independent; wins and losses do not rest on it."
        )
        page.figure("critical-difference", caption, plots.critical_difference(ranked.mean().sort_values(), difference))
    for label in subjects:
        tests = standings.against(label).rename(index=standings.shown).reset_index()
        caption = f"{standings.named(label)} against each other optimiser: a paired permutation test over devices."
        page.table(
            Table(f"tests-{slug(label)}", caption, tests, dict.fromkeys(tests.columns, 2), names=standings.names),
            folded=True,
        )


def _add_parameter_errors(page: Page, standings: Standings) -> None:
    problems = standings.field.problems
    is_known = np.any([np.isfinite(each.parameter_errors).any(axis=1) for each in standings.field.records.values()], 0)
    if not is_known.any():
        return
    groups = {"all": is_known} | {
        kind: chosen & is_known for kind, chosen in standings.kinds.items() if "diode" in kind
    }
    errors = {"reference fit": problems[["reference_parameter_error"]].to_numpy()}
    errors |= {standings.shown(label): standings.field.records[label].parameter_errors for label in standings.scores}
    with warnings.catch_warnings(action="ignore"):  # An optimiser may have failed on all problems of a group.
        frame = pd.DataFrame(
            {"algorithm": label}
            | {f"{kind} (%)": 100 * np.nanmedian(own[chosen]) for kind, chosen in groups.items() if chosen.any()}
            for label, own in errors.items()
        )
    page.heading("Error in the known parameters")
    caption = (
        f"On {is_known.sum()} synthetic curves: the median over problems and runs of a fit's median relative error. "
        "Noise moves even the optimum off the known values, above all with several diodes, as the first row shows."
    )
    page.table(
        Table("parameter-errors", caption, frame, dict.fromkeys(frame.columns, 2), names=standings.names, aligned=True)
    )


def _add_ranking_table(page: Page, standings: Standings) -> None:
    table, field = standings.table, standings.field
    frame = table[["rank"]].assign(
        **{
            name: table[column].map(_three_decimals)
            for name, column in {"score": "score", "low": "score_low", "high": "score_high"}.items()
        },
        **{"runs solved (%)": (100 * table["runs_solved"]).round().astype(int)},
    )
    runs = pd.Series({standings.named(label): record.times.shape[1] for label, record in field.records.items()})
    caption = (
        f"Anytime scores on {len(field.problems)} problems (pvbench suite {field.suite}; {runs.mode()[0]} runs of "
        f"{field.budget:,} evaluations), their 95 % intervals, and the runs that end within {ladder.GAPS[-1]:g} of the "
        "best value."
    )
    caption += "".join(f" {name} has {count} runs." for name, count in runs[runs != runs.mode()[0]].items())
    ranking = _by_algorithm(
        standings, "ranking", f"{caption} {APPROXIMATION_NOTE}" if table["approximation"].any() else caption, frame
    )
    page.heading("The table for your paper")
    page.table(ranking)
    page.source("Its LaTeX", to_latex(ranking))


def _add_method(page: Page, standings: Standings) -> None:
    field = standings.field
    page.heading("Method and problems")
    page.text(
        f"Each problem has {ladder.GAPS.size} targets, from {ladder.GAPS[0]:g} down to {ladder.GAPS[-1]:g} times its "
        "best value above that value. The score is the area under the ECDF, on a logarithmic axis from "
        f"{ladder.first_evaluations(field.budget):g} to {field.budget:,} evaluations, as a share of the whole. "
        f"The {len(field.problems)} problems come from {standings.device_count} devices, and intervals and tests "
        f"resample whole devices. A win or a loss is significant at {significance.ALPHA} after Holm's correction. "
        "A bundled optimiser has its default settings, unless its name shows others. The defaults are not tuned for "
        f"these problems. {field.source}"
    )
    shown = field.problems[
        ["problem", "device", "measured", "model", "objective", "points", "best_value", "lower_bound"]
    ]
    frame = shown.rename(columns=lambda name: name.replace("_", " "))
    page.table(Table("problems", "The problems.", frame, {"best value": 7, "lower bound": 4}), folded=True)


def _by_algorithm(standings: Standings, name: str, caption: str, frame: pd.DataFrame) -> Table:
    marked = [label in standings.field.asked_about for label in frame.index]
    best = dict.fromkeys(frame.columns.difference(["rank", "low", "high"]), max)
    frame = frame.rename(index=standings.shown).reset_index()
    return Table(name, caption, frame, marked=marked, names=standings.names, best=best)


def _three_decimals(score: float) -> Decimal:
    return Decimal(f"{score:.3f}")
