"""A table of claims, one in each row. docs/certify.md lists its columns.

It may come from a stranger. So it can choose only listed options and give them plain settings, and never names code.
"""

import logging
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from pvbench.claims import cells, notation
from pvbench.claims.explanations import with_wide_limits
from pvbench.claims.judgement import ClaimedValue
from pvbench.claims.rescoring import RMSES
from pvbench.data.dataset import curves_of
from pvbench.data.reader.decode.sheet import Sheet, read_sheets
from pvbench.data.reader.options import FormatOptions
from pvbench.data.reader.reading import listed, reading_file
from pvbench.errors import InputError
from pvbench.printed import Printed
from pvbench.problems.models.diodes import DIODE_COUNTS
from pvbench.problems.parameters import QUANTITIES, without_diode_number
from pvbench.problems.problem import Problem, variant_of

MOST_CLAIMS = 10_000
_HEADING_ROWS = 200
_HEADINGS = {
    "claim": ("claim", "claimed", "claimed_rmse", "rmse"),
    "dataset": ("dataset", "data"),
    "model": ("model", "diodes"),
    "objective": ("objective", "rmse_kind"),
    "bounds": ("bounds",),
    "limits": ("limits",),
    "parameters": ("parameters",),
}
# These count only where neither a heading above nor the command gives the same.
_OTHER_HEADINGS = {
    "claim": r"(best|min(imum)?|reported|printed|published)_rmse|rmse_(best|min|reported|value)",
    "dataset": r"data_set|device|cell|module|cell/module|curve|benchmark",
    "model": r"diode_model|circuit",
    "objective": r"(rmse|error)_(type|definition)|(kind|type)_of_rmse|objective_function",
    "limits": r"(search|parameter)_(ranges?|limits|bounds)|ranges?",
}
_UNIT_IN_HEADING = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_WIDE = "The row states no limits, and the usual ones do not allow the claim, so wide ones are assumed."
_USUAL = "The row states no limits, so the usual ones are assumed."
_PER_CELL = "The limits of Rs, Rsh and the ideality are read as those of one cell."


class Column(NamedTuple):
    """``role`` is a key of ``_HEADINGS``, a ``parameter``, an ``override``, or nothing for a label."""

    heading: str
    role: str
    unit: str


class Reading(NamedTuple):
    """A row as a claim under each RMSE that it may mean, and what was assumed for that."""

    claims: list[ClaimedValue]
    assumed: list[str]


@dataclass(frozen=True)
class Row:
    """
    Attributes:
        number: counted from the top of the file, as a spreadsheet shows it.
        decimal_comma: whether the file's separator leaves the comma free for numbers.
        options: those that it may choose, by group.
        stated: the groups that the command's overrides have chosen.
    """

    number: int
    columns: Sequence[Column]
    texts: Sequence[str]
    decimal_comma: bool
    options: Mapping[str, Collection[str]]
    stated: Collection[str]

    @property
    def labels(self) -> dict[str, str]:
        """The columns that only describe the claim, such as its source."""
        return {
            column.heading: text
            for column, text in zip(self.columns, self.texts, strict=False)
            if text and not column.role
        }

    def readings(self, compose: Callable[[list[str]], Problem]) -> list[Reading]:
        """The most likely first, and then those with other limits. ``compose`` gives the problem for overrides."""
        if any(self.texts[len(self.columns) :]):
            raise InputError("The row has more cells than the table has headings. Put quotes around text with commas.")
        if not self._filled["claim"]:
            raise InputError("The row has no claimed value.")
        ((column, text),) = self._filled["claim"]
        value, parameters = cells.read_claimed_value(self._number(text), column.unit), self._parameters()
        overrides = list(self._overrides())
        stated = {*self.stated, *(re.split(r"[.=]", override)[0] for override in overrides)}
        if "model" not in stated and (diodes := sum(name.startswith("ideality_") for name in parameters)):
            overrides += [f"model={name}" for name, count in DIODE_COUNTS.items() if count == diodes]
        problem = compose(overrides)

        taken = {"dataset": problem.dataset.name, "model": problem.model}
        assumed = [f"The row names no {key}, so {taken[key]} is assumed." for key in taken if key not in stated]
        objectives = [problem.objective]
        if "objective" not in stated and not any(column.role == "objective" for column in self.columns):
            assumed.append(f"The table has no column for the kind of RMSE, so {problem.objective} is assumed.")
        elif "objective" not in stated:
            objectives = list(RMSES)
            assumed.append("The row does not say which RMSE it gives, so both are tried.")
        return [
            Reading(
                [ClaimedValue(variant_of(each, objective=name), value, parameters) for name in objectives],
                assumed + why,
            )
            for each, why in self._with_limits(problem, "bounds" in stated)
        ]

    def _with_limits(self, problem: Problem, has_bounds: bool) -> list[tuple[Problem, list[str]]]:
        text = ";".join(text for _, text in self._filled["limits"])
        if not text:
            return [(problem, [])] if has_bounds else [(problem, [_USUAL]), (with_wide_limits(problem), [_WIDE])]
        curve = curves_of(problem.dataset)[0]
        first, *others = (
            variant_of(problem, limits=each) for each in notation.read_limits(text, curve.cells or 1, curve.strings)
        )
        return [(first, []), *((each, [_PER_CELL]) for each in others)]

    def _parameters(self) -> dict[str, Printed]:
        parameters = notation.read_parameters(
            "".join(cells.without_notes(text) for _, text in self._filled["parameters"])
        )
        for column, text in self._filled["parameter"]:
            label = f"{_UNIT_IN_HEADING.sub('', column.heading)} {column.unit}"
            name, value = notation.read_parameter(label, self._number(cells.without_notes(text)))
            parameters[name] = value
        return parameters

    def _overrides(self) -> Iterator[str]:
        for group, known in self.options.items():
            for _, text in self._filled[group]:
                yield f"{group}='{cells.read_option(group, text, known)}'"
        for column, text in self._filled["override"]:
            yield cells.read_setting(column.heading, text)

    @cached_property
    def _filled(self) -> dict[str, list[tuple[Column, str]]]:
        """By role. Either column of limits may hold ranges, or the name of an option."""
        filled = defaultdict(list)
        for column, text in zip(self.columns, self.texts, strict=False):
            role = column.role
            if role in ("bounds", "limits"):
                role = "limits" if re.search(r"\d", text) and text not in self.options["bounds"] else "bounds"
            if not cells.is_gap(text):
                filled[role].append((column, text))
        return filled

    def _number(self, text: str) -> str:
        return text.replace(",", ".") if self.decimal_comma else text


