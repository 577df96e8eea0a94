"""The minimum of a small convex quadratic inside a box, by the primal active-set method."""

import numpy as np

from pvbench.arrays import Floats
from pvbench.jit import kernel

# Keeps the elimination defined where two columns coincide, as those of two equal diodes do.
_RIDGE = 1e-14


@kernel
def _newton_direction(hessian: Floats, slope: Floats, free: Floats) -> Floats:
    """Solve H·d = −slope in the free variables. H is positive semidefinite, so it needs no pivoting."""
    size = slope.size
    upper, direction = np.zeros((size, size)), np.zeros(size)
    for i in range(size):
        if not free[i]:
            continue
        direction[i] = -slope[i]
        for j in range(i, size):
            upper[i, j] = hessian[i, j]
        upper[i, i] *= 1.0 + _RIDGE
        for k in range(i):
            if upper[k, k] > 0.0:
                factor = upper[k, i] / upper[k, k]
                direction[i] -= factor * direction[k]
                for j in range(i, size):
                    upper[i, j] -= factor * upper[k, j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            direction[i] -= upper[i, j] * direction[j]
        direction[i] = direction[i] / upper[i, i] if upper[i, i] > 0.0 else 0.0
    return direction


@kernel
def minimise_in_box(hessian: Floats, gradient: Floats, x: Floats, lower: Floats, upper: Floats) -> None:
    """Move x, which is in the box, by the step s that minimises s·H·s/2 + gradient·s there.

    Only as many leading entries move as the gradient has.
    """
    size = gradient.size
    slope, free = np.zeros(size), np.zeros(size)
    for i in range(size):
        slope[i] = gradient[i]
        free[i] = (x[i] > lower[i] or slope[i] < 0.0) and (x[i] < upper[i] or slope[i] > 0.0)

    for _ in range(4 * size):
        direction = _newton_direction(hessian, slope, free)
        length, blocked, blocking_limit = 1.0, -1, 0.0
        for i in range(size):
            limit = upper[i] if direction[i] > 0.0 else lower[i]
            if direction[i] != 0.0 and (limit - x[i]) / direction[i] < length:
                length, blocked, blocking_limit = (limit - x[i]) / direction[i], i, limit
        for i in range(size):
            x[i] += length * direction[i]
            for j in range(size):
                slope[j] += hessian[j, i] * length * direction[i]
        if blocked >= 0:
            x[blocked], free[blocked] = blocking_limit, 0.0
            continue

        released, largest_decrease = -1, 0.0
        for i in range(size):
            pulled_in = x[i] < upper[i] if slope[i] < 0.0 else x[i] > lower[i]
            if not free[i] and pulled_in and slope[i] * slope[i] > largest_decrease * hessian[i, i]:
                released, largest_decrease = i, slope[i] * slope[i] / hessian[i, i]
        if released < 0:
            break
        free[released] = 1.0
