"""The field: the user's optimisers and their rivals, each with its record on the same problems."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pvbench.errors import unknown
from pvbench.harness.config.composer import Composer
from pvbench.harness.execution.targets import target_of
from pvbench.harness.sweeper import Sweeper
from pvbench.options import load_option, ready_algorithms
from pvbench.ranking import shipped
from pvbench.ranking.entries import Benchmark, Entrant, compose_rival, run_entrants
from pvbench.ranking.results import Record, Runs, cost_of_reference_fit, describe_problem, make_record
from pvbench.results.labels import labels_beside_defaults

_PROBLEM_COLUMNS = ["problem", "dataset", "measured", "best_value", "lower_bound"]


@dataclass(frozen=True, eq=False)
class Field:
    """
    Attributes:
        problems: a row for each, in the order of the records' arrays.
        records: by each optimiser's label.
        asked_about: the labels of the optimisers that the user named.
        source: where the rivals' results come from, in a sentence or two.
    """

    suite: str
    budget: int
    problems: pd.DataFrame
    records: dict[str, Record]
    asked_about: list[str]
    source: str


def bundled_rivals(*, compiled_only: bool = False) -> list[str]:
    return [name for name in ready_algorithms() if not compiled_only or load_option("algorithm", name).compiled]


def gather_field(
    composer: Composer,
    benchmark: Benchmark,
    newcomers: list[Entrant],
    rivals: Sequence[str] | None,
    sweeper: Sweeper,
    announce: Callable[[str], object],
) -> Field:
    """Run the newcomers, and the rivals too unless their shipped results hold for this benchmark.

    Args:
        rivals: the bundled optimisers to compare with. By default all, or the compiled ones if they must run.
    """
    for name in set(rivals or ()) - set(bundled_rivals() if rivals else ()):
        raise unknown("rival", name, bundled_rivals())
    entrants: dict[str, Entrant] = {}
    if reason := shipped.why_not_comparable(benchmark):
        names, records, known = rivals or bundled_rivals(compiled_only=True), {}, None
        source = f"{reason} So the rivals are run here too."
        if left_out := [] if rivals else sorted(set(bundled_rivals()) - set(names)):
            source += f" Those written in Python are slow, and are left out: {', '.join(left_out)}."
        announce(source)
        entrants = {name: compose_rival(composer, benchmark, name) for name in names}
    else:
        records = {name: each for name, each in shipped.read_records(benchmark).items() if name in (rivals or [name])}
        known, source = (
            shipped.problems_of(benchmark),
            "The rivals' results ship with pvbench, for the same problems and budget.",
        )

    labels = labels_beside_defaults([newcomer.setup for newcomer in newcomers])
    entrants = {label: each for label, each in zip(labels, newcomers, strict=True) if label not in records} | entrants
    outcomes = run_entrants(list(entrants.values()), sweeper) if entrants else []

    problems = _problem_table(benchmark, _own_targets(benchmark, outcomes) if known is None else known)
    for (label, entrant), own in zip(entrants.items(), outcomes, strict=True):
        described = {"settings": entrant.setup.settings, "approximation": entrant.setup.approximation}
        records[label] = make_record(own, problems["best_value"], benchmark.first.runs, **described)
    first = benchmark.first
    return Field(benchmark.suite.title, first.budget, problems, records, list(dict.fromkeys(labels)), source)


def _own_targets(benchmark: Benchmark, outcomes: list[dict[str, Runs | str]]) -> pd.DataFrame:
    """The best value is the least of the reference fit and every run."""
    rows = []
    for label, plan in benchmark.plans.items():
        target, trials = target_of(plan.problem, plan.setup.problem_key), [own[label] for own in outcomes]
        found = [trace[-1, 1] for runs in trials if isinstance(runs, Runs) for trace in runs.traces]
        best = min([*found, *([] if target.best_value is None else [target.best_value])], default=np.nan)
        rows.append({"best_value": best, "lower_bound": target.lower_bound} | cost_of_reference_fit(plan.problem))
    return pd.DataFrame(rows, dtype=float)


def _problem_table(benchmark: Benchmark, targets: pd.DataFrame) -> pd.DataFrame:
    described = pd.DataFrame(
        {"problem": label, "device": benchmark.device(label)} | describe_problem(plan.problem)
        for label, plan in benchmark.plans.items()
    ).join(targets)
    return described[[*_PROBLEM_COLUMNS, *described.columns.drop(_PROBLEM_COLUMNS)]]
