"""Levenberg-Marquardt descent with variable projection, inside a box, compiled.

A vector holds the linear parameters and then the others:

    Iph, 1/Rsh, I0 of each diode  |  Rs, 1/nNsVth of each diode

For fixed Rs and nNsVth the equation's residual is linear in the rest, so every step ends by solving for
those (Golub and Pereyra 1973). That follows the curved valley along which I0 trades against nNsVth.

The solved current's error is linear in them too, to first order. With the residual r taken at an
*anchor* current near the model's, error = anchor − measured + gain·r, where gain = 1/(1 + g·Rs).
"""

import math

import numpy as np

from pvbench.arithmetic.elementary import expm1
from pvbench.arithmetic.quadratic import minimise_in_box
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.physics.diode import Elements, junction_current, residual
from pvbench.physics.lanes import currents_near

SQUARED_RESIDUAL, SQUARED_ERROR, ABSOLUTE_ERROR = range(3)
VOLTAGE, CURRENT = range(2)  # the rows of ``points``
LOWER, UPPER = range(2)  # the rows of ``box``
ANCHOR, GAIN, WEIGHT = range(3)  # the rows of ``state``

_FIRST_DAMPING, _LEAST_DAMPING, _MOST_DAMPING = 1e-8, 1e-16, 1e4
_CONVERGED = 1e-13  # the relative decrease below which a step is lost in the cost's rounding


@leaf
def _elements(x: Floats) -> Elements:
    n = (x.size - 3) // 2
    saturation = (x[2], x[3] if n > 1 else 0.0, x[4] if n > 2 else 0.0)
    nNsVth = (1.0 / x[3 + n], 1.0 / x[4 + n] if n > 1 else 1.0, 1.0 / x[5 + n] if n > 2 else 1.0)
    return Elements(x[0], saturation, nNsVth, x[2 + n], 1.0 / x[1], n)


@kernel
def assess(x: Floats, points: Floats, loss: int, softness: float) -> tuple[float, Floats]:
    """The summed loss, and the state of each point from which the next step is linearised.

    ``softness``, in A, rounds the corner of the absolute loss: |e| becomes √(e² + softness²).
    """
    circuit, count = _elements(x), points.shape[1]
    state = np.zeros((3, count))
    solved = points[CURRENT] if loss == SQUARED_RESIDUAL else currents_near(circuit, points[VOLTAGE], points[CURRENT])
    cost = 0.0
    for j in range(count):
        voltage, current = points[VOLTAGE, j], points[CURRENT, j]
        if loss == SQUARED_RESIDUAL:
            anchor, gain, error = current, 1.0, residual(circuit, voltage, current)
        else:
            anchor = solved[j]
            conductance = junction_current(circuit, voltage + anchor * circuit.resistance_series)[1]
            gain, error = 1.0 / (1.0 + conductance * circuit.resistance_series), anchor - current
        state[ANCHOR, j], state[GAIN, j], state[WEIGHT, j] = anchor, gain, 1.0
        if loss == ABSOLUTE_ERROR:  # Squares weighted by 1/|e| touch the absolute loss from above.
            size = math.sqrt(error * error + softness * softness)
            state[WEIGHT, j] = 1.0 / size
            cost += size
        else:
            cost += error * error
    return (cost if cost < math.inf else math.inf), state


@kernel
def linearise(x: Floats, points: Floats, state: Floats) -> Floats:
    """One row for each point: the error's derivative by each parameter, and then the error itself."""
    circuit, count = _elements(x), points.shape[1]
    diodes = circuit.diodes
    rows = np.zeros((count, x.size + 1))
    for j in range(count):
        anchor, gain = state[ANCHOR, j], state[GAIN, j]
        junction_voltage = points[VOLTAGE, j] + anchor * circuit.resistance_series
        current, conductance = junction_current(circuit, junction_voltage)
        rows[j, 0] = gain
        rows[j, 1] = -gain * junction_voltage
        rows[j, 2 + diodes] = -gain * conductance * anchor
        for k in range(diodes):
            growth = expm1(junction_voltage * x[3 + diodes + k])
            rows[j, 2 + k] = -gain * growth
            rows[j, 3 + diodes + k] = -gain * x[2 + k] * (growth + 1.0) * junction_voltage
        rows[j, x.size] = anchor - points[CURRENT, j] + gain * (current - anchor)
    return rows


