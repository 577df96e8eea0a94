"""The solved current at all points of a curve together, in a loop that LLVM vectorises.

Each point's junction voltage Vd is the root of a convex, rising function, with D the diodes' current:

    h(Vd) = Vd − V − Rs·(Iph − D(Vd) − Vd/Rsh).

All points step at once, until the steps of all are small. A step is of fifth order, since the derivatives of an
exponential cost almost nothing. So near a good fit one pass from the measured currents is enough.
``diode.current_at`` is the reference, and takes over where this does not converge.
"""

import math
from typing import Any

import numpy as np

from pvbench.arithmetic.elementary import expm1
from pvbench.arrays import Floats
from pvbench.jit import leaf, reduction
from pvbench.physics.diode import MOST_DIODES, Elements, current_at, shunt_conductance

_MOST_PASSES = 12
# So many points stop together. Those on the flat part of a curve need fewer passes than those near open circuit.
_BLOCK = 32
# The current that a pass writes is wrong by the fifth power of its step, in units of nNsVth, and a small factor.
_LAST_STEP = 4e-3
# Far from the root the series means little, so it may change Newton's step by only these fractions.
_LEAST_BEND, _MOST_BEND = -0.6, 1.0
_LN2 = math.log(2)


@leaf
def solve_currents(circuit: Elements, voltage: Floats, near: Floats, junction: Floats, current: Floats) -> None:
    """Write the current in A at each voltage in V.

    Args:
        near: currents to start from, such as the measured ones. Any values do, and close ones are quicker.
        junction: room for the junction voltages.
    """
    if circuit.diodes == 1:
        has_converged = _iterate(circuit, voltage, near, junction, current, 1)
    elif circuit.diodes == 2:
        has_converged = _iterate(circuit, voltage, near, junction, current, 2)
    else:
        has_converged = _iterate(circuit, voltage, near, junction, current, 3)
    if not has_converged:
        for j in range(voltage.size):
            current[j] = current_at(circuit, voltage[j])


@leaf
def _iterate(circuit: Elements, voltage: Floats, near: Floats, junction: Floats, current: Floats, diodes: int) -> bool:
    # With a constant for `diodes`, the loops compile without branches.
    circuit = Elements(circuit[0], circuit[1], circuit[2], circuit[3], circuit[4], diodes)
    ceiling, smallest_nNsVth = _ceiling(circuit, _highest(voltage))
    for j in range(voltage.size):
        junction[j] = min(voltage[j] + circuit.resistance_series * near[j], ceiling)
    tolerance = (_LAST_STEP * smallest_nNsVth) ** 4
    for start in range(0, voltage.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        for passes_left in range(_MOST_PASSES, -1, -1):
            if not passes_left:  # Also where something overflowed, since no NaN is small.
                return False
            if _take_steps(circuit, voltage[block], junction[block], current[block], ceiling) < tolerance:
                break
    return True


@leaf
def _highest(voltage: Floats) -> float:
    """Or 0. Positive doubles order as their bits do, and LLVM vectorises a maximum only of integers."""
    highest: Any = 0
    for j in range(voltage.size):
        highest = max(highest, np.float64(voltage[j]).view(np.int64))
    return np.int64(highest).view(np.float64)


@leaf
def _ceiling(circuit: Elements, highest_voltage: float) -> tuple[float, float]:
    """A voltage above every root, at which nothing overflows; and the smallest nNsVth.

    At a root, no single diode can draw more than (V + Rs·Iph)/Rs.
    """
    drive = max(highest_voltage + circuit.resistance_series * circuit.photocurrent, 0.0)
    ceiling, smallest_nNsVth = drive, math.inf
    for k in range(MOST_DIODES):
        if k < circuit.diodes:
            smallest_nNsVth = min(smallest_nNsVth, circuit.nNsVth[k])
            scaled_saturation = circuit.resistance_series * circuit.saturation_current[k]
            if scaled_saturation > 0.0:
                ceiling = min(ceiling, circuit.nNsVth[k] * _above_logarithm(1.0 + drive / scaled_saturation))
    return ceiling, smallest_nNsVth


@leaf
def _above_logarithm(x: float) -> float:
    """Between ln x and ln x + 0.07, read off the bits of x."""
    return (np.float64(x).view(np.int64) * 2.0**-52 - 1022.9) * _LN2


@reduction
def _take_steps(circuit: Elements, voltage: Floats, junction: Floats, current: Floats, ceiling: float) -> float:
    """Move each junction voltage, and write the current there. Returns the sum of the steps' fourth powers."""
    total, shunt = 0.0, shunt_conductance(circuit)
    for j in range(voltage.size):
        newton_step, step, current[j] = _step(circuit, shunt, voltage[j], junction[j])
        junction[j] = min(junction[j] - step, ceiling)
        total += (newton_step * newton_step) ** 2
    return total


@leaf
def _step(circuit: Elements, shunt: float, voltage: float, junction: float) -> tuple[float, float, float]:
    """Newton's step and the whole step, in V, and the current after it, in A."""
    current, conductance = circuit.photocurrent - junction * shunt, shunt
    second = third = fourth = 0.0  # the coefficients of D's Taylor series
    for k in range(MOST_DIODES):
        if k < circuit.diodes:
            saturation, per_volt = circuit.saturation_current[k], 1.0 / circuit.nNsVth[k]
            growth = expm1(junction * per_volt)
            current -= saturation * growth
            slope = (saturation * per_volt) * (growth + 1.0)
            conductance += slope
            second += slope * (per_volt / 2)
            third += slope * (per_volt * per_volt / 6)
            fourth += slope * (per_volt * per_volt * per_volt / 24)

    series, drop = circuit.resistance_series, junction - voltage
    gain = 1.0 / (1.0 + conductance * series)
    newton_step = (drop - series * current) * gain
    # The series of h, inverted: the root lies beyond Newton's step by the fraction Rs·bend of it.
    ratio = series * gain * second
    higher = 2 * ratio * second - third + newton_step * (5 * ratio * (ratio * second - third) + fourth)
    bend = gain * newton_step * (second + newton_step * higher)
    # As in `current_at`, this blend of I(Vd) and (Vd − V)/Rs loses no digits.
    solved = (current + conductance * drop) * gain - bend * newton_step
    return newton_step, newton_step + newton_step * min(max(series * bend, _LEAST_BEND), _MOST_BEND), solved
