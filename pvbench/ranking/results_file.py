"""One optimiser's results on a suite, as they are shipped: ``NAME.json.gz``. docs/rank.md describes the format.

A later format may add entries. Any other change needs a new ``FORMAT``, and a reader for the old one.
"""

import gzip
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from pvbench.problems.search import Track

FORMAT = 1
SUFFIX = ".json.gz"


class _Data(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False)


class Run(_Data):
    """
    Attributes:
        value: its final cost, in the objective's unit.
        parameters: its best point, in SI units at the terminals.
        hitting_times: for each target, the evaluations that reaching it took; None if it was never reached.
        seconds: of CPU time.
    """

    value: float
    parameters: dict[str, float]
    evaluations: int
    hitting_times: list[int | None]
    seconds: float


class ProblemRuns(_Data):
    """
    Attributes:
        key: a hash of the data, the model, the objective, the limits and the coordinates.
        best_value: from which the targets were measured.
        failure: why it has no runs.
    """

    problem: str
    key: str
    best_value: float | None
    runs: list[Run]
    failure: str = ""


class Results(_Data):
    """
    Attributes:
        seed: of the runs, and of the boxes where the suite draws them.
        gaps: the targets, as gaps above the best value relative to it.
        name: the optimiser's, without its settings.
        origin: its class as ``module.Class``, or its program's file.
    """

    format: int = FORMAT
    suite: str
    seed: int
    seed_per_problem: bool
    stop_gap: float | None
    budget: int
    gaps: list[float]
    name: str
    origin: str
    settings: dict[str, Any]
    track: Track
    approximation: bool
    code_hash: str
    versions: dict[str, str]
    problems: list[ProblemRuns]


def write_results(results: Results, file: Path) -> None:
    file.write_bytes(gzip.compress(results.model_dump_json().encode(), mtime=0))


def read_results(file: Path) -> Results:
    return Results.model_validate_json(gzip.decompress(file.read_bytes()))
