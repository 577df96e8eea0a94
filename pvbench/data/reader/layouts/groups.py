"""Which rows of a table make each curve."""

from collections import defaultdict

import numpy as np

from pvbench.arrays import Floats, Ints
from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.checks.points import short_circuit_current
from pvbench.data.reader.layouts.columns import Pair, column_named
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.reading import Notes, counted, listed, quoted
from pvbench.data.reader.tables.table import Table
from pvbench.data.sweeps import is_forward, split_sweeps

_OVERFLOW = 1e30  # Instruments write 9.9e37 for a reading beyond their range.
_ANOTHER_CURVE = 0.03  # the relative change of Isc or of the knee by which a repeated sweep is a new curve
_ANOTHER_RETURN = 0.3  # the same for the Isc of a return sweep, which hysteresis alone changes by less
_LEAST_SPAN = 0.6  # A curve covers at least this share of the voltages of its table.


def group_rows(table: Table, options: CurveOptions) -> dict[str, Ints]:
    """Each curve's rows by its label: by a column that names curves, or else by their conditions."""
    rows = table.rows
    if columns := column_named(table, options.get("curve_column")):
        return _grouped(table, rows, columns)
    if columns := table.columns_of("curve"):
        groups = _grouped(table, rows, columns)
        if len(groups) < rows.size:  # Some loggers call each reading a scan.
            return groups
    for columns in (
        table.columns_of("device"),
        table.columns_of("irradiance") + table.columns_of("temperature"),
    ):
        groups = _grouped(table, rows, columns) if columns else {}
        # A serial number for each point, or a temperature that drifts during the sweep, names no curves.
        if (
            len(groups) > 1
            and np.median([group.size for group in groups.values()]) >= LEAST_POINTS
            and _overlap(table, list(groups.values()))
        ):
            return groups
    return {"": rows}


def _grouped(table: Table, rows: Ints, columns: list[int]) -> dict[str, Ints]:
    groups, label = defaultdict(list), ""
    cells = ([table.sheet.cell(row, column) for row in rows.tolist()] for column in columns)
    for row, key in zip(rows.tolist(), zip(*cells, strict=True), strict=True):
        label = "/".join(key) if any(key) else label  # Spreadsheets name a curve in its first row only.
        groups[label].append(row)
    return {label: np.array(group) for label, group in groups.items()}


def _overlap(table: Table, groups: list[Ints]) -> bool:
    """Whether the groups cover the same voltages, as curves do and the stretches of one sweep do not."""
    voltages = [table.values[group, (table.columns_of("voltage") or [0])[0]] for group in groups]
    spans = [np.nanmax(voltage, initial=-np.inf) - np.nanmin(voltage, initial=np.inf) for voltage in voltages]
    return bool(np.median(spans) > _LEAST_SPAN * np.nanmax(np.abs(np.concatenate(voltages)), initial=0))


def usable_rows(table: Table, pair: Pair, rows: Ints, notes: Notes) -> Ints:
    """The rows with a point. Any other that holds something is named in a warning, or counted as padding."""
    usable = (abs(table.values[rows[:, None], pair]) < _OVERFLOW).all(axis=1)
    breaks = table.lost_rows(int(rows[0]), int(rows[-1]), pair)
    cell = table.sheet.cell
    faulty = sorted(r for r in [*rows[~usable].tolist(), *breaks] if cell(r, pair[0]) or cell(r, pair[1]))
    if faulty and table.sheet.origin:
        notes.warnings.append(f"{counted(len(faulty), 'point')} without a voltage and a current left out.")
    elif faulty:
        notes.warnings.append(
            f"{counted(len(faulty), 'line')} without a voltage and a current left out: "
            f"{listed(row + 1 for row in faulty)}, such as {quoted(table.sheet.lines[faulty[0]].strip())}."
        )
    padding = (table.values[rows[:, None], pair] == 0).all(axis=1)  # No light curve passes through 0 V, 0 A.
    if padding.any():
        notes.facts.append(f"{counted(int(padding.sum()), 'line')} of zeros left out")
    return rows[usable & ~padding]


def separate_curves(table: Table, pair: Pair, rows: Ints) -> list[Ints]:
    """Sweeps that follow one another unlabelled, apart if they are not the same curve measured again."""
    voltage, current = table.values[rows, pair.voltage], table.values[rows, pair.current]
    sweeps = split_sweeps(voltage) if rows.size else []
    is_round_trip = len(sweeps) == 2 and is_forward(voltage[sweeps[0]]) != is_forward(voltage[sweeps[1]])
    if len(sweeps) < 2:
        return [rows]
    marks = np.array([_marks(voltage[sweep], current[sweep]) for sweep in sweeps])
    changes = np.ptp(marks, axis=0) / abs(marks).max(axis=0)
    differ = changes[0] > _ANOTHER_RETURN if is_round_trip else (changes > _ANOTHER_CURVE).any()
    return [rows[sweep] for sweep in sweeps] if differ else [rows]


def _marks(voltage: Floats, current: Floats) -> tuple[float, float]:
    isc = short_circuit_current(voltage, current)
    return isc, float(np.max(np.sign(isc) * current * voltage, where=voltage > 0, initial=0.0))
