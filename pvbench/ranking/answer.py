"""A ranking's result in sentences, with which the terminal and the page both open."""

from collections.abc import Callable

from pvbench.ranking.entries import QUICK_PROBLEMS, QUICK_RUNS
from pvbench.ranking.standings import Standings
from pvbench.ranking.uncertainty import LEAST_DEVICES

Naming = Callable[[str], str]  # from an optimiser's label to what it is called

_MOST_FAILURES_LISTED = 60


def subjects(standings: Standings) -> list[str]:
    """The optimisers that the user asked about, or else the best."""
    return standings.field.asked_about or [standings.table.index[0]]


def headline(standings: Standings, label: str, name: Naming) -> str:
    row, field = standings.table.loc[label], standings.field
    return (
        f"{name(label)} ranks {row['rank']} of {len(standings.table)} on {len(field.problems)} problems "
        f"(suite {field.suite}), with a score of {row['score']:.3f} "
        f"(95 % interval {row['score_low']:.3f} to {row['score_high']:.3f})."
    )


def details(standings: Standings, label: str, name: Naming) -> list[str]:
    lines, outcomes = [], standings.against(label)["outcome"]
    for outcome, verb in (("loss", "loses to"), ("tie", "ties with"), ("win", "beats")):
        names = ", ".join(map(name, outcomes.index[outcomes == outcome]))
        lines.append(f"It {verb} {(outcomes == outcome).sum()}: {names}." if names else f"It {verb} none.")
    if standings.kinds:
        ranks = standings.by_kind.rank(ascending=False, method="min").loc[label].astype(int).sort_values(kind="stable")
        lines.append(f"Its rank by kind of problem: {', '.join(f'{kind} {rank}' for kind, rank in ranks.items())}.")
    return lines


def reference_fitter(standings: Standings) -> str:
    problems = standings.field.problems.dropna(subset="reference_ms")
    if problems.empty:
        return "pvbench's reference fitter covers none of these problems, so each best value is that of the best run."
    which = "each problem" if len(problems) == len(standings.field.problems) else f"{len(problems)} of the problems"
    return (
        f"For scale: pvbench's reference fitter, which uses the diode equation's structure and derivatives, solves "
        f"{which} in a median of {problems['reference_ms'].median():.2g} ms and at most "
        f"{problems['reference_ms'].max():,.0f} ms. That median is the time of about "
        f"{problems['reference_evaluations'].median():,.0f} evaluations; each run here had {standings.field.budget:,}."
    )


def cautions(standings: Standings, *, quick: bool) -> list[str]:
    lines = []
    if quick:
        lines.append(
            f"This is a reduced ranking, of at most {QUICK_PROBLEMS} problems and by default {QUICK_RUNS} runs. "
            "Do not cite it."
        )
    if standings.device_count < LEAST_DEVICES:
        lines.append(
            f"The problems come from only {standings.device_count} devices. So the intervals are unreliable, and "
            "a tie says little."
        )
    for label, record in standings.field.records.items():
        if failed := list(record.failures):
            names = ", ".join(
                failed if len(failed) <= _MOST_FAILURES_LISTED else [*failed[:_MOST_FAILURES_LISTED], "..."]
            )
            lines.append(
                f"{label} failed on {len(failed)} problems, where it counts as reaching no target: {names}. "
                f"On the first, {record.failures[failed[0]]}"
            )
    return lines
