"""The lower bound on one region, for the residuals r: ‖r‖ ≥ y·r/‖y‖ for any vector y."""

import numpy as np

from pvbench.arrays import Floats
from pvbench.fitting.proof.bound import SLACK, Bound, Region, Setting, cap_of, least_product
from pvbench.fitting.proof.relaxation import Assessment, Relaxation, relax


def most_series(setting: Setting) -> float:
    """The Rs, in Ω, above which every point has ‖r‖ over the ceiling.

    The losses rise with u. So where a point of much higher current also has the higher u, the two residuals
    differ by at least the two currents, which is too much.
    """
    lowest = setting.current.argmin()
    more_current = setting.current - setting.current[lowest]
    far = more_current > 2 * setting.ceiling
    crossings = (setting.voltage[lowest] - setting.voltage[far]) / more_current[far]
    return float(np.min(crossings, initial=np.inf)) * (1 + SLACK)


def assess(setting: Setting, region: Region, goal: float, known: None) -> Assessment:
    def relax_on(part: Region) -> Relaxation:
        return relax(setting, part, cap_of(setting, part.series))

    y = relax_on(region).residuals
    return Assessment(
        lower_bound(setting, region, y if y.any() else np.ones_like(y)), float(np.linalg.norm(y)), relax_on
    )


def lower_bound(setting: Setting, region: Region, y: Floats) -> Bound:
    """No point of the region has ‖r‖ below both this bound and the setting's ceiling."""
    bound = least_product(setting, region, cap_of(setting, region.series), y / (np.linalg.norm(y) * (1 + SLACK)))
    return bound._replace(value=max(bound.value, 0.0))
