"""A good y for a region. Any y gives a valid bound, so an error here can only weaken the proof.

Each diode may be a mixture of the diodes on the region's grid. The residuals then range over a sum of
polytopes, and its point nearest to zero, found by non-negative least squares, is the best y.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import nnls

from pvbench.arrays import Floats
from pvbench.fitting.proof.bound import Bound, Cap, Region, Setting, amplitudes, conductances, junction_voltages

# How firmly each mixture's weights are held to a sum of 1, against residuals in units of the largest current.
_SUM_WEIGHT = 30.0
_LARGEST_VERTEX = 1e6


class Relaxation(NamedTuple):
    residuals: Floats
    mixtures: list[Floats]  # for each diode, the current that it draws from each θ of its grid


class Assessment(NamedTuple):
    """A region's bound on the norm of the errors, and what the branching needs to know to raise it.

    Attributes:
        relaxed: the least norm that a mixture reaches. The bound cannot exceed it by much.
        relax: gives that mixture for a part of the region.
        slope_loss: how much of the bound is lost because the slopes are not known exactly.
        learnt: whatever the region's parts should start from.
    """

    bound: Bound
    relaxed: float
    relax: Callable[[Region], Relaxation]
    slope_loss: float = 0.0
    learnt: Any = None


def relax(setting: Setting, region: Region, cap: Cap, gain: Any = 1.0, offset: Any = 0.0) -> Relaxation:
    """The mixture whose errors, offset + gain·r, have the least norm."""
    unit = np.abs(setting.current).max()
    u = np.unique(junction_voltages(setting, region.series), axis=0)
    polytopes = [
        np.outer(setting.photocurrent, -np.ones(setting.current.size)),
        np.concatenate([min(conductance, _LARGEST_VERTEX) * u for conductance in conductances(setting, cap)]),
    ]
    for saturation, theta in zip(setting.saturation_currents, region.thetas, strict=True):
        exponents = theta[:, None, None] * u  # θ, end of Rs, point
        scale = np.maximum(exponents.max(axis=2), 0)
        shapes = np.exp(exponents - scale[..., None]) - np.exp(-scale[..., None])
        ends = np.minimum(amplitudes(saturation, cap, theta[:, None], scale), _LARGEST_VERTEX * unit)
        polytopes.append((ends[..., None] * shapes).reshape(-1, setting.current.size))

    owner = np.repeat(np.arange(len(polytopes)), [len(vertices) for vertices in polytopes])
    vertices, constant = (np.concatenate(polytopes) * gain).T, offset + gain * setting.current
    matrix = np.vstack([vertices / unit, _SUM_WEIGHT * (owner == np.arange(len(polytopes))[:, None])])
    wanted = np.r_[-constant / unit, np.full(len(polytopes), _SUM_WEIGHT)]
    try:
        weights, _ = nnls(matrix, wanted, maxiter=max(1000, 3 * owner.size))
    except RuntimeError:  # It did not converge, and the region will be split instead.
        weights = np.zeros(owner.size)
    drawn = weights * np.abs(vertices).max(axis=0)
    mixtures = [
        drawn[owner == k].reshape(2, theta.size, -1).sum(axis=(0, 2)) for k, theta in enumerate(region.thetas, 2)
    ]
    return Relaxation(constant + vertices @ weights, mixtures)
