"""Warnings about a measured curve itself: shapes that no diode model has, and parts that are missing."""

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.sweeps import is_forward, split_sweeps
from pvbench.physics.circuit import KeyPoints
from pvbench.spelling import argument, reader_argument

# The RMSE as a fraction of Isc. The shape of a curve that fits closely is not examined.
_CLOSE_FIT, _POOR_FIT = 0.002, 0.01
# A curve lacks an end if it stays further than this fraction of Voc from 0 V, or of Isc from 0 A.
_MISSING_END = 0.2
# The mean and the largest gap between two sweeps that count as hysteresis, as fractions of Isc.
_MEAN_HYSTERESIS, _PEAK_HYSTERESIS = 0.01, 0.03
# A dent is at least this deep in the plane of V/Voc and I/Isc, plus this multiple of the noise.
_LEAST_DENT, _DENT_OVER_NOISE = 0.025, 6
_LOWEST_STEP = 0.2  # A dent below this fraction of Isc is too near Voc to be a step from shading.
# A glitch makes at least this share of the squared error, and is at least this multiple of the noise.
_GLITCH_SHARE, _GLITCH_OVER_NOISE = 0.6, 12.0
_LEAST_OUTLINE_POINTS, _MOST_OUTLINE_POINTS = 7, 200
# The outline leaves out reverse bias and the far side of Voc, beyond these fractions of Voc and Isc.
_LEAST_OUTLINE_VOLTAGE, _LEAST_OUTLINE_CURRENT = -0.1, -0.5
# The median size of the second differences of normal noise, in standard deviations.
_MEDIAN_SECOND_DIFFERENCE = 0.6745 * 6**0.5


def shape_warnings(curve: Curve, rough: KeyPoints, errors: Floats) -> list[str]:
    """``errors`` are the fitted minus the measured currents, in the curve's order."""
    warnings = _missing_ends(curve, rough)
    if np.sqrt(errors @ errors / errors.size) < _CLOSE_FIT * rough.isc:
        return warnings
    sweeps = split_sweeps(curve.voltage)
    voltage, errors = _sorted(curve.voltage, errors)
    first = curve.voltage[sweeps[0]], curve.current[sweeps[0]]
    unsuited = _hysteresis(curve, rough, sweeps) + (_glitch(voltage, errors) or _dent(*first, rough))
    return warnings + (unsuited or _misfit(curve, rough, errors))


def _missing_ends(curve: Curve, rough: KeyPoints) -> list[str]:
    warnings = []
    if (start := curve.voltage.min()) > _MISSING_END * rough.voc:
        warnings.append(f"The curve starts at {start:.4g} V, so Isc is extrapolated.")
    if (end := curve.current.min() / rough.isc) > _MISSING_END:
        warnings.append(f"The curve stops at {end:.0%} of Isc, so Voc is extrapolated.")
    return warnings


def _hysteresis(curve: Curve, rough: KeyPoints, sweeps: list[slice]) -> list[str]:
    """Warn if the currents of the forward and the reverse sweep differ between 0 V and Voc."""
    by_direction = {is_forward(curve.voltage[sweep]): sweep for sweep in sweeps}
    if len(by_direction) < 2:
        return []
    parts = [_sorted(curve.voltage[sweep], curve.current[sweep]) for sweep in by_direction.values()]
    start, end = max(0.0, *(part[0][0] for part in parts)), min(rough.voc, *(part[0][-1] for part in parts))
    first, second = (np.interp(np.linspace(start, end, 200), *part) for part in parts)
    gaps = (first - second).reshape(10, -1).mean(axis=1)  # Averaging takes the noise out.
    if abs(gaps).mean() < _MEAN_HYSTERESIS * rough.isc and abs(gaps).max() < _PEAK_HYSTERESIS * rough.isc:
        return []
    forward = reader_argument("read_curves", "sweep", "forward")
    return [
        f"The curve shows hysteresis: its forward and reverse sweeps differ by up to "
        f"{abs(gaps).max() / rough.isc:.0%} of Isc, and the fit lies between them. A diode model has no memory. "
        f"Fit one direction with {forward} or {argument('sweep', 'reverse')}."
    ]


