"""The paper's limits."""

from pvbench.data.dataset import Dataset, curves_of
from pvbench.problems.box import Box, Limits
from pvbench.problems.limits.base import LimitRule, at_terminals
from pvbench.problems.models.base import Model

# Eq. 14, 16, 18 and 20, for one cell.
_PER_CELL: Limits = {
    "photocurrent": (1, 2),
    "saturation_current": (0, 1e-4),
    "ideality": (0.5, 2.5),
    "ideality_1": (0.5, 1.5),
    "ideality_2": (1.5, 3.5),
    "resistance_series": (0, 2),
    "resistance_shunt": (50, 1e4),
    "photocurrent_ref": (1, 2),
    "photocurrent_slope": (1e-3, 1.5e-3),
    "activation_energy": (0.5, 1.3),
    "saturation_prefactor": (0, 1e11),
    "saturation_prefactor_2": (0, 1e9),
    "ideality_ref": (0.5, 5),
    "ideality_ref_2": (2.5, 7),
    "ideality_exponent": (0.4, 1.5),
    "series_prefactor": (0, 1),
    "series_coefficient": (0, 0.1),
    "shunt_prefactor": (50, 1e4),
    "shunt_coefficient": (500, 1100),
}


class PrintedLimits(LimitRule):
    name = "barth2016"

    def box(self, dataset: Dataset, model: Model) -> Box:
        appendix = {"resistance_shunt": (0, 1e4)} if model.name == "two_resistances" else {}
        return Box(at_terminals({**_PER_CELL, **appendix}, curves_of(dataset)[0]))
