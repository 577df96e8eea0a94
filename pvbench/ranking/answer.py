"""A ranking's result in sentences, with which the terminal and the page both open."""

import html
import math
import textwrap
from collections.abc import Callable

import numpy as np

from pvbench.analysis.statistics.comparison import APPROXIMATION_NOTE, of_many_problems
from pvbench.data.dataset import warnings_of
from pvbench.data.reader.reading import counted
from pvbench.ranking import ladder
from pvbench.ranking.imports import CHECKED, NOT_CHECKED
from pvbench.ranking.standings import Standings
from pvbench.ranking.uncertainty import LEAST_DEVICES

Naming = Callable[[str], str]  # from an optimiser's label to what it is called

WHAT_A_TRACK_SEES = {
    "cost": "only the cost of a point",
    "errors": "the error at each measured point",
    "model": "the equation itself, outside the count of evaluations",
}
REDUCED = "This is a reduced ranking"
_MOST_FAILURES_LISTED = 60
_LINE_WIDTH = 100


def subjects(standings: Standings) -> list[str]:
    """The optimisers that the user asked about, or else the imported ones, or else the best that sees the least."""
    return standings.lineup.asked_about or list(standings.lineup.imports) or next(iter(standings.tracks.values()))[:1]


def headline(standings: Standings, label: str, name: Naming) -> str:
    row, lineup = standings.table.loc[label], standings.lineup
    return (
        f"{name(label)} ranks {row['track_rank']} of {len(standings.tracks[row['track']])} in the {row['track']} track "
        f"(95 % interval {row['rank_low']} to {row['rank_high']}), on {counted(len(lineup.problems), 'problem')} "
        f"(suite {lineup.benchmark.suite.title})."
    )


def details(standings: Standings, label: str, name: Naming) -> list[str]:
    lines, outcomes = [_scores(standings, label)], standings.against(label)["outcome"]
    for outcome, verb in (("loss", "loses to"), ("tie", "ties with"), ("win", "beats")):
        names = ", ".join(map(name, outcomes.index[outcomes == outcome]))
        lines.append(f"It {verb} {(outcomes == outcome).sum()}: {names}." if names else f"It {verb} none.")
    if standings.kinds:
        ranks = ", ".join(f"{kind} {rank}" for kind, rank in standings.ranks_by_kind(label).items())
        lines.append(f"Its rank by kind of problem: {ranks}.")
    if count := standings.lineup.variants.get(label):
        seen = "only this setting" if count == 1 else f"{count} settings or versions"
        advice = "" if count == 1 else " If you chose among them, confirm the result with another seed."
        lines.append(f"This store has seen {seen} of it on this suite.{advice}")
    return lines


def _scores(standings: Standings, label: str) -> str:
    row, first = standings.table.loc[label], standings.lineup.benchmark.ladder.headline
    text = f"Its {first} score is {row['score']:.3f} (95 % interval {row['score_low']:.3f} to {row['score_high']:.3f})."
    if first == "anytime":
        text += f" Its final score is {row['final_score']:.3f}."
    elif row["track"] != "model":
        text += f" Its anytime score, which favours small populations, is {row['anytime_score']:.3f}."
    return text if math.isnan(row["seconds"]) else f"{text} A run takes {duration(row['seconds'])} of CPU time."


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return "–"
    value, unit = (1e3 * seconds, "ms") if seconds < 1 else (seconds, "s")
    return f"{value:.2g} {unit}" if value < 10 else f"{value:,.0f} {unit}"


def least_squares(standings: Standings) -> str:
    record = standings.lineup.least_squares
    if record is None:
        return "Least squares does not apply here, because an objective is not a root mean square."
    last = record.times[..., -1]
    solved = last[np.isfinite(last)]
    effort = f", in a median of {np.median(solved):,.0f} evaluations" if solved.size else ""
    return (
        "Ordinary least squares (Levenberg–Marquardt), which sees the error at each point, has a final score of "
        f"{ladder.final_scores(record.times).mean():.3f} on the same problems, and solves "
        f"{100 * solved.size / last.size:.0f} % of its runs{effort}."
    )