@kernel
def _step(x: Floats, box: Floats, points: Floats, state: Floats, moving: int, damping: float) -> float:
    """Take a damped Gauss-Newton step in the first ``moving`` parameters. Returns the predicted decrease."""
    rows = linearise(x, points, state)
    hessian, gradient, before = np.zeros((moving, moving)), np.zeros(moving), np.zeros(moving)
    for j in range(len(rows)):
        for p in range(moving):
            weighted = state[WEIGHT, j] * rows[j, p]
            gradient[p] += weighted * rows[j, x.size]
            for q in range(p + 1):
                hessian[p, q] += weighted * rows[j, q]
    for p in range(moving):
        before[p] = x[p]
        # The linear parameters are held back only once steps have kept failing.
        hessian[p, p] *= 1.0 + (damping * damping if p <= x.size // 2 else damping)
        for q in range(p):
            hessian[q, p] = hessian[p, q]
    minimise_in_box(hessian, gradient, x, box[LOWER], box[UPPER])
    decrease = 0.0
    for p in range(moving):
        decrease -= gradient[p] * (x[p] - before[p])
    return decrease


@leaf
def _follow_valley(x: Floats, trial: Floats, box: Floats, voc: float) -> None:
    """Bend a step so that each diode's current at Voc, not its I0, changes linearly."""
    diodes = (x.size - 3) // 2
    for k in range(diodes):
        shift = voc * (trial[3 + diodes + k] - x[3 + diodes + k])
        bent = (trial[2 + k] + x[2 + k] * shift) * math.exp(-shift)
        least, most = box[LOWER, 2 + k], box[UPPER, 2 + k]
        trial[2 + k] = most if bent > most else bent if bent > least else least


@kernel
def project(starts: Floats, box: Floats, points: Floats, state: Floats, linear: int) -> Floats:
    """Solve for the ``linear`` parameters of each start, in place. Returns their linearised costs."""
    costs = np.zeros(len(starts))
    for s in range(len(starts)):
        _step(starts[s], box, points, state, linear, np.float64(0.0))
        circuit = _elements(starts[s])
        for j in range(points.shape[1]):
            anchor = state[ANCHOR, j]
            imbalance = residual(circuit, points[VOLTAGE, j], anchor)
            error = anchor - points[CURRENT, j] + state[GAIN, j] * imbalance
            costs[s] += state[WEIGHT, j] * error * error
    return costs


@kernel
def descend(x: Floats, box: Floats, points: Floats, loss: int, softness: float, voc: float, most_steps: int) -> float:
    """Move x to the nearest minimum of the loss, and return the loss there."""
    cost, state = assess(x, points, loss, softness)
    trial, damping = np.zeros(x.size), np.float64(_FIRST_DAMPING)
    for _ in range(most_steps):
        for p in range(x.size):
            trial[p] = x[p]
        if _step(trial, box, points, state, x.size, damping) <= _CONVERGED * cost:
            break
        _follow_valley(x, trial, box, voc)
        _step(trial, box, points, state, x.size // 2 + 1, damping)
        trial_cost, trial_state = assess(trial, points, loss, softness)
        if trial_cost < cost:
            cost, state = trial_cost, trial_state
            for p in range(x.size):
                x[p] = trial[p]
            if damping > _LEAST_DAMPING:
                damping /= 5.0
        elif damping < _MOST_DAMPING:
            damping *= 10.0
        else:
            break
    return cost


def total_loss(x: Floats, points: Floats, loss: int) -> float:
    return assess(x, points, loss, 0.0)[0]


def state_at(x: Floats, points: Floats, loss: int) -> Floats:
    """The state with every point weighted alike."""
    return assess(x, points, min(loss, SQUARED_ERROR), 0.0)[1]
