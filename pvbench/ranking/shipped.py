"""The bundled optimisers' results on the standard suite, which ship in the folder ``standard_v1``.

``NAME.json.gz`` has one optimiser's record. Its rows are those of ``pvbench/results/standard_v1/problems.csv``.
"""

import gzip
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pvbench.harness.execution.targets import SHIPPED_PROBLEMS, shipped_problems
from pvbench.ranking.entries import Benchmark
from pvbench.ranking.results import Record

FOLDER = SHIPPED_PROBLEMS.parent


def problems_of(benchmark: Benchmark) -> pd.DataFrame:
    """The best value, the bound and the cost of the reference fit, for each of the benchmark's problems."""
    known = shipped_problems().loc[[plan.setup.problem_key for plan in benchmark.plans.values()]]
    return known.drop(columns=["problem", "budget", "seed"]).reset_index(drop=True)


def why_not_comparable(benchmark: Benchmark) -> str | None:
    """Any number of runs can be compared, because run k is the same however many there are."""
    problems = shipped_problems()
    for name in ("budget", "seed"):
        if (asked := getattr(benchmark.first, name)) != (shipped := problems[name].iloc[0]):
            return f"The shipped results have {name}={shipped}, and this ranking has {name}={asked}."
    others = [label for label, plan in benchmark.plans.items() if plan.setup.problem_key not in problems.index]
    if others:
        return (
            f"The shipped results do not cover {len(others)} of these {len(benchmark.plans)} problems, such as "
            f"{others[0]}: the data, the model, the objective, the limits or the coordinates differ."
        )
    return None


def read_records(benchmark: Benchmark) -> dict[str, Record]:
    """For the benchmark's problems, with no more runs than it has."""
    problems = shipped_problems()
    rows = problems.index.get_indexer([plan.setup.problem_key for plan in benchmark.plans.values()])
    labels, records, kept = (
        dict(zip(problems["problem"].iloc[rows], benchmark.plans, strict=True)),
        {},
        slice(benchmark.first.runs),
    )
    for name, record in read_whole_records().items():
        failures = {labels[label]: why for label, why in record.failures.items() if label in labels}
        times, errors = record.times[rows, kept], record.parameter_errors[rows, kept]
        records[name] = replace(record, times=times, parameter_errors=errors, failures=failures)
    return records


def read_whole_records(folder: Path = FOLDER) -> dict[str, Record]:
    records = {}
    for file in sorted(folder.glob("*.json.gz")):
        stored = json.loads(gzip.decompress(file.read_bytes()))
        times, errors = (np.array(stored.pop(name), dtype=float) for name in ("times", "parameter_errors"))
        record = Record(times=np.where(np.isnan(times), np.inf, times), parameter_errors=errors, **stored)
        records[file.name.removesuffix(".json.gz")] = record
    return records


def write_record(folder: Path, name: str, record: Record) -> None:
    """JSON has only finite numbers, so a target that was never reached is null, as is an unknown error."""

    def listed(values: Any, kind: Any) -> Any:
        return (
            [listed(part, kind) for part in values]
            if np.ndim(values)
            else kind(values)
            if np.isfinite(values)
            else None
        )

    errors = listed(record.parameter_errors, lambda error: float(f"{error:.3g}"))
    stored = vars(record) | {"times": listed(record.times, int), "parameter_errors": errors}
    text = json.dumps(stored, separators=(",", ":"), allow_nan=False)
    (folder / f"{name}.json.gz").write_bytes(gzip.compress(text.encode(), mtime=0))