def cautions(standings: Standings) -> list[str]:
    lines, benchmark = list(standings.lineup.refusals), standings.lineup.benchmark
    if benchmark.is_quick:
        lines.append(f"{REDUCED}, on {len(benchmark.plans)} problems. Do not cite it.")
    if benchmark.suite.superseded:
        lines.append(f"The suite {benchmark.suite.title} is superseded. {benchmark.suite.superseded}")
    if standings.device_count < LEAST_DEVICES:
        lines.append(
            f"The problems come from only {counted(standings.device_count, 'device')}. So the intervals are "
            "unreliable, and a tie says little."
        )
    for label, plan in benchmark.plans.items():
        lines += [f"The data of {label}: {warning}" for warning in warnings_of(plan.problem.dataset)]
    for label, record in standings.lineup.records.items():
        lines += [of_many_problems(label, texts) for texts in record.warnings]
        if failed := list(record.failures):
            names = ", ".join(
                failed if len(failed) <= _MOST_FAILURES_LISTED else [*failed[:_MOST_FAILURES_LISTED], "..."]
            )
            lines.append(
                f"{label} failed on {len(failed)} problems, where it counts as reaching no target: {names}. "
                f"On the first, {record.failures[failed[0]]}"
            )
    return lines


def checks(standings: Standings, name: Naming) -> list[str]:
    """What is known of the imported results."""
    own = [f"{name(label)} is from {each.file.name}. {each.replay}" for label, each in standings.lineup.imports.items()]
    return [CHECKED, NOT_CHECKED, *own] if own else []


def as_html(standings: Standings) -> str:
    """For a notebook."""
    sentences = [*(headline(standings, label, standings.shown) for label in subjects(standings)), *cautions(standings)]
    columns = ["track", "track_rank", "rank_low", "rank_high", "final_score", "anytime_score", "runs_solved", "seconds"]
    table = standings.table.loc[standings.order, columns].to_html(float_format="{:.3g}".format, na_rep="")
    return "".join(f"<p>{html.escape(sentence)}</p>" for sentence in sentences) + table


def as_text(standings: Standings) -> str:
    """For a terminal."""

    def wrapped(text: str, indent: str = "") -> str:
        return textwrap.fill(
            text, _LINE_WIDTH, initial_indent=indent, subsequent_indent=2 * indent, break_on_hyphens=False
        )

    lines, table = [], standings.table
    for label in subjects(standings):
        lines += [
            headline(standings, label, standings.shown),
            *(wrapped(line, "  ") for line in details(standings, label, standings.shown)),
            "",
        ]
    lines += map(wrapped, [least_squares(standings), *checks(standings, standings.shown)])
    width = max(len("algorithm"), *(len(standings.shown(label)) for label in table.index))
    for track in reversed(standings.tracks):
        lines += ["", f"The {track} track sees {WHAT_A_TRACK_SEES[track]}."]
        lines.append(f"  rank  interval  {'algorithm':<{width}}  final  anytime  solved  CPU a run")
        for label in (each for each in standings.order if table.loc[each, "track"] == track):
            row, mark = table.loc[label], ">" if standings.is_marked(label) else " "
            ranks = f"{row['track_rank']:>4}  {row['rank_low']:>2} to {row['rank_high']:<2}"
            anytime = "–" if track == "model" else f"{row['anytime_score']:.3f}"
            numbers = f"{row['final_score']:.3f}  {anytime:>7}  {100 * row['runs_solved']:4.0f} %"
            lines.append(f"{mark} {ranks}  {standings.shown(label):<{width}}  {numbers}  {duration(row['seconds']):>9}")
    return "\n".join([*lines, "", APPROXIMATION_NOTE] if table["approximation"].any() else lines)
