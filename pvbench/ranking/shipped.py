"""The bundled optimisers' results on each version of the standard suite, which ship in ``pvbench/results``."""

import gzip
import json
from functools import cache
from typing import NamedTuple

import numpy as np

from pvbench.ranking.entries import Benchmark
from pvbench.ranking.records import Record, record_of
from pvbench.ranking.results_file import SUFFIX, Results, read_results
from pvbench.results.optima import FOLDER, proven_rows


class _Coverage(NamedTuple):
    budget: int
    seed: int
    keys: list[str]


def why_not_comparable(benchmark: Benchmark) -> str | None:
    """Any number of runs can be compared, because run k is the same however many there are."""
    shipped = _coverage(benchmark)
    for name in ("budget", "seed"):
        if (asked := getattr(benchmark.first, name)) != getattr(shipped, name):
            return f"The shipped results have {name}={getattr(shipped, name)}, and this ranking has {name}={asked}."
    others = [label for label, plan in benchmark.plans.items() if plan.setup.problem_key not in shipped.keys]
    if others:
        return (
            f"The shipped results do not cover {len(others)} of these {len(benchmark.plans)} problems, such as "
            f"{others[0]}: the data, the model, the objective, the limits or the coordinates differ."
        )
    return None


def read_records(benchmark: Benchmark) -> dict[str, Record]:
    """For the benchmark's problems, with no more runs than it has."""
    if benchmark.ladder.headline == "anytime":
        return _records_of_version_1(benchmark)
    return {name: record_of(results, benchmark) for name, results in shipped_results().items()}


@cache
def shipped_results() -> dict[str, Results]:
    """Of version 2."""
    files = sorted((FOLDER / "standard_v2").glob(f"*{SUFFIX}"))
    return {file.name.removesuffix(SUFFIX): read_results(file) for file in files}


def _coverage(benchmark: Benchmark) -> _Coverage:
    """Each version has results only for its own ladder of targets."""
    if benchmark.ladder.headline == "anytime":
        rows = proven_rows()
        return _Coverage(int(rows[0]["budget"]), int(rows[0]["seed"]), [row["key"] for row in rows])
    results = next(iter(shipped_results().values()))
    return _Coverage(results.budget, results.seed, [each.key for each in results.problems])


def _records_of_version_1(benchmark: Benchmark) -> dict[str, Record]:
    """They stay as they were published: arrays with a row for each row of ``problems.csv``, and no parameters."""
    keys, records = _coverage(benchmark).keys, {}
    chosen = [keys.index(plan.setup.problem_key) for plan in benchmark.plans.values()], slice(benchmark.first.runs)
    for file in sorted((FOLDER / "standard_v1").glob(f"*{SUFFIX}")):
        stored = json.loads(gzip.decompress(file.read_bytes()))
        times, errors = (np.array(stored[name], dtype=float)[chosen] for name in ("times", "parameter_errors"))
        records[file.name.removesuffix(SUFFIX)] = Record(
            settings=stored["settings"],
            approximation=stored["approximation"],
            times=np.where(np.isnan(times), np.inf, times),
            parameter_errors=errors,
        )
    return records
