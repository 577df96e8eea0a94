"""A ranking's runs in IOHprofiler's format, which IOHanalyzer and iohinspector read.

A function there is a kind of problem, and an instance is one of its curves. Its value is the gap above the best value,
relative to that, so that instances share their targets.
"""

import json
import math
from collections import defaultdict

import pandas as pd

from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import slug
from pvbench.arrays import Floats
from pvbench.problems.problem import box_of
from pvbench.ranking.entries import Runs
from pvbench.ranking.lineup import Lineup
from pvbench.ranking.results_file import Run

_FORMAT_VERSION = "0.3.18"  # of IOHexperimenter, whose files these follow


def write_ioh(page: Page, lineup: Lineup) -> None:
    """A folder in ``ioh`` for each optimiser, and ``problems.csv`` for the numbers of the problems."""
    problems = lineup.problems[["problem", "model", "objective", "coordinates", "best_value"]].dropna()
    kinds = problems.groupby(["model", "objective", "coordinates"], sort=False)
    problems = problems.assign(function_id=kinds.ngroup() + 1, instance=kinds.cumcount() + 1)
    page.csv("ioh/problems.csv", problems)
    for number, label in enumerate(lineup.results, start=1):
        for _, members in problems.groupby("function_id"):
            _write_function(page, f"ioh/{number}-{slug(label)}", lineup, label, members)


def _write_function(page: Page, folder: str, lineup: Lineup, label: str, members: pd.DataFrame) -> None:
    by_key, first = {each.key: each for each in lineup.results[label].problems}, members.iloc[0]
    lines: dict[int, list[str]] = defaultdict(list)  # by dimension
    runs = defaultdict(list)
    for member in members.itertuples():
        plan, ran_here = lineup.benchmark.plans[member.problem], lineup.outcomes.get(label, {}).get(member.problem)
        for number, run in enumerate(by_key[plan.setup.problem_key].runs[: plan.runs]):
            trace = ran_here.traces[number] if isinstance(ran_here, Runs) else None
            rows, x = _rows(run, trace, member.best_value, lineup), box_of(plan.problem).encode(run.parameters)
            best = {"evals": rows[-1][0], "y": rows[-1][1], "x": x.tolist()}
            rows += [(run.evaluations, rows[-1][1])] if run.evaluations > rows[-1][0] else []
            lines[x.size] += ["evaluations raw_y", *(f"{count} {gap!r}" for count, gap in rows)]
            runs[x.size].append({"instance": member.instance, "evals": run.evaluations, "best": best})

    stem, scenarios = f"IOHprofiler_f{first.function_id}", []
    for dimension, own in runs.items():
        data = page.write(f"{folder}/{stem}_DIM{dimension}.dat", "\n".join(lines[dimension]))
        scenarios.append({"dimension": dimension, "path": data.name, "runs": own})
    header = {
        "version": _FORMAT_VERSION,
        "suite": f"pvbench {lineup.benchmark.suite.title}",
        "function_id": int(first.function_id),
        "function_name": f"{first.model} {first.objective} {first.coordinates}",
        "maximization": False,
        "algorithm": {"name": label, "info": f"{lineup.records[label].track} track"},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": scenarios,
    }
    if scenarios:
        page.write(f"{folder}/{stem}.json", json.dumps(header))


def _rows(run: Run, trace: Floats | None, best_value: float, lineup: Lineup) -> list[tuple[int, float]]:
    """Without its trace, a run is known at the targets that it reached, and at its end."""

    def gap_of(value: float) -> float:
        return (value - best_value) / (abs(best_value) or 1.0)

    if trace is None:
        reached = zip(run.hitting_times, lineup.benchmark.ladder.gaps, strict=True)
        known = {count: gap for count, gap in reached if count} | {run.evaluations: gap_of(run.value)}
    else:
        known = {int(count): gap_of(value) for count, value in trace.tolist()}
    return list(({1: math.inf} | known).items())  # The readers tell a new run by its first evaluation.
