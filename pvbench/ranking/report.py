"""A ranking's page and tables."""

import itertools
import warnings
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd

from pvbench.analysis.rendering.folders import make_folder, read_own_page
from pvbench.analysis.rendering.latex import to_latex
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table, slug
from pvbench.analysis.statistics import significance
from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE
from pvbench.errors import InputError
from pvbench.ranking import answer, figures, ladder
from pvbench.ranking.ioh import write_ioh
from pvbench.ranking.lineup import Lineup
from pvbench.ranking.results_file import SUFFIX, read_results, write_results
from pvbench.ranking.standings import Standings

# The data determine the known parameters if even the best fit has them within this fraction.
_DETERMINED = 0.1


def write_ranking(standings: Standings, out: Path, *, ioh: bool = False) -> tuple[Path, list[Path]]:
    """Write the page with its tables and figures, and each newcomer's results. Returns the page and those files."""
    lineup, subjects = standings.lineup, answer.subjects(standings)
    earlier = read_own_page(out / "report.html")
    if lineup.benchmark.is_quick and earlier and answer.REDUCED not in earlier:
        out /= "quick"  # A reduced ranking never takes the place of a full one.
    page = Page(out, f"Ranking of {', '.join(lineup.asked_about or lineup.imports) or 'the bundled optimisers'}")
    scores = standings.scores.set_axis(lineup.problems["problem"])
    page.csv("ranking.csv", standings.as_csv())
    page.csv("problems.csv", lineup.problems)
    page.csv("scores.csv", scores.melt(var_name="algorithm", value_name="score", ignore_index=False).reset_index())

    for label in subjects:
        page.lead(answer.headline(standings, label, standings.named))
        page.bullets(answer.details(standings, label, standings.named))
    page.text(answer.least_squares(standings))
    for caution in answer.cautions(standings):
        page.warning(caution)
    if lineup.imports:
        page.heading("Imported results")
        page.bullets(answer.checks(standings, standings.named))
    _add_figures(page, standings)
    if standings.kinds:
        page.heading("Scores by kind of problem")
        counts = {kind: f"{kind} ({chosen.sum()})" for kind, chosen in standings.kinds.items()}
        frame = standings.by_kind.rename(columns=counts).map(_three_decimals)
        caption = "Scores, with the number of problems in brackets."
        page.table(_by_algorithm(standings, "scores-by-kind", caption, frame), folded=True)
    _add_significance(page, standings, subjects)
    _add_parameter_errors(page, standings)
    _add_ranking_table(page, standings)
    _add_method(page, standings)
    if ioh:
        write_ioh(page, lineup)
    files = [_write_results(lineup, label, out / "results") for label in lineup.asked_about if label in lineup.results]
    return page.save(), files


def _write_results(lineup: Lineup, label: str, folder: Path) -> Path:
    """It outlives the page, so that a later ranking can import it. It replaces only its own predecessor."""
    results, imported = lineup.results[label], {each.file.resolve() for each in lineup.imports.values()}

    def is_free(file: Path) -> bool:
        if not file.exists():
            return not file.is_symlink()
        with suppress(InputError):
            earlier = read_results(file)
            same = ("name", "origin", "settings", "suite", "seed", "budget")
            return file.resolve() not in imported and all(
                getattr(earlier, key) == getattr(results, key) for key in same
            )
        return False

    make_folder(folder)
    names = itertools.chain([slug(label)], (f"{slug(label)}-{number}" for number in itertools.count(2)))
    file = next(filter(is_free, (folder / f"{name}{SUFFIX}" for name in names)))
    write_results(results, file)
    return file


def _add_figures(page: Page, standings: Standings) -> None:
    page.heading("All optimisers")
    caption = (
        "Each optimiser's score and its rank within its track. A bar is the 95 % interval over the choice of devices. "
        "The paired tests are sharper, because they compare problem by problem."
    )
    page.figure("scores", caption, figures.scores(standings))
    caption = "How close the runs end. The final score is the mean height of a line. Grey lines are the others."
    page.figure("final-gaps", caption, figures.final_gaps(standings))
    if set(standings.tracks) != {"model"}:
        caption = (
            "How soon they get there: the share of all targets reached within so many evaluations. The anytime score "
            "is the area under a line."
        )
        page.figure("ecdf", caption, figures.ecdf(standings))


def _add_significance(page: Page, standings: Standings, subjects: list[str]) -> None:
    tests = {label: standings.against(label).rename(index=standings.shown).reset_index() for label in subjects}
    tests = {label: own for label, own in tests.items() if len(own)}
    if tests:
        page.heading("Which differences are significant")
    for label, own in tests.items():
        caption = f"{standings.named(label)} against the others of its track: an exact paired test over devices."
        table = Table(f"tests-{slug(label)}", caption, own, dict.fromkeys(own.columns, 2), names=standings.names)
        page.table(table, folded=True)


