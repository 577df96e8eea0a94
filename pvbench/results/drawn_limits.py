"""The limits of the standard suite's version 2, which are drawn at random around an optimum.

They are frozen with it, so another rule needs another name.
"""

import math
import random
from dataclasses import dataclass
from typing import ClassVar

from pvbench.data.dataset import Dataset, curves_of, data_hash
from pvbench.data.landmarks import rough_key_points
from pvbench.errors import whole_number
from pvbench.fitting.curve.reference import best_fit
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.box import Box, Coordinates
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.limits.standard import Standard
from pvbench.problems.models.base import Model
from pvbench.problems.parameters import without_diode_number
from pvbench.problems.problem import Problem, in_ascending_ideality
from pvbench.results.optima import shipped_optima

# An optimum may have no Rs, or a diode without current. Its range still reaches to where it takes this share of Voc,
# or of Isc at open circuit.
_LEAST_SHARE = 0.01


@dataclass(frozen=True)
class _Drawn(LimitRule):
    """Inside ``bounds=standard``, and holding its best point. So that box's proof covers every draw.

    Attributes:
        draw: the seed of the box.
    """

    coordinates: ClassVar[Coordinates]
    draw: int = 0

    def box(self, dataset: Dataset, model: Model) -> Box:
        draw, proven = whole_number("draw", self.draw, 0, 2**53), Standard().box(dataset, model).limits
        best = _best_point(dataset, model)
        if best is None:
            return Box(proven, self.coordinates)
        # Python promises the same numbers from this generator in every version.
        rng, limits = random.Random(f"{draw} {self.name} {data_hash(dataset)} {model.name}"), {}
        for name, value in best.items():
            lowest, highest = proven[without_diode_number(name)]
            if self.coordinates == "raw":
                ends = _as_papers_set_it(name, max(value, _least_scale(name, best, dataset)), rng)
            else:
                ends = _part_of(name, lowest, value, highest, rng)
            # Four digits, so that the limits are the same on every processor.
            least, most = (float(f"{end:.4g}") for end in ends)
            limits[name] = (max(min(least, value), lowest), min(max(most, value), highest))
        return Box(limits, self.coordinates)


class DrawnRaw(_Drawn):
    """A box as papers set it, in the parameters' own units."""

    name, coordinates = "drawn_raw", "raw"


class DrawnWide(_Drawn):
    """A wide box, in ``log`` coordinates."""

    name, coordinates = "drawn_wide", "log"


def _best_point(dataset: Dataset, model: Model) -> dict[str, float] | None:
    """For other data than the suite's, that of the RMSE of the solved current."""
    if not model.diodes:
        return None
    if optimum := shipped_optima().get((data_hash(dataset), model.name)):
        return optimum.parameters
    problem = Problem(dataset, model=model, objective="current_rmse", bounds="standard")
    found = best_fit(problem)
    return found and in_ascending_ideality(problem, found)


def _as_papers_set_it(name: str, best: float, rng: random.Random) -> tuple[float, float]:
    share = rng.random()
    if name.startswith("ideality"):
        return best / 2**share, 2 * best / 2**share
    if name == "photocurrent":
        return 0.0, best * (1.1 + 0.9 * share)
    return 0.0, best * 1.25 * (15 / 1.25) ** share


def _least_scale(name: str, best: dict[str, float], dataset: Dataset) -> float:
    curve = curves_of(dataset)[0]
    assert curve.temperature is not None and curve.cells is not None  # A problem has checked both.
    points = rough_key_points(curve)
    if name == "resistance_series":
        return _LEAST_SHARE * points.voc / points.isc
    if name.startswith("saturation_current"):
        nNsVth = best[name.replace("saturation_current", "ideality")] * thermal_voltage(curve.temperature, curve.cells)
        return _LEAST_SHARE * points.isc * math.exp(-points.voc / nNsVth)
    return 0.0


def _part_of(name: str, lowest: float, best: float, highest: float, rng: random.Random) -> tuple[float, float]:
    """Each side keeps 10 to 100 % of its distance from the best value, as the search sees that distance."""
    below, above = (0.1 + 0.9 * rng.random() for _ in range(2))
    if name.startswith("saturation_current"):
        return best * (lowest / best) ** below, best * (highest / best) ** above
    return best + (lowest - best) * below, best + (highest - best) * above
