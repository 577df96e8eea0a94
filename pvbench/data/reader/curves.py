"""Every I-V curve of a file."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Unpack

from pvbench.arrays import Ints
from pvbench.data.curve import LEAST_POINTS, Curve
from pvbench.data.reader.accounting import Use, account
from pvbench.data.reader.checks.key_points import check_benchmarks, check_key_points, key_points_in_columns
from pvbench.data.reader.checks.points import Points, check_count, make_light_curve
from pvbench.data.reader.decode.sheet import Sheet, read_sheets
from pvbench.data.reader.layouts.columns import Pair, find_pairs
from pvbench.data.reader.layouts.groups import group_rows, separate_curves, usable_rows
from pvbench.data.reader.layouts.plain import as_plain_sheets
from pvbench.data.reader.options import CurveOptions, check_options
from pvbench.data.reader.reading import PLAIN_CSV, Notes, Reading, counted, listed, option, reading_file
from pvbench.data.reader.resolve.conditions import conditions_of
from pvbench.data.reader.resolve.scales import Scales
from pvbench.data.reader.tables.captions import captions, conditions_in
from pvbench.data.reader.tables.contents import Contents
from pvbench.data.reader.tables.stated import Stated, stated_for, statements
from pvbench.data.reader.tables.table import Table
from pvbench.errors import InputError


def read_curves(path: str | PathLike[str], **options: Unpack[CurveOptions]) -> list[Reading[Curve]]:
    """Read a text, JSON, Excel or MATLAB file. A curve that cannot be used has an ``error`` instead of ``data``.

    Every option is found from the file where it is left out or None.

    Args:
        path: of the file.
        **options: any of the keywords below.

    Keyword Args:
        cells: cells in series.
        strings: strings of cells in parallel.
        temperature: of the cells, in °C.
        irradiance: in W/m².
        area: in cm², which turns a current density into a current.
        voltage_column: a heading, or a number from 1.
        current_column: a heading, or a number from 1.
        curve_column: the column that names each point's curve: a heading, or a number from 1.
        irradiance_column: a heading, or a number from 1.
        temperature_column: a heading, or a number from 1.
        table: the one to read: the name of a sheet or a variable, or a number from 1.
        voltage_unit: such as ``mV``.
        current_unit: such as ``mA`` or ``mA/cm2``.
        sweep: ``forward`` or ``reverse`` keeps only that direction.
        min_voltage: in V; points below it are left out.
        max_voltage: in V; points above it are left out.
        power_quadrant: True keeps only the points from 0 V to Voc, and the nearest beyond each end.
        encoding: such as ``cp1252``.
        separator: ``comma``, ``semicolon``, ``tab``, ``bar`` or ``space``.
        decimal: ``point`` or ``comma``.

    Returns:
        One reading for each curve, in the order of the file.

    Raises:
        InputError: if the file as a whole cannot be read, or is ambiguous.
    """
    check_options(options, CurveOptions)
    path = Path(path).expanduser()
    with reading_file(path):
        return curves_in(Contents(as_plain_sheets(read_sheets(path, options)), options), path.name, options)


def curves_in(contents: Contents, file: str, options: CurveOptions) -> list[Reading[Curve]]:
    parts = list(_parts(contents, options))
    labels = _labels(parts)
    names = [f"{file}:{label}" for label in labels] if len(parts) > 1 else [file]
    uses = [Use(part.table.sheet, part.rows, part.notes.copy(), part.table, part.pair) for part in parts]
    curves = [part.read(name, use.notes) for part, name, use in zip(parts, names, uses, strict=True)]
    account(contents, uses)
    readings: list[Reading[Curve]] = []
    for curve, name, label, use in zip(curves, names, labels, uses, strict=True):
        if isinstance(curve, Curve):
            readings.append(use.notes.reading(name, label, curve))
        else:
            causes = [] if use.notes.is_complete else use.notes.warnings[-1:]
            readings.append(Reading(name=name, label=label, error=" ".join([str(curve), *causes])))
    return readings


@dataclass(frozen=True)
class _Part:
    """Where one curve stands in a file, and the names of its sheet, its rows and its column."""

    table: Table
    scales: Scales
    pair: Pair
    rows: Ints
    names: tuple[str, str, str]
    notes: Notes
    own: Stated  # what the file states of this curve alone
    shared: Stated  # what it states of several curves

    def read(self, name: str, notes: Notes) -> Curve | InputError:
        table, options, stated = self.table, self.scales.options, self.shared | self.own
        try:
            check_count(table.values[self.rows, self.pair.voltage])
            at_stc = "stc" in table.labels[self.pair.current].words
            conditions = conditions_of(table, self.rows, stated, options, notes, at_stc=at_stc)
            voltage, current, area = self.scales.convert(self.pair, self.rows, stated, conditions.get("cells"), notes)
            points = Points(table.sheet, self.rows, voltage, current, notes)
            make_light_curve(points, options)
            curve = Curve(points.voltage, points.current, name=name, strings=options.get("strings") or 1, **conditions)
            own = self.own | (key_points_in_columns(table, self.rows) if len(self.scales.pairs) == 1 else {})
            check_key_points(curve, area, own, self.shared, notes)
            check_benchmarks(curve, notes)
        except InputError as error:
            return error
        origin = table.sheet.origin or f"lines {self.rows[0] + 1}–{self.rows[-1] + 1}"
        notes.facts.insert(1, f"{counted(curve.voltage.size, 'point')} from {origin}")
        return curve


def _parts(contents: Contents, options: CurveOptions) -> Iterator[_Part]:
    found = contents.chosen
    if not found:
        raise InputError(_no_table(contents.sheets))
    # A layout gives each curve a sheet, so even a short one is a curve that has to be answered for.
    named = [t for t in found if t.is_named and (t.rows.size >= LEAST_POINTS or _is_short_curve(t))]
    rearranged = [t for t in found if t.rows.size >= LEAST_POINTS and t.sheet.origin]
    tables = named or rearranged or [max(found, key=lambda table: table.rows.size)]
    for _, of_one_sheet in itertools.groupby(tables, lambda table: table.sheet):
        yield from _sheet_parts(list(of_one_sheet), options)


def _no_table(sheets: list[Sheet]) -> str:
    names = [sheet.title for sheet in sheets if sheet.name]
    only = f", only {listed(names)}" if names else ""
    separator = f" If there are other separators, give {option('separator')}." if sheets[0].is_text else ""
    return f"The file has no table with two columns of numbers{only}.{separator} {PLAIN_CSV}"


def _is_short_curve(table: Table) -> bool:
    return bool(table.sheet.origin and table.columns_of("current"))


def _sheet_parts(tables: list[Table], options: CurveOptions) -> Iterator[_Part]:
    """The curves of one sheet, each with the stated values that are its own."""
    sheet = tables[0].sheet
    found = statements(sheet, tables, options)
    notes = Notes([sheet.described])
    of_any = stated_for(found)[1]
    parts = [(k, part) for k, table in enumerate(tables) for part in _table_parts(table, options, of_any, notes.copy())]
    per_table = Counter(k for k, _ in parts)
    for position, (k, part) in enumerate(parts):
        own, shared = stated_for(found, (position, len(parts)))
        of_table = stated_for(found, (position, len(parts)), (k, len(tables)))[0]
        own, shared = (of_table, shared) if per_table[k] == 1 else (own, shared | of_table)
        if len(parts) == 1:  # Everything that the sheet states is then about this curve.
            own, shared = of_any, {}
        yield replace(part, own=part.own | own, shared=shared)


def _table_parts(table: Table, options: CurveOptions, stated: Stated, notes: Notes) -> Iterator[_Part]:
    _refuse_split_decimals(table)
    pairs = find_pairs(table, options, notes)
    scales, above = Scales(table, pairs, options, stated), captions(table, pairs)
    for group, rows in group_rows(table, options).items():
        for pair, caption in zip(pairs, above, strict=True):
            label, usable = table.labels[pair.current], usable_rows(table, pair, rows)
            names = (table.sheet.name, group, caption or "_".join(label.stem))
            in_names = conditions_in(table.sheet.name if table.sheet.origin else "") | conditions_in(
                caption or label.text
            )
            for part in [usable] if group else separate_curves(table, pair, usable):
                yield _Part(table, scales, pair, part, names, notes, in_names, {})


def _refuse_split_decimals(table: Table) -> None:
    """Unquoted decimal commas between commas turn each number into two whole ones."""
    rows, headings = table.rows, sum(bool(label.text) for label in table.labels)
    cells = [cell for cell in table.sheet.rows[rows[rows.size // 2]] if cell]
    if table.sheet.separator == "," and len(cells) > headings > 0 and not any("." in cell for cell in cells):
        raise InputError(
            f"Line {rows[rows.size // 2] + 1} has {len(cells)} whole numbers under {headings} headings, so commas "
            "seem to mark both decimals and columns. Save the file with semicolons or with decimal points."
        )


def _labels(parts: list[_Part]) -> list[str]:
    """The names that tell the curves apart, numbered where they do not."""
    telling = [k for k in range(3) if len({part.names[k] for part in parts}) > 1]
    labels = ["/".join(filter(None, (part.names[k] for k in telling))) for part in parts]
    if len(parts) == 1:
        return [parts[0].names[1] or "1"]
    counts, seen, unique = Counter(labels), Counter[str](), []
    for label in labels:
        seen[label] += 1
        unique.append(label if label and counts[label] == 1 else f"{label}/{seen[label]}".lstrip("/"))
    return unique
