"""Which rows of a table make each curve."""

import itertools
from collections import defaultdict

import numpy as np

from pvbench.arrays import Floats, Ints
from pvbench.data.curve import LEAST_POINTS
from pvbench.data.reader.checks.points import short_circuit_current
from pvbench.data.reader.layouts.columns import Pair, column_named
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.tables.table import Table
from pvbench.data.sweeps import is_forward, split_sweeps

_OVERFLOW = 1e30  # Instruments write 9.9e37 for a reading beyond their range.
_ANOTHER_CURVE = 0.03  # the relative change of Isc or of the knee by which a repeated sweep is a new curve
_ANOTHER_RETURN = 0.3  # the same for the Isc of a return sweep, which hysteresis alone changes by less
_JITTER = 0.05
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
            and not _is_jitter(table.values[rows[:, None], columns])
        ):
            return groups
    return {"": rows}


def _grouped(table: Table, rows: Ints, columns: list[int]) -> dict[str, Ints]:
    groups, label, start = defaultdict(list), "", 0
    cells = ([table.sheet.cell(row, column) for row in rows.tolist()] for column in columns)
    for key, run in itertools.groupby(zip(*cells, strict=True)):
        label = "/".join(key) if any(key) else label  # Spreadsheets name a curve in its first row only.
        stop = start + len(list(run))
        groups[label].append(rows[start:stop])
        start = stop
    return {label: np.concatenate(runs) for label, runs in groups.items()}


def _overlap(table: Table, groups: list[Ints]) -> bool:
    """Whether the groups cover the same voltages, as curves do and the stretches of one sweep do not."""
    voltages = [table.values[group, (table.columns_of("voltage") or [0])[0]] for group in groups]
    spans = [np.nanmax(voltage, initial=-np.inf) - np.nanmin(voltage, initial=np.inf) for voltage in voltages]
    return bool(np.median(spans) > _LEAST_SPAN * np.nanmax(np.abs(np.concatenate(voltages)), initial=0))


def _is_jitter(conditions: Floats) -> bool:
    """Whether they change at most points, and only a little, as the last digit of a sensor does."""
    changes = (np.diff(conditions, axis=0) != 0).any(axis=1).mean()
    return bool(
        changes > 1 / LEAST_POINTS and (np.ptp(conditions, axis=0) <= _JITTER * abs(conditions).max(axis=0)).all()
    )


def usable_rows(table: Table, pair: Pair, rows: Ints) -> Ints:
    """The rows with a point. No light curve passes through 0 V, 0 A, so that is padding."""
    largest = abs(table.values[rows[:, None], pair]).max(axis=1)
    return rows[(largest > 0) & (largest < _OVERFLOW)]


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