def _add_parameter_errors(page: Page, standings: Standings) -> None:
    problems = standings.lineup.problems
    is_known = problems["reference_parameter_error"] <= _DETERMINED
    if not is_known.any():
        return
    groups = {"all": is_known} | {
        kind: chosen & is_known for kind, chosen in standings.kinds.items() if "diode" in kind
    }
    errors = {"best fit": problems[["reference_parameter_error"]].to_numpy()}
    errors |= {standings.shown(label): standings.lineup.records[label].parameter_errors for label in standings.scores}
    with warnings.catch_warnings(action="ignore"):  # An optimiser may have failed on all problems of a group.
        frame = pd.DataFrame(
            {"algorithm": label}
            | {f"{kind} (%)": 100 * np.nanmedian(own[chosen]) for kind, chosen in groups.items() if chosen.any()}
            for label, own in errors.items()
        )
    page.heading("Error in the known parameters")
    caption = (
        f"The median over problems and runs of a fit's median relative error, on the {is_known.sum()} synthetic "
        f"problems whose data determine the parameters: there the best fit has them within {100 * _DETERMINED:g} %."
    )
    page.table(
        Table("parameter-errors", caption, frame, dict.fromkeys(frame.columns, 2), names=standings.names, aligned=True),
        folded=True,
    )


def _add_ranking_table(page: Page, standings: Standings) -> None:
    lineup, benchmark = standings.lineup, standings.lineup.benchmark
    table, headline = standings.table.loc[standings.order], benchmark.ladder.headline
    other = "anytime" if headline == "final" else "final"
    columns = {
        "track": table["track"],
        "rank": table["track_rank"],
        "interval": table["rank_low"].astype(str) + "–" + table["rank_high"].astype(str),
        "score": table["score"].map(_three_decimals),
        "low": table["score_low"].map(_three_decimals),
        "high": table["score_high"].map(_three_decimals),
        other: table[f"{other}_score"].map(_three_decimals, na_action="ignore"),
        "runs solved (%)": (100 * table["runs_solved"]).round().astype(int),
        "CPU (ms)": 1e3 * table["seconds"],
    }
    runs = pd.Series({standings.named(label): record.times.shape[1] for label, record in lineup.records.items()})
    usual = runs.mode()[0]
    caption = (
        f"Ranks within each track and {headline} scores, both with 95 % intervals, on {len(lineup.problems)} problems "
        f"(pvbench suite {benchmark.suite.title}; seed {benchmark.first.seed}; {usual} run{'s' if usual > 1 else ''} "
        f"of {benchmark.first.budget:,} evaluations on each). A run is solved if it ends within "
        f"{100 * benchmark.ladder.gaps[-1]:g} % of the best value."
    )
    caption += "".join(f" {name} has {count}." for name, count in runs[runs != usual].items())
    caption += f" {APPROXIMATION_NOTE}" if table["approximation"].any() else ""
    ranking = _by_algorithm(standings, "ranking", caption, pd.DataFrame(columns))
    page.heading("The table for your paper")
    page.table(ranking)
    page.source("Its LaTeX", to_latex(ranking))


def _add_method(page: Page, standings: Standings) -> None:
    lineup = standings.lineup
    gaps, budget = lineup.benchmark.ladder.gaps, lineup.benchmark.first.budget
    page.heading("Method and problems")
    page.bullets([f"The {track} track sees {answer.WHAT_A_TRACK_SEES[track]}." for track in standings.tracks])
    page.text(
        f"Each problem has {len(gaps)} targets, from {gaps[0]:g} down to {gaps[-1]:g} times its best value above that "
        "value. The final score is the share of them that the runs reach. The anytime score is that share averaged "
        f"over a logarithmic axis from {ladder.first_evaluations(budget):g} to {budget:,} evaluations. "
        f"The {len(lineup.problems)} problems come from {standings.device_count} devices, and intervals and tests "
        f"treat a device as one unit. A win or a loss is significant at {significance.ALPHA} after Holm's correction. "
        "A bundled optimiser has its default settings, unless its name shows others, and the local methods restart. "
        f"The defaults are not tuned for these problems. {lineup.source} "
        "CPU times depend on the machine that made them."
    )
    shown = lineup.problems[
        ["problem", "device", "measured", "model", "objective", "coordinates", "points", "best_value", "lower_bound"]
    ]
    frame = shown.rename(columns=lambda name: name.replace("_", " "))
    page.table(Table("problems", "The problems.", frame, {"best value": 7, "lower bound": 4}), folded=True)


def _by_algorithm(standings: Standings, name: str, caption: str, frame: pd.DataFrame) -> Table:
    marked = list(map(standings.is_marked, frame.index))
    frame = frame.rename(index=standings.shown).reset_index()
    return Table(name, caption, frame, {"CPU (ms)": 2}, marked=marked, names=standings.names)


def _three_decimals(score: float) -> Decimal:
    return Decimal(f"{score:.3f}")
