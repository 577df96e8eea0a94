"""A measurement's points as a light curve: photocurrent positive, and nothing clipped."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvbench.arrays import Floats, Ints
from pvbench.data.curve import LEAST_POINTS, MOST_POINTS
from pvbench.data.reader.decode.sheet import Sheet
from pvbench.data.reader.options import CurveOptions
from pvbench.data.reader.reading import Notes, counted, option
from pvbench.data.sweeps import is_forward, split_sweeps
from pvbench.errors import InputError
from pvbench.input_names import by_caller

Mask = NDArray[np.bool_]

_COMPLIANCE_RIPPLE = 1e-3  # A source at its compliance holds the current to this fraction.
_LEAST_PHOTOCURRENT = 1e-4  # An Isc below this fraction of the largest current is the offset of a dark curve.
_LEAST_VOC = 0.1  # So is a Voc below this fraction of the highest voltage.
_MOST_RISE = 2.0  # A current whose median is this multiple of Isc is a power.
# A resistor has a fill factor of 0.25. A cell below this one, whose reverse current passes that multiple of Isc,
# is a short circuit with an offset.
_DEAD_FILL_FACTOR, _DEAD_REVERSE_CURRENT = 0.3, 3.0
_LEAST_REBOUND = 0.3  # A current that rises again by this fraction of Isc does so by more than noise.
# The magnitude of a light curve falls below this fraction of Isc, and does so after that fraction of the sweep.
_LOWEST_MAGNITUDE, _EARLIEST_VOC = 0.5, 0.2
# A rebound within the last 2 % of the sweep, or one that stays under a tenth of Isc, is a tracer switching off.
_SWEEP_END, _LEAST_REBOUND_LEVEL = 0.98, 0.1
_ZERO_CURRENT = 0.01  # A level end counts as clipped only below this fraction of the largest current.
_LEAST_CLIPPED_FALL = 0.05  # The curve would also have fallen by this fraction of it, which noise does not do.
_APPROACH_POINTS, _APPROACH_SHARE = 3, 0.02  # The slope before a level end is taken over these points plus this share.
# A clipped start has this many points, level to this fraction, and then a corner that is this sharp.
_LEAST_LEVEL_POINTS, _LEVEL, _LEAST_CORNER = 5, 1e-4, 3e-3
_FAR_FORWARD = 10.0  # times Isc: such currents would outweigh the whole part of the curve that delivers power
_DARK = (
    "This is a dark curve, or no I-V curve: it delivers no power in either sign convention. "
    "Give a curve measured under light."
)


class Points:
    """A curve's points, with the rows that they came from. They can only be left out by name."""

    def __init__(self, sheet: Sheet, rows: Ints, voltage: Floats, current: Floats, notes: Notes) -> None:
        self.sheet, self.rows, self.voltage, self.current, self.notes = sheet, rows, voltage, current, notes

    def leave_out(self, chosen: Mask, reason: str) -> None:
        if chosen.any():
            rows = self.rows[chosen].tolist()
            self.notes.facts.append(f"{counted(len(rows), 'point')} {reason} left out ({self.sheet.place(rows)})")
            self.rows, self.voltage, self.current = self.rows[~chosen], self.voltage[~chosen], self.current[~chosen]
            check_count(self.voltage)


def make_light_curve(points: Points, options: CurveOptions) -> None:
    """Keep the points to fit, in their order in the file."""
    points.voltage, points.current = _oriented(points.voltage, points.current, points.notes)
    points.leave_out(_other_sweeps(points.voltage, options.get("sweep"), points.notes), "of the other scan")
    least, most = options.get("min_voltage"), options.get("max_voltage")
    if least is not None:
        points.leave_out(points.voltage < least, "below the voltage range")
    if most is not None:
        points.leave_out(points.voltage > most, "above the voltage range")
    order = np.argsort(points.voltage, kind="stable")
    voltage, current, clipped = points.voltage[order], points.current[order], np.empty(order.size, dtype=bool)
    clipped[order] = _clipped_forward(voltage, current) | _clipped_photocurrent(current)
    points.leave_out(clipped, "of clipped current")
    if most is None:
        far = points.current < -_FAR_FORWARD * short_circuit_current(points.voltage, points.current)
        points.leave_out(far, f"past {_FAR_FORWARD:g} times Isc in forward bias")
    if options.get("power_quadrant"):
        points.leave_out(~_power_quadrant(points.voltage, points.current), "outside the power quadrant")


def short_circuit_current(voltage: Floats, current: Floats) -> float:
    """With its sign, from the point nearest 0 V."""
    return float(current[np.argmin(abs(voltage))])


def check_count(voltage: Floats) -> None:
    if voltage.size > MOST_POINTS:
        raise InputError(
            f"The curve has {voltage.size:,} points, beyond the limit of {MOST_POINTS:,}. Thin it out, or if "
            f"these are several curves, give {option('curve_column')}."
        )
    if (distinct := len(set(voltage.tolist()))) < LEAST_POINTS:
        raise InputError(
            f"Too few points: the curve has {counted(distinct, 'usable voltage')}, and a fit needs at least "
            f"{LEAST_POINTS}. For Isc, Voc, Imp and Vmp alone, use {_datasheet_reader()}."
        )


