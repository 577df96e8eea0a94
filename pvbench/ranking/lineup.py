"""The lineup: the user's optimisers and their rivals, each with its record on the same problems."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from pvbench.errors import UnsuitableOptimiser, unknown
from pvbench.harness.config.composer import Composer
from pvbench.harness.execution.targets import target_of
from pvbench.harness.sweeper import Sweeper
from pvbench.options import load_option, ready_algorithms
from pvbench.ranking import shipped
from pvbench.ranking.entries import Benchmark, Entrant, Runs, compose_rival, run_entrants
from pvbench.ranking.imports import Import, is_same_value, label_imports, read_imports
from pvbench.ranking.records import Record, cost_of_reference_fit, describe_problem, record_of, results_of
from pvbench.ranking.results_file import Results
from pvbench.results.labels import labels_beside_defaults
from pvbench.results.optima import shipped_optimum

LEAST_SQUARES = "levenberg_marquardt"
_PROBLEM_COLUMNS = ["problem", "dataset", "measured", "best_value", "lower_bound"]
_log = logging.getLogger("pvbench")


@dataclass(frozen=True, eq=False, kw_only=True)
class Lineup:
    """
    Attributes:
        problems: a row for each, in the order of the records' arrays.
        records: by each optimiser's label.
        asked_about: the labels of the optimisers that the user named.
        imports: by their labels.
        refusals: why each of the other files was refused.
        results: of all but the shipped rivals of version 1.
        outcomes: of those that ran here.
        variants: for the user's, how many settings or versions the store has seen on this suite.
        least_squares: the record of Levenberg–Marquardt, be it a rival or not, if the problems allow one.
        source: where the rivals' results come from, in a sentence or two.
    """

    benchmark: Benchmark
    problems: pd.DataFrame
    records: dict[str, Record]
    asked_about: list[str]
    imports: dict[str, Import]
    refusals: list[str]
    results: dict[str, Results]
    outcomes: dict[str, dict[str, Runs | str]]
    variants: dict[str, int]
    least_squares: Record | None
    source: str


def is_slow(rival: str) -> bool:
    """Whether it spends its budget in Python."""
    kind = load_option("algorithm", rival)
    return not kind.compiled and kind.track != "model"


def gather_lineup(
    composer: Composer,
    benchmark: Benchmark,
    newcomers: list[Entrant],
    rivals: Sequence[str] | None,
    sweeper: Sweeper,
    files: Sequence[Path] = (),
) -> Lineup:
    """Run the newcomers, and the rivals too unless their shipped results hold for this benchmark.

    Args:
        rivals: the bundled optimisers to compare with. By default all, or the quick ones if they must run.
        files: of other people's results.
    """
    for name in rivals or ():
        if name not in ready_algorithms():
            raise unknown("rival", name, ready_algorithms())
    checked, refusals = read_imports(files, benchmark)
    reason = shipped.why_not_comparable(benchmark)
    known = {} if reason else shipped.read_records(benchmark)
    source = "The rivals' results ship with pvbench, for the same problems and budget."
    names = rivals or list(known) or [name for name in ready_algorithms() if not is_slow(name)]
    if reason:
        left_out = "" if rivals else ", ".join(filter(is_slow, ready_algorithms()))
        source = f"{reason} So the rivals are run here too."
        source += f" Those written in Python are slow, and are left out: {left_out}." if left_out else ""
        _log.info("%s", source)

    labels = labels_beside_defaults([newcomer.setup for newcomer in newcomers])
    records = {name: record for name, record in known.items() if name in (*names, *labels)}
    entrants = _rivals(composer, benchmark, [name for name in names if name not in records])
    entrants |= {label: each for label, each in zip(labels, newcomers, strict=True) if label not in records}
    outcomes = dict(zip(entrants, run_entrants(list(entrants.values()), sweeper), strict=True))
    problems = problem_table(benchmark, list(outcomes.values()))
    best_values = problems["best_value"].tolist()
    results = {label: results_of(each, outcomes[label], benchmark, best_values) for label, each in entrants.items()}
    for each in checked[:]:
        if other := _with_another_best_value(each.results, benchmark, best_values):
            refusals.append(f"{each.file} is refused. Its targets on {other} are measured from another best value.")
            checked.remove(each)
    imports = label_imports(checked, benchmark)
    results |= {label: each.results for label, each in imports.items()}
    records |= {label: record_of(each, benchmark) for label, each in results.items()}
    if known and benchmark.ladder.headline == "final":
        results = {name: each for name, each in shipped.shipped_results().items() if name in records} | results

    own = [label for label in labels if label in outcomes]
    return Lineup(
        benchmark=benchmark,
        problems=problems,
        records=records,
        asked_about=list(dict.fromkeys(labels)),
        imports=imports,
        refusals=refusals,
        results=results,
        outcomes=outcomes,
        variants={label: sweeper.count_variants(entrants[label].first) for label in own if sweeper.study},
        least_squares=(known | records).get(LEAST_SQUARES) or _least_squares(composer, benchmark, best_values, sweeper),
        source=source,
    )


def problem_table(benchmark: Benchmark, outcomes: Sequence[dict[str, Runs | str]] = ()) -> pd.DataFrame:
    """Where no best value ships, it is the least of the reference fit and every run."""
    rows = []
    for label, plan in benchmark.plans.items():
        target, optimum = target_of(plan.problem), shipped_optimum(plan.problem)
        trials = [] if optimum else [own[label] for own in outcomes]
        found = [row["value"] for runs in trials if isinstance(runs, Runs) for row in runs.rows]
        best = min([*found, *([] if target.best_value is None else [target.best_value])], default=np.nan)
        row = {"problem": label, "device": benchmark.device(label)} | describe_problem(plan.problem)
        row |= {"best_value": best, "lower_bound": np.nan if target.lower_bound is None else target.lower_bound}
        rows.append(row | (optimum.reference if optimum else cost_of_reference_fit(plan.problem)))
    table = pd.DataFrame(rows)
    return table[[*_PROBLEM_COLUMNS, *table.columns.drop([*_PROBLEM_COLUMNS, "coordinates"]), "coordinates"]]


def _with_another_best_value(results: Results, benchmark: Benchmark, best_values: list[float]) -> str | None:
    """The first such problem. Where no optimum ships, each ranking takes the best value that it has seen."""
    stated = {each.key: each.best_value for each in results.problems}
    for (label, plan), ours in zip(benchmark.plans.items(), best_values, strict=True):
        theirs = stated[plan.setup.problem_key]
        if theirs is not None and not is_same_value(theirs, ours):
            return label
    return None


def _rivals(composer: Composer, benchmark: Benchmark, names: Sequence[str]) -> dict[str, Entrant]:
    entrants = {}
    for name in names:
        try:
            entrants[name] = compose_rival(composer, benchmark, name)
        except UnsuitableOptimiser as error:
            _log.warning("%s It is left out.", error)
    return entrants


def _least_squares(
    composer: Composer, benchmark: Benchmark, best_values: list[float], sweeper: Sweeper
) -> Record | None:
    """It is run only for comparison, so it is not stored."""
    with suppress(UnsuitableOptimiser):
        entrant = compose_rival(composer, benchmark, LEAST_SQUARES)
        (outcomes,) = run_entrants([entrant], replace(sweeper, study=None))
        return record_of(results_of(entrant, outcomes, benchmark, best_values), benchmark)
    return None