def read_claim_table(
    path: Path, options: Mapping[str, Collection[str]], stated: Collection[str], form: FormatOptions
) -> list[Row]:
    """The rows below the first one that has a column of claims. The file is in any form that the reader takes."""
    with reading_file(path):
        sheets = read_sheets(path, form)
        if sheets[0].is_text and not form.get("separator"):  # Numbers are too few here to tell it, but headings do.
            sheets = [read_sheets(path, form | {"separator": name})[0] for name in ("comma", "semicolon", "tab", "bar")]
        tops = {sheet: top for sheet in sheets if (top := _heading_row(sheet)) is not None}
        if not tops:
            raise InputError(f"There is no column of claims. Name it one of: {', '.join(_HEADINGS['claim'])}.")
        sheet = max(tops, key=lambda each: each.is_text and len(each.rows[tops[each]]))
        if others := [each.title for each in tops if each is not sheet and not each.is_text]:
            logging.getLogger("pvbench").warning("Only %s was checked, and not %s.", sheet.title, listed(others))
        if "claim" not in _roles(tuple(sheet.rows[tops[sheet]]), tuple(stated)):
            raise InputError("Several columns could hold the claims. Name the right one 'claim'.")
        headings, below = sheet.rows[tops[sheet]], enumerate(sheet.rows[tops[sheet] + 1 :], start=tops[sheet] + 2)
        filled = [(at, texts) for at, texts in below if _holds_data(texts, headings)]
        units = filled.pop(0)[1] if filled and _holds_units(filled[0][1]) else []
        columns, decimal_comma = _columns(headings, units, stated), sheet.separator != "," or sheet.mark == ","
        return _checked([Row(at, columns, texts, decimal_comma, options, stated) for at, texts in filled])


def _heading_row(sheet: Sheet) -> int | None:
    is_claim = re.compile("|".join([*_HEADINGS["claim"], _OTHER_HEADINGS["claim"]])).fullmatch
    rows = enumerate(sheet.rows[:_HEADING_ROWS])
    return next((top for top, cells in rows if any(is_claim(_plain(cell)) for cell in cells)), None)


def _plain(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", re.sub(r"\s*[(\[](m?A|[×x]?\s*1\S+)[)\]]$", "", heading).lower())


def _holds_data(texts: Sequence[str], headings: Sequence[str]) -> bool:
    return any(texts) and texts != headings and not texts[0].startswith("#")


def _holds_units(texts: Sequence[str]) -> bool:
    unit = r"[(\[]?([kmuµμnp]?(A|Ω|[Oo]hms?)|[×x]\s*10\S+)[)\]]?"
    others = [text for text in texts if not re.fullmatch(unit, text)]
    return len(others) < len(texts) and not any(re.search(r"\d", text) for text in others)


def _columns(headings: Sequence[str], units: Sequence[str], stated: Collection[str]) -> list[Column]:
    roles = _roles(tuple(headings), tuple(stated))
    for role in _HEADINGS:
        if len(same := [heading for heading, own in zip(headings, roles, strict=True) if own == role]) > 1:
            raise InputError(f"The columns {' and '.join(same)} both give the {role}. Rename or remove one.")
    columns = []
    for heading, role, unit in zip(headings, roles, [*units, *[""] * len(headings)], strict=False):
        found = _UNIT_IN_HEADING.search(heading)
        unit = unit.strip("()[]") or (found[1] if found else "")
        columns.append(Column(heading, role, "" if cells.is_gap(unit) else unit))
    return columns


def _checked(rows: list[Row]) -> list[Row]:
    if not rows:
        raise InputError("The table has headings, but no claims.")
    if len(rows) > MOST_CLAIMS:
        raise InputError(f"The table has {len(rows):,} claims, and at most {MOST_CLAIMS:,} are checked. Split it.")
    return rows


@lru_cache(maxsize=16)
def _roles(headings: tuple[str, ...], stated: tuple[str, ...]) -> list[str]:
    plain = list(map(_plain, headings))
    roles = [_role(heading, name) for heading, name in zip(headings, plain, strict=True)]
    for role, pattern in _OTHER_HEADINGS.items():
        found = [k for k, name in enumerate(plain) if not roles[k] and re.fullmatch(pattern, name)]
        if len(found) == 1 and role not in (*roles, *stated):
            roles[found[0]] = role
    return roles


def _role(heading: str, plain: str) -> str:
    for role, names in _HEADINGS.items():
        if plain in names:
            return role
    if re.fullmatch(r"(dataset|model|objective|bounds)\.\w+", heading):
        return "override"
    return "parameter" if without_diode_number(notation.parameter_of(heading)[0]) in QUANTITIES else ""
