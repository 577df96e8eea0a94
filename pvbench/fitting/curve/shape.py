"""Warnings about a measured curve itself: shapes that no diode model has, and parts that are missing."""

from dataclasses import replace

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.landmarks import measured_points, rough_key_points
from pvbench.data.sweeps import is_forward, split_sweeps
from pvbench.input_names import argument, by_caller, choice, reader_argument
from pvbench.physics.circuit import KeyPoints

# The RMSE as a fraction of Isc. The shape of a curve that fits closely is not examined.
_CLOSE_FIT, _POOR_FIT = 0.001, 0.01
_MISFIT_OVER_NOISE = 2.0  # A poor fit also misses by this multiple of the noise.
# The model's key point may differ from the measured one by this fraction, or by that multiple of the noise.
_KEY_POINT_MISFIT, _KEY_POINT_OVER_NOISE = 0.02, 4.0
_MOST_CELL_VOLTS = 3.5  # A device of unknown cell count is one cell below this Voc, which a triple junction has.
_NEXT_MODEL = {"single_diode": "double_diode", "double_diode": "triple_diode"}
_FAR_OUTSIDE = 0.1  # Points count as outside the power quadrant beyond this fraction of Voc or of Isc.
_BREAKDOWN = 1.5  # A reverse current of this multiple of Isc is breakdown, or at least a strong shunt.
# A curve lacks an end if it stays further than this fraction of Voc from 0 V, or of Isc from 0 A.
_MISSING_END = 0.2
# The mean and the largest gap between two sweeps that count as hysteresis, as fractions of Isc.
_MEAN_HYSTERESIS, _PEAK_HYSTERESIS = 0.01, 0.03
# A dent is at least this deep in the plane of V/Voc and I/Isc, plus this multiple of the noise.
_LEAST_DENT, _DENT_OVER_NOISE = 0.006, 6
_LOWEST_STEP = 0.2  # A dent below this fraction of Isc is too near Voc to be a step from shading.
# A glitch makes at least this share of the squared error, and is at least this multiple of the noise.
_GLITCH_SHARE, _GLITCH_OVER_NOISE = 0.6, 12.0
_LEAST_OUTLINE_POINTS, _MOST_OUTLINE_POINTS = 7, 200
# The outline leaves out reverse bias and the far side of Voc, beyond these fractions of Voc and Isc.
_LEAST_OUTLINE_VOLTAGE, _LEAST_OUTLINE_CURRENT = -0.1, -0.5
# The median size of the second differences of normal noise, in standard deviations.
_MEDIAN_SECOND_DIFFERENCE = 0.6745 * 6**0.5


def shape_warnings(curve: Curve, rough: KeyPoints, errors: Floats, model: str) -> list[str]:
    """``errors`` are the currents of the fitted ``model`` minus the measured ones, in A and in the curve's order."""
    warnings = _missing_ends(curve, rough)
    if np.sqrt(errors @ errors / errors.size) < _CLOSE_FIT * rough.isc:
        return warnings
    sweeps = split_sweeps(curve.voltage)
    voltage, ordered = _sorted(curve.voltage, errors)
    first = curve.voltage[sweeps[0]], curve.current[sweeps[0]]
    unsuited = _hysteresis(curve, rough, sweeps) + (_glitch(voltage, ordered) or _dent(*first, rough))
    misfit = unsuited or _misfit(curve, rough, ordered, model)
    return warnings + misfit + _key_point_misfit(curve, rough, errors, _noise(ordered))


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
        f"The curve shows hysteresis: its forward and reverse scans differ by up to "
        f"{abs(gaps).max() / rough.isc:.0%} of Isc, and the fit lies between them. A diode model has no memory. "
        f"Fit one direction with {forward} or {argument('sweep', 'reverse')}."
    ]


def _dent(voltage: Floats, current: Floats, rough: KeyPoints) -> list[str]:
    """Every diode model is concave, so a stretch well under the curve's concave hull rules them all out."""
    x, raw = _outline(voltage / rough.voc, current / rough.isc)
    if x.size < _LEAST_OUTLINE_POINTS:
        return []
    y = np.maximum.accumulate(raw[::-1])[::-1]  # A dip that recovers is the light flickering.
    hull = _concave_hull(x, y)
    slopes = np.diff(y[hull]) / np.diff(x[hull])
    steepness = np.hypot(1, slopes[np.searchsorted(x[hull][1:], x)])
    top = np.interp(x, x[hull], y[hull])
    depth, noise = (top - y) / steepness, _noise((top - raw) / steepness)
    depth = np.minimum(depth[1:], depth[:-1])  # One low point is not a dent.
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


def _misfit(curve: Curve, rough: KeyPoints, errors: Floats, model: str) -> list[str]:
    rmse = np.sqrt(np.mean(errors**2))
    if rmse < max(_POOR_FIT * rough.isc, _MISFIT_OVER_NOISE * _noise(errors)):
        return []
    advice = ""
    if curve.current.min() < -rough.isc:
        advice += f" Points far past Voc weigh most, and {_power_quadrant()} leaves them out."
    is_one_cell = curve.cells == 1 or (curve.cells is None and rough.voc < _MOST_CELL_VOLTS)
    if is_one_cell and curve.current.max() > _BREAKDOWN * rough.isc:
        bishop = by_caller(python="model='bishop' in a run", flags="pvbench run model=bishop")
        advice += f" For the breakdown in reverse bias, try {bishop}."
    elif is_one_cell and model in _NEXT_MODEL:
        advice += f" Try {choice('model', _NEXT_MODEL[model])}, which adds a path for recombination."
    return [
        f"The model does not suit the curve well: it misses by {rmse / rough.isc:.1%} of Isc, beyond the noise.{advice}"
    ]


def _key_point_misfit(curve: Curve, rough: KeyPoints, errors: Floats, noise: float) -> list[str]:
    """The model is read at the measured voltages too, so that a coarse sweep alone makes no difference."""
    modelled = curve.current + errors
    if not ((modelled > 0) & (curve.voltage > 0)).any():
        return []
    model = replace(curve, current=modelled)
    of_model = measured_points(model, rough_key_points(model))
    allowed = max(_KEY_POINT_MISFIT, _KEY_POINT_OVER_NOISE * noise / rough.imp)
    misses = [
        f"{name.capitalize()} is {abs(error):.1%} {'above' if error > 0 else 'below'}"
        for name, measured, value in zip(of_model._fields, measured_points(curve, rough), of_model, strict=True)
        if measured and value and abs(error := value / measured - 1) > allowed
    ]
    if not misses:
        return []
    is_outside = (curve.voltage < -_FAR_OUTSIDE * rough.voc) | (curve.current < -_FAR_OUTSIDE * rough.isc)
    advice = ""
    if np.count_nonzero(is_outside) > 2:  # The option keeps one point beyond each end.
        advice = f" Points outside the power quadrant pull the fit. Leave them out with {_power_quadrant()}."
    return [f"The model's {' and its '.join(misses)} the measured value.{advice}"]


def _power_quadrant() -> str:
    return by_caller(
        python="read_curves(..., power_quadrant=True)",
        flags="--power-quadrant",
        overrides="dataset.power_quadrant=true",
    )


def _noise(values: Floats) -> float:
    """The standard deviation of the scatter about a smooth trend, from second differences."""
    return float(np.median(abs(np.diff(values, 2)))) / _MEDIAN_SECOND_DIFFERENCE


def _sorted(voltage: Floats, values: Floats) -> tuple[Floats, Floats]:
    order = np.lexsort((values, voltage))
    return voltage[order], values[order]
