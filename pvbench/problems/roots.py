"""Solving any implicit equation for its current or its voltage, at all points of a curve together.

Nothing is known of the equation, not even its sign, and it may overflow or be undefined. So each point takes secant
steps only while they plainly work. Otherwise it strides outwards until the sign changes, and then bisects.
"""

import math

from pvbench.arrays import Floats
from pvbench.jit import call_address, leaf, routine
from pvbench.problems.layout import CURRENT, FITTED, RAISED, SCRATCH, VOLTAGE, Condition

# Each point's state: the imbalance at its trial value, its last value with the imbalance there, a value at which the
# imbalance has the other sign (NaN until one is found), and whether it is finished.
_IMBALANCE, _LAST, _LAST_IMBALANCE, _OPPOSITE, _FINISHED = range(SCRATCH, SCRATCH + 5)

_MOST_STEPS = 200
_GROWTH = 4.0
# The rest are fractions of a value's size, which is its magnitude plus the largest measured one.
_FIRST_STRIDE = 0.1
_PROBE = 1e-7  # a step that only measures the slope
_NEARBY = 1e-4  # a secant this short has the local slope
_LAST_STEP = 1e-11  # The error that such a secant step leaves is rounding.
_ROUNDING = 2e-15
_FAR = 1e3  # Beyond this, an imbalance that is small beside the current may only be an asymptote.
_LARGEST_IMBALANCE = 1e-6  # A change of sign that leaves more is a jump or a pole, not a root.


@leaf
def evaluate_equation(x: Floats, at: Condition, voltage: Floats, current: Floats, imbalance: Floats) -> float:
    """Write the imbalance in A at each point. Returns ``RAISED`` if the function raised an error, and else 0."""
    return call_address(at.equation, (x, voltage, current, imbalance, at.padded, at.thermal_voltage))


@routine
def solve_equation(x: Floats, at: Condition, points: Floats, unknown: int) -> float:
    """Write the root nearest to each point's ``unknown``, ``CURRENT`` or ``VOLTAGE``, into the row ``FITTED``.

    A point without a root gets NaN. Returns as ``evaluate_equation`` does.
    """
    largest = at.largest_current if unknown == CURRENT else at.largest_voltage
    for j in range(at.padded):
        points[FITTED, j] = points[_LAST, j] = points[unknown, j]
        points[_LAST_IMBALANCE, j] = points[_OPPOSITE, j] = math.nan
        points[_FINISHED, j] = 0.0

    voltage, current = (
        points[FITTED if unknown == VOLTAGE else VOLTAGE],
        points[FITTED if unknown == CURRENT else CURRENT],
    )
    for _ in range(_MOST_STEPS):
        if evaluate_equation(x, at, voltage, current, points[_IMBALANCE]) == RAISED:
            return RAISED
        unfinished = 0
        for j in range(at.count):
            if not points[_FINISHED, j]:
                points[_FINISHED, j] = _advance(points, j, largest, abs(current[j]) + at.largest_current)
                unfinished += not points[_FINISHED, j]
        if not unfinished:
            break
    for j in range(at.count):
        if not points[_FINISHED, j]:
            points[FITTED, j] = math.nan
    return 0.0


@routine
def _advance(points: Floats, j: int, largest: float, current_size: float) -> bool:
    """Move one point to its next trial value. Returns whether that is its root."""
    value, imbalance = points[FITTED, j], points[_IMBALANCE, j]
    last, last_imbalance = points[_LAST, j], points[_LAST_IMBALANCE, j]
    moved, size = value - last, abs(value) + largest
    # Where nothing shows the way, look ever farther on alternate sides.
    blind = -_GROWTH * moved if abs(moved) > _NEARBY * size else _FIRST_STRIDE * size
    if math.isnan(imbalance):
        points[FITTED, j] = last + (blind if math.isnan(last_imbalance) else moved / 2)
        return False
    if imbalance == 0 or (abs(imbalance) <= _ROUNDING * current_size and abs(value) < _FAR * largest):
        return True
    if imbalance * math.copysign(1.0, last_imbalance) < 0 and not math.isnan(last_imbalance):
        points[_OPPOSITE, j] = last
    points[_LAST, j], points[_LAST_IMBALANCE, j] = value, imbalance

    step = -imbalance * moved / (imbalance - last_imbalance)
    is_nearby, is_small = abs(moved) <= _NEARBY * size, abs(imbalance) <= _LARGEST_IMBALANCE * current_size
    if is_nearby and is_small and abs(step) <= _LAST_STEP * size:
        points[FITTED, j] = value + step
        return True

    probe, across = _PROBE * size, points[_OPPOSITE, j] - value
    is_converging = abs(imbalance) <= min(abs(last_imbalance) / _GROWTH, current_size)
    is_trusted = math.isfinite(step) and (is_converging or (is_nearby and abs(moved) > probe / 2))
    if not is_nearby and abs(step) < probe:
        step = math.copysign(probe, step)
    if not math.isnan(across):
        step = step if is_trusted and 0 < step / across < 1 else across / 2
    elif math.isfinite(imbalance) and not math.isfinite(last_imbalance):
        step = probe
    elif not math.isfinite(step):
        step = blind
    elif not is_trusted:
        step = math.copysign(max(abs(step), _GROWTH * abs(moved)), step)
    points[FITTED, j] = value + step
    return False