def _oriented(voltage: Floats, current: Floats, notes: Notes) -> tuple[Floats, Floats]:
    isc = short_circuit_current(voltage, current)
    if abs(isc) <= _LEAST_PHOTOCURRENT * abs(current).max():
        raise InputError(_DARK)
    if isc < 0:
        notes.facts.append("sign of the current reversed")
        current, isc = -current, -isc
    if _falls_at_negative_voltage(voltage, current):
        notes.facts.append("sign of the voltage reversed")
        voltage = -voltage
    delivering = voltage[(voltage > 0) & (current > 0)]
    if delivering.size < 2 or delivering.max() < _LEAST_VOC * voltage.max():
        raise InputError(_DARK)
    _refuse_rising(voltage, current, isc)
    if 2 * np.count_nonzero(current[voltage > 0] > _MOST_RISE * isc) > delivering.size:
        raise InputError(
            "The current rises from short circuit, as a power does. Export the current, or give "
            f"{option('current_column')}."
        )
    _refuse_dead(voltage, current, isc, float(delivering.max()))
    return voltage, current


def _falls_at_negative_voltage(voltage: Floats, current: Floats) -> bool:
    """Under light the current falls on the side of 0 V where the device delivers power."""
    is_mostly_negative = -voltage.min() > voltage.max()
    return bool(voltage[np.argmin(current)] < 0 and (is_mostly_negative or current.min() < 0))


def _refuse_dead(voltage: Floats, current: Floats, isc: float, voc: float) -> None:
    fill_factor = (voltage * current)[voltage > 0].max() / (isc * voc)
    is_coarse = np.count_nonzero((voltage > 0) & (current > 0)) < LEAST_POINTS  # too coarse to show a fill factor
    if (fill_factor < _DEAD_FILL_FACTOR or is_coarse) and current.max() > _DEAD_REVERSE_CURRENT * isc:
        raise InputError(
            f"The curve shows no knee before its Voc of about {voc:.2g} V, and its reverse current is many times "
            "Isc. The cell is dead or short-circuited, or it was not lit. Check the cell and its contacts."
        )


def _power_quadrant(voltage: Floats, current: Floats) -> Mask:
    """The points from 0 V to Voc, and the nearest beyond each end, which keeps Isc and Voc measured."""
    vmp = voltage[np.argmax(np.where(voltage > 0, voltage * current, 0))]
    start = voltage[voltage <= 0].max(initial=-np.inf)
    last_delivering = voltage[current > 0].max(initial=vmp)
    end = voltage[voltage > last_delivering].min(initial=np.inf)
    return (voltage >= start) & (voltage <= end)


def _refuse_rising(voltage: Floats, current: Floats, isc: float) -> None:
    last, lowest = np.argmax(voltage), np.argmin(np.where(voltage >= 0, current, np.inf))
    if current[last] < current[lowest] + _LEAST_REBOUND * isc or current[lowest] < 0:
        return
    if current[lowest] > _LOWEST_MAGNITUDE * isc or voltage[lowest] < _EARLIEST_VOC * voltage[last]:
        raise InputError(_DARK)
    is_at_the_end = voltage[lowest] >= _SWEEP_END * voltage[last]
    if not is_at_the_end and np.median(current[voltage > voltage[lowest]]) > _LEAST_REBOUND_LEVEL * isc:
        raise InputError(
            f"The current falls until {voltage[lowest]:.4g} V and rises again, as its magnitude does past Voc. "
            "Export it with its sign."
        )


def _other_sweeps(voltage: Floats, wanted: str | None, notes: Notes) -> Mask:
    sweeps = split_sweeps(voltage)
    directions = ["forward" if is_forward(voltage[sweep]) else "reverse" for sweep in sweeps]
    others = np.zeros(voltage.size, dtype=bool)
    if wanted in (None, "both"):
        notes.facts += ["forward and reverse scans together"] if len(set(directions)) > 1 else []
        return others
    if wanted not in directions:
        raise InputError(f"The curve has no {wanted} scan. Leave out {option('sweep')}.")
    for sweep, direction in zip(sweeps, directions, strict=True):
        others[sweep] = direction != wanted
    notes.facts.append(f"{wanted} scan")
    return others


def _clipped_forward(voltage: Floats, current: Floats) -> Mask:
    """A level end past Voc: a source at its compliance, or a load that cannot go below 0 A."""
    floor = current.min()
    level: Any = current <= floor + _COMPLIANCE_RIPPLE * abs(floor)
    first, nothing = int(np.argmax(level)), np.zeros(current.size, dtype=bool)
    if floor > _ZERO_CURRENT * current.max() or first < _APPROACH_POINTS or level.sum() < 2:
        return nothing
    # Had the curve gone on as it came, it would have left the level far behind.
    before = max(0, first - _APPROACH_POINTS - int(_APPROACH_SHARE * current.size))
    width, approach = voltage[level][-1] - voltage[first], voltage[first] - voltage[before]
    expected_fall = (current[before] - floor) * width / approach if approach else 0.0
    least_fall = max(_ZERO_CURRENT * abs(floor), _LEAST_CLIPPED_FALL * current.max())
    return level if expected_fall > least_fall else nothing


def _clipped_photocurrent(current: Floats) -> Mask:
    """A level start that ends in a corner. A diode's current leaves its plateau exponentially instead."""
    deficit = 1 - current / current.max()
    count = int(np.argmax(deficit > _LEVEL))
    following = deficit[count : count + 3]
    if count < _LEAST_LEVEL_POINTS or following.size < 3 or not (np.diff(following) > 0).all():
        return np.zeros(current.size, dtype=bool)
    missing = following[1] * (following[1] / following[2]) ** 2  # the deficit that the last level point lacks
    return np.arange(current.size) < (count if missing > _LEAST_CORNER else 0)


def _datasheet_reader() -> str:
    return by_caller(python="read_datasheets", flags="pvbench datasheet", overrides="dataset=datasheet_file")
