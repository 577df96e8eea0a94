"""A good y for a region. Any y gives a valid bound, so an error here can only weaken the proof.

Each diode may be a mixture of the diodes on the region's grid. The residuals then range over a sum of
polytopes, and its point nearest to zero, found by non-negative least squares, is the best y.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from pvbench.arrays import Floats
from pvbench.fitting.proof.bound import Region, Setting, amplitudes, cap_of, conductances, junction_voltages

# How firmly each mixture's weights are held to a sum of 1, against residuals in units of the largest current.
_SUM_WEIGHT = 30.0
_LARGEST_VERTEX = 1e6


class Relaxation(NamedTuple):
    residuals: Floats
    mixtures: list[Floats]  # for each diode, the current that it draws from each θ of its grid


def relax(setting: Setting, region: Region) -> Relaxation:
    unit = np.abs(setting.current).max()
    cap, u = cap_of(setting, region.series), np.unique(junction_voltages(setting, region.series), axis=0)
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
    vertices = np.concatenate(polytopes).T
    matrix = np.vstack([vertices / unit, _SUM_WEIGHT * (owner == np.arange(len(polytopes))[:, None])])
    wanted = np.r_[-setting.current / unit, np.full(len(polytopes), _SUM_WEIGHT)]
    try:
        weights, _ = nnls(matrix, wanted, maxiter=max(1000, 3 * owner.size))
    except RuntimeError:  # It did not converge, and the region will be split instead.
        weights = np.zeros(owner.size)
    drawn = weights * np.abs(vertices).max(axis=0)
    mixtures = [
        drawn[owner == k].reshape(2, theta.size, -1).sum(axis=(0, 2)) for k, theta in enumerate(region.thetas, 2)
    ]
    return Relaxation(setting.current + vertices @ weights, mixtures)
