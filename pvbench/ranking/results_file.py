"""One optimiser's results on a suite, as they are shipped and published: ``NAME.json.gz``. docs/rank.md has the format.

A later format may add entries. Any other change needs a new ``FORMAT``, and a reader for the old one.
"""

import codecs
import gzip
import zlib
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from pvbench.errors import InputError
from pvbench.problems.search import Track

FORMAT = 1
SUFFIX = ".json.gz"
MOST_BYTES = 20_000_000  # unpacked; about 400 runs on each problem of the standard suite
LONGEST_FAILURE = 1000  # characters
_Count = Annotated[int, Field(ge=0, le=2**53)]
_Text = Annotated[str, Field(min_length=1, max_length=LONGEST_FAILURE)]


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
    evaluations: _Count
    hitting_times: list[_Count | None] = Field(fail_fast=True)
    seconds: float = Field(ge=0, le=1e9)


class ProblemRuns(_Data):
    """
    Attributes:
        key: a hash of the data, the model, the objective, the limits and the coordinates.
        best_value: from which the targets were measured.
        failure: why it has no runs.
        warnings: as in its trial.
    """

    problem: _Text
    key: str
    best_value: float | None
    runs: list[Run] = Field(fail_fast=True)
    failure: str = Field("", max_length=LONGEST_FAILURE)
    warnings: dict[str, _Text] = Field({}, max_length=20)


class _Header(_Data):
    format: int = Field(ge=1)


class Results(_Header):
    """
    Attributes:
        seed: of the runs, and of the boxes where the suite draws them.
        gaps: the targets, as gaps above the best value relative to it.
        name: the optimiser's, without its settings.
        origin: its class as ``module.Class``, or its program's file.
    """

    suite: _Text
    seed: _Count
    seed_per_problem: bool
    stop_gap: float | None
    budget: _Count
    gaps: list[float] = Field(fail_fast=True)
    name: _Text
    origin: _Text
    settings: dict[str, Any]
    track: Track
    approximation: bool
    code_hash: str
    versions: dict[str, str]
    problems: list[ProblemRuns] = Field(fail_fast=True)


def write_results(results: Results, file: Path) -> None:
    file.write_bytes(gzip.compress(results.model_dump_json().encode(), mtime=0))


def read_results(file: Path) -> Results:
    """A file that was unpacked on its way is read too."""
    if not file.is_file():
        raise InputError("There is no such file.")
    try:
        with file.open("rb") as stream:
            is_packed = stream.peek(2).startswith(b"\x1f\x8b")
            content = (gzip.GzipFile(fileobj=stream) if is_packed else stream).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"It is damaged, or cannot be read: {error}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"It unpacks to more than {MOST_BYTES / 1e6:g} MB, which no results file does.")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        found = _Header.model_validate_json(content).format
        if found > FORMAT:
            raise InputError(f"It has format {found}, and this pvbench reads up to format {FORMAT}. Upgrade pvbench.")
        return Results.model_validate_json(content)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        where = f" In {'.'.join(map(str, first['loc']))[:80]}:" if first["loc"] else ""
        raise InputError(f"It is damaged, or is not a results file of pvbench.{where} {first['msg']}.") from None
