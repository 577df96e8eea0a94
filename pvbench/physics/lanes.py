"""The diode equation and its solution at eight points of a curve at a time, one in each lane of a vector.

Each point's junction voltage Vd is the root of a convex, rising function, with D the diodes' current:

    h(Vd) = Vd − V − Rs·(Iph − D(Vd) − Vd/Rsh).

The points of a vector step together, until all their steps are small. A step is of fifth order, since the derivatives
of an exponential cost almost nothing. So near a good fit one pass from the measured currents is enough.
``diode`` is the reference, and takes over where this does not converge.
"""

import math

import numpy as np

from pvbench.arithmetic.elementary import LN_2, LOG2_E, exp2
from pvbench.arithmetic.vectors import LANES, Vector, all_below, at_least, at_most, fma, load, magnitude, spread, store
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.physics.diode import MOST_DIODES, Elements, current_at, shunt_conductance

_MOST_PASSES = 12
# The current that a pass writes is wrong by the fifth power of its step, in units of nNsVth, and a small factor.
_LAST_STEP = 4e-3
# Far from the root the series means little, so it may change Newton's step by only these fractions.
_LEAST_BEND, _MOST_BEND = -0.6, 1.0


@leaf
def with_diodes(circuit: Elements, diodes: int) -> Elements:
    """The circuit with a constant for its number of diodes, so that a loop compiles without branches."""
    return Elements(circuit[0], circuit[1], circuit[2], circuit[3], circuit[4], diodes)


@leaf
def residuals(circuit: Elements, voltage: Vector, current: Vector) -> Vector:
    """As ``diode.residual``, in A."""
    junction = fma(current, circuit.resistance_series, voltage)
    imbalance = fma(junction, -shunt_conductance(circuit), _reverse_limit(circuit) - current)
    for k in range(MOST_DIODES):  # A constant count unrolls.
        if k < circuit.diodes:
            imbalance = fma(_growth(circuit, k, junction), -circuit.saturation_current[k], imbalance)
    return imbalance


@kernel
def currents_near(circuit: Elements, voltage: Floats, near: Floats) -> Floats:
    """``solve_currents`` for any number of points."""
    rows, highest = np.zeros((5, -(-voltage.size // LANES) * LANES)), 0.0
    for j in range(rows.shape[1]):
        rows[0, j], rows[1, j] = voltage[min(j, voltage.size - 1)], near[min(j, voltage.size - 1)]
        highest = max(highest, rows[0, j])
    solve_currents(circuit, rows[0], highest, rows[1], rows[3:], rows[2])
    return rows[2, : voltage.size]


@leaf
def solve_currents(
    circuit: Elements, voltage: Floats, highest: float, near: Floats, work: Floats, current: Floats
) -> None:
    """Write the current in A at each voltage in V. The voltages must fill whole vectors.

    Args:
        highest: a voltage that none of them exceeds.
        near: currents to start from, such as the measured ones. Any values do, and close ones are quicker.
        work: room for two rows.
    """
    if circuit.diodes == 1:
        has_converged = _iterate(with_diodes(circuit, 1), voltage, highest, near, work, current)
    elif circuit.diodes == 2:
        has_converged = _iterate(with_diodes(circuit, 2), voltage, highest, near, work, current)
    else:
        has_converged = _iterate(with_diodes(circuit, 3), voltage, highest, near, work, current)
    if not has_converged:
        for j in range(voltage.size):
            current[j] = current_at(circuit, voltage[j])


@leaf
def _iterate(circuit: Elements, voltage: Floats, highest: float, near: Floats, work: Floats, current: Floats) -> bool:
    """Each pass goes over all unfinished vectors, so that the processor can work on several at once."""
    ceiling, smallest_nNsVth = _ceiling(circuit, highest)
    junction, last_step, tolerance = work[0], work[1], _LAST_STEP * smallest_nNsVth
    for j in range(0, voltage.size, LANES):
        store(fma(load(near, j), circuit.resistance_series, load(voltage, j)), junction, j)
    for passes in range(_MOST_PASSES):
        has_converged = True
        for j in range(0, voltage.size, LANES):
            if passes == 0 or not all_below(load(last_step, j), tolerance):
                start = at_most(load(junction, j), ceiling)
                newton_step, step, solved = _step(circuit, load(voltage, j), start)
                store(start - step, junction, j)
                store(magnitude(newton_step), last_step, j)
                store(solved, current, j)
                has_converged &= all_below(magnitude(newton_step), tolerance)
        if has_converged:
            return True
    return False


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
    return (np.float64(x).view(np.int64) * 2.0**-52 - 1022.9) * LN_2


@leaf
def _reverse_limit(circuit: Elements) -> float:
    """Iph + ΣI0, in A. With the −1 of each diode in here, the loops need only plain exponentials."""
    current = circuit.photocurrent
    for k in range(MOST_DIODES):
        if k < circuit.diodes:
            current += circuit.saturation_current[k]
    return current


@leaf
def _growth(circuit: Elements, k: int, junction: Vector) -> Vector:
    """exp(Vd/nNsVth) of diode k."""
    return exp2(junction * (LOG2_E / circuit.nNsVth[k]))


@leaf
def _step(circuit: Elements, voltage: Vector, junction: Vector) -> tuple[Vector, Vector, Vector]:
    """Newton's step and the whole step, in V, and the current after it, in A."""
    series, shunt = circuit.resistance_series, shunt_conductance(circuit)
    current, conductance = fma(junction, -shunt, _reverse_limit(circuit)), spread(shunt)
    second = third = fourth = spread(-0.0)  # the coefficients of D's Taylor series
    for k in range(MOST_DIODES):
        if k < circuit.diodes:
            saturation, per_volt = circuit.saturation_current[k], 1.0 / circuit.nNsVth[k]
            growth, slope = _growth(circuit, k, junction), saturation * per_volt
            current = fma(growth, -saturation, current)
            conductance = fma(growth, slope, conductance)
            second = fma(growth, slope * per_volt * (1 / 2), second)
            third = fma(growth, slope * per_volt**2 * (1 / 6), third)
            fourth = fma(growth, slope * per_volt**3 * (1 / 24), fourth)

    drop, gain = junction - voltage, 1.0 / fma(conductance, series, 1.0)
    newton_step = fma(current, -series, drop) * gain
    # The series of h, inverted: the root lies beyond Newton's step by the fraction Rs·bend of it.
    ratio = series * gain * second
    excess = fma(ratio, second, -third)
    higher = fma(newton_step, fma(5 * ratio, excess, fourth), fma(ratio, second, excess))
    bend = gain * newton_step * fma(newton_step, higher, second)
    # As in `current_at`, this blend of I(Vd) and (Vd − V)/Rs loses no digits.
    solved = fma(-bend, newton_step, fma(conductance, drop, current) * gain)
    return newton_step, fma(newton_step, at_most(at_least(series * bend, _LEAST_BEND), _MOST_BEND), newton_step), solved