def _dent(voltage: Floats, current: Floats, rough: KeyPoints) -> list[str]:
    """Every diode model is concave, so a stretch well under the curve's concave hull rules them all out."""
    x, y = _outline(voltage / rough.voc, current / rough.isc)
    if x.size < _LEAST_OUTLINE_POINTS:
        return []
    y = np.maximum.accumulate(y[::-1])[::-1]  # A dip that recovers is the light flickering.
    hull = _concave_hull(x, y)
    slopes = np.diff(y[hull]) / np.diff(x[hull])
    steepness = np.hypot(1, slopes[np.searchsorted(x[hull][1:], x)])
    depth = (np.interp(x, x[hull], y[hull]) - y) / steepness
    noise = _noise(depth)
    depth = np.minimum(depth[1:], depth[:-1])  # One low point is no dent.
    deepest = int(np.argmax(depth))
    if depth[deepest] < _LEAST_DENT + _DENT_OVER_NOISE * noise:
        return []
    shape = "a step or an S shape" if y[deepest] > _LOWEST_STEP else "an S shape"
    return [
        f"The curve has {shape} near {x[deepest] * rough.voc:.3g} V, as from shading or a barrier at a contact. "
        "A diode model does not suit it, and the parameters have no physical meaning."
    ]


def _outline(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The curve up to a little past Voc, with one point a voltage, and averaged down to a few hundred."""
    near = (x > _LEAST_OUTLINE_VOLTAGE) & (y > _LEAST_OUTLINE_CURRENT)
    x, y = _sorted(x[near], y[near])
    starts = np.flatnonzero(np.diff(x, prepend=-np.inf) > 0)
    starts = starts[:: starts.size // _MOST_OUTLINE_POINTS + 1]
    counts = np.diff(starts, append=x.size)
    return np.add.reduceat(x, starts) / counts, np.add.reduceat(y, starts) / counts


def _concave_hull(x: Floats, y: Floats) -> list[int]:
    hull: list[int] = []
    for c in range(x.size):
        while len(hull) > 1:
            a, b = hull[-2:]
            is_above_chord = (y[b] - y[a]) * (x[c] - x[a]) > (y[c] - y[a]) * (x[b] - x[a])
            if is_above_chord:
                break
            hull.pop()
        hull.append(c)
    return hull


def _glitch(voltage: Floats, errors: Floats) -> list[str]:
    worst = int(np.argmax(abs(errors)))
    share = errors[worst] ** 2 / (errors @ errors)
    if share < _GLITCH_SHARE or abs(errors[worst]) < _GLITCH_OVER_NOISE * _noise(errors):
        return []
    return [
        f"The point at {voltage[worst]:.4g} V makes {share:.0%} of the squared error and pulls the fit. "
        "If it is a glitch, leave it out."
    ]


def _misfit(curve: Curve, rough: KeyPoints, errors: Floats) -> list[str]:
    rmse = np.sqrt(np.mean(errors**2))
    if rmse < max(_POOR_FIT * rough.isc, 2 * _noise(errors)):
        return []
    advice = ""
    if curve.current.min() < -rough.isc:
        cut = reader_argument("read_curves", "max_voltage", float(f"{1.05 * rough.voc:.3g}"))
        advice = f" Points far past Voc weigh most; {cut} leaves them out."
    return [
        f"The model does not suit the curve well: it misses by {rmse / rough.isc:.1%} of Isc, beyond the noise.{advice}"
    ]


def _noise(values: Floats) -> float:
    """The standard deviation of the scatter about a smooth trend, from second differences."""
    return float(np.median(abs(np.diff(values, 2)))) / _MEDIAN_SECOND_DIFFERENCE


def _sorted(voltage: Floats, values: Floats) -> tuple[Floats, Floats]:
    order = np.lexsort((values, voltage))
    return voltage[order], values[order]
