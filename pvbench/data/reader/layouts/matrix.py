"""A module's key points at many conditions, a row each, as IEC 61853-1 measures them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Rating
from pvbench.data.matrices import key_point_curve
from pvbench.data.reader.accounting import Use
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.notation.fields import KEY_POINTS, KINDS, field_of
from pvbench.data.reader.notation.labels import CONDITIONS, Label, overruled
from pvbench.data.reader.options import MatrixOptions
from pvbench.data.reader.reading import Notes, counted, listed, option
from pvbench.data.reader.resolve.conditions import conditions_of
from pvbench.data.reader.tables.contents import Contents
from pvbench.data.reader.tables.headings import label_with_unit
from pvbench.data.reader.tables.stated import stated_values
from pvbench.data.reader.tables.table import Table, is_remark
from pvbench.errors import InputError, unknown
from pvbench.input_names import Placeholder, argument

_HEADING_ROWS = 4  # how far above the numbers their names may stand


def curves_of_rows(contents: Contents, options: MatrixOptions, notes: Notes) -> tuple[list[Curve], list[Use]]:
    """The three points of each row of the longest table of key points, or nothing if there is none."""
    found: dict[Table, Use] = {}
    last: dict[Sheet, int] = {}
    for table in contents.chosen:
        headings = _headings(table) if table.rows[0] > last.get(table.sheet, -1) else []
        for top, labels in headings:
            columns = {field_of(label): column for column, label in enumerate(labels)}
            if len(taken := tuple(columns[field] for field in KEY_POINTS if field in columns)) > 1:
                rows = np.array(list(_measured_rows(table, top, list(taken))))
                labels = [overruled(label, options, number) for number, label in enumerate(labels, start=1)]
                found[table] = Use(table.sheet, rows, notes, replace(table, labels=labels, runs=[rows]), taken)
                last[table.sheet] = rows[-1]
                break
    if not found:
        return [], []
    longest = max(found, key=lambda table: (len(found[table].columns), found[table].rows.size))
    if others := contents.named([table for table in found if table is not longest]):
        notes.warnings.append(
            f"Only the longest table of key points was used, and not {others}. To choose, give {option('table')}."
        )
    return _curves(found[longest].table or longest, options, notes), [found[longest]]


def _headings(table: Table) -> Iterator[tuple[int, list[Label]]]:
    """Each row above the numbers as their headings, with any units under it.

    The table's own labels come last: they are chosen for curves, and may come from a list of columns.
    """
    sheet, first = table.sheet, int(table.rows[0])
    above = [row for row in range(first) if any(sheet.rows[row])][-_HEADING_ROWS:]
    for row in reversed(above):
        if len(sheet.rows[row]) == len(sheet.rows[first]) or sheet.separator != " ":
            has_units = np.isnan(table.values[row + 1]).all()
            cells = ((sheet.cell(row, c), sheet.cell(row + 1, c) if has_units else "") for c in range(sheet.width))
            yield row, [label_with_unit(name, unit) for name, unit in cells]
    yield first - 1, table.labels


def _measured_rows(table: Table, top: int, columns: list[int]) -> Iterator[int]:
    """The rows with numbers, however faulty, down to the headings of another table."""
    sheet = table.sheet
    for row in range(top + 1, len(sheet.rows)):
        numeric = ~np.isnan(table.values[row])
        if numeric.sum() > 1 and not is_remark(sheet, row):
            yield row
        is_heading = not numeric.any() and len({sheet.cell(row, c) for c in columns} - {""}) > 1
        if is_heading and row > table.runs[0][0] and sheet.rows[row] != sheet.rows[top]:
            return


def _curves(table: Table, options: MatrixOptions, notes: Notes) -> list[Curve]:
    """A faulty row is left out and named, since an outdoor log has nights and gaps."""
    columns = {field_of(label): column for column, label in enumerate(table.labels)}
    if missing := [field for field in KEY_POINTS if field not in columns]:
        raise InputError(f"The table of key points lacks the column {listed(missing)}. Add it.")
    rows, place = table.rows.tolist(), table.sheet.place
    if "name" in columns:
        rows = _of_one_module({row: table.sheet.cell(row, columns["name"]) for row in rows}, options.get("curve"))
        if others := sorted(set(table.rows.tolist()) - set(rows)):
            notes.facts.append(f"other modules left out ({place(others)})")
    stated, of_rows = stated_values(table.sheet, [table], options), Notes()
    curves, faults = {}, defaultdict[str, dict[int, str]](dict)
    for row in rows:
        try:
            conditions = conditions_of(table, np.array([row]), stated, options, of_rows)
            values = {field: _value(table, row, columns[field], field) for field in KEY_POINTS}
            if any(map(math.isnan, values.values())):
                faults["a key point is missing"][row] = ""
            elif min(values.values()) <= 0:
                faults["a key point is not above zero, as at night"][row] = ""
            else:
                curves[row] = key_point_curve(Rating(**values), name=f"line {row + 1}", **conditions)
        except InputError as error:
            faults["the values are impossible"][row] = f" In line {row + 1}, {error}"
    for quantity in CONDITIONS:
        lacking = [row for row, curve in curves.items() if getattr(curve, quantity) is None]
        for row in lacking if len(lacking) < len(curves) else []:
            faults[f"there is no {quantity}"][row] = ""
            del curves[row]
    warnings = [
        f"{counted(len(own), 'row')} left out, because {reason}: {place(list(own))}.{next(iter(own.values()))}"
        for reason, own in faults.items()
    ]
    if not curves:
        raise InputError(f"No row can be used. {' '.join(warnings)}")
    notes.warnings += [*warnings, *of_rows.warnings[:1]]
    return list(curves.values())


def _of_one_module(modules: dict[int, str], wanted: str | None) -> list[int]:
    """The rows of the wanted module. A column whose names never repeat names the rows, and not modules."""
    names = list(dict.fromkeys(filter(None, modules.values())))
    if len(names) in (0, 1, len(modules)):
        return list(modules)
    if wanted in (None, "all"):
        raise InputError(
            f"The table holds {len(names):,} different modules: {listed(names)}. "
            f"Choose one with {argument('curve', Placeholder('NAME'))}."
        )
    if wanted not in names:
        raise unknown("module", wanted, names)
    return [row for row, name in modules.items() if name == wanted]


def _value(table: Table, row: int, column: int, field: str) -> float:
    number, unit = float(table.values[row, column]), table.units.get((row, column)) or table.labels[column].unit
    if unit and unit.kind not in KINDS[field]:
        raise InputError(f"{field} cannot be in {unit.symbol}.")
    return unit.convert(number) if unit else number
