"""A table of claims, one in each row. docs/certify.md lists its columns.

It may come from a stranger. So it can choose only listed options and give them plain settings, and never names code.
"""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pvbench.claims import notation
from pvbench.claims.judgement import ClaimedValue
from pvbench.data.dataset import curves_of
from pvbench.data.reader.decode import source, workbooks
from pvbench.errors import InputError, unknown
from pvbench.printed import Printed
from pvbench.problems.models.diodes import DIODE_COUNTS
from pvbench.problems.parameters import QUANTITIES, without_diode_number
from pvbench.problems.problem import Problem, variant_of

MOST_CLAIMS = 10_000
_HEADINGS = {
    "claim": ("claim", "claimed", "claimed_rmse", "rmse"),
    "dataset": ("dataset", "data"),
    "model": ("model", "diodes"),
    "objective": ("objective", "rmse_kind"),
    "bounds": ("bounds",),
    "limits": ("limits",),
    "parameters": ("parameters",),
}
_MODELS = {word: name for name, count in DIODE_COUNTS.items() for word in (str(count), name.partition("_")[0])}
_OBJECTIVES = {"residual": "residual_rmse", "current": "current_rmse", "solved": "current_rmse"}
_CODE_RULE = "Name your own code on the command line, or give it a config file."


@dataclass(frozen=True)
class Row:
    """
    Attributes:
        number: counted from the top of the file, as a spreadsheet shows it.
        headings, cells: as they stand in the file.
        decimal_comma: whether the file's separator leaves the comma free for numbers.
        options: those that it may choose, by group.
    """

    number: int
    headings: Sequence[str]
    cells: Sequence[str]
    decimal_comma: bool
    options: Mapping[str, Collection[str]]

    @property
    def labels(self) -> dict[str, str]:
        """The columns that only describe the claim, such as its source."""
        return {heading: cell for heading, cell in self._filled() if not _role(heading)}

    def claim(self, compose: Callable[[list[str]], Problem]) -> ClaimedValue:
        """``compose`` gives the problem for the row's overrides."""
        if any(self.cells[len(self.headings) :]):
            raise InputError("The row has more cells than the table has headings. Put quotes around text with commas.")
        cells = {_role(heading): cell for heading, cell in self._filled()}
        if "claim" not in cells:
            raise InputError("The row has no claimed value.")
        problem = compose(list(self._overrides()))
        series = curves_of(problem.dataset)[0].cells or 1
        limits, of_module = notation.read_limits(cells.get("limits", ""), series)
        parameters = notation.read_parameters(cells.get("parameters", ""), series, of_module=of_module)
        in_columns = [
            (heading, self._number(cell)) for heading, cell in self._filled() if _role(heading) == "parameter"
        ]
        parameters |= notation.with_ideality_per_cell(in_columns, series, of_module)
        problem = variant_of(problem, limits=limits) if limits else problem
        return ClaimedValue(problem, Printed(self._number(cells["claim"])), parameters)

    def _overrides(self) -> Iterator[str]:
        for heading, cell in self._filled():
            role = _role(heading)
            if role in self.options:
                yield f"{role}={self._option(role, cell)}"
            elif role == "override":
                # Braces are how Hydra builds an object or reads the environment. A path is always taken as text.
                if heading.partition(".")[2].startswith("_") or ("{" in cell and heading != "dataset.path"):
                    raise InputError(f"{heading} is refused: a table gives only plain settings. {_CODE_RULE}")
                yield f"{heading}={cell}"

    def _option(self, group: str, cell: str) -> str:
        first_word, listed = re.split(r"[\s(-]", cell.lower())[0], self.options[group]
        name = cell if cell in listed else {"model": _MODELS, "objective": _OBJECTIVES}.get(group, {}).get(first_word)
        if name is None:
            error = unknown(group, cell, listed)
            raise InputError(f"{error} {_CODE_RULE}") if "." in cell else error
        return f"'{name}'"

    def _filled(self) -> list[tuple[str, str]]:
        return [(heading, cell) for heading, cell in zip(self.headings, self.cells, strict=False) if cell]

    def _number(self, cell: str) -> str:
        return cell.replace(",", ".") if self.decimal_comma else cell


def read_claim_table(path: Path, options: Mapping[str, Collection[str]]) -> list[Row]:
    """The rows below the first one that has a column of claims. The file is text or a workbook."""
    try:
        for lines, decimal_comma in _readings(source.read_bytes(path)):
            for number, headings in enumerate(lines, start=1):
                if "claim" in map(_role, headings):
                    below = enumerate(lines[number:], start=number + 1)
                    filled = ((at, cells) for at, cells in below if _holds_data(cells, headings))
                    rows = [Row(at, headings, cells, decimal_comma, options) for at, cells in filled]
                    return _checked(rows, headings)
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    raise InputError(f"{path} has no column of claims. Name it one of: {', '.join(_HEADINGS['claim'])}.")


def _readings(content: bytes) -> Iterator[tuple[list[list[str]], bool]]:
    """Each way to split the file into cells, and whether it allows decimal commas."""
    if content.startswith(workbooks.XLSX_START):
        yield from ((rows, True) for rows in workbooks.xlsx_rows(content).values())
        return
    text, _ = source.decode(content, None)
    for separator in ",;\t|":
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        yield [[cell.strip() for cell in row] for row in rows], separator != ","


def _holds_data(cells: Sequence[str], headings: Sequence[str]) -> bool:
    return any(cells) and cells != headings and not cells[0].startswith("#")


def _checked(rows: list[Row], headings: Sequence[str]) -> list[Row]:
    for role in _HEADINGS:
        if len(same := [heading for heading in headings if _role(heading) == role]) > 1:
            raise InputError(f"The columns {' and '.join(same)} both give the {role}. Rename or remove one.")
    if not rows:
        raise InputError("The table has headings, but no claims.")
    if len(rows) > MOST_CLAIMS:
        raise InputError(f"The table has {len(rows):,} claims, and at most {MOST_CLAIMS:,} are checked. Split it.")
    return rows


@lru_cache(maxsize=1024)
def _role(heading: str) -> str:
    """What a column gives: a key of ``_HEADINGS``, a ``parameter``, an ``override``, or nothing."""
    plain = re.sub(r"[\s-]+", "_", re.sub(r"\s*[(\[]A[)\]]$", "", heading).lower())
    for role, names in _HEADINGS.items():
        if plain in names:
            return role
    if re.fullmatch(r"(dataset|model|objective|bounds)\.\w+", heading):
        return "override"
    return "parameter" if without_diode_number(notation.parameter_of(heading)[0]) in QUANTITIES else ""
