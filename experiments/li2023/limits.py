"""The paper's limits."""

from pvbench.data.dataset import Dataset, curves_of
from pvbench.problems.box import Box, Limits
from pvbench.problems.limits.base import LimitRule, at_terminals
from pvbench.problems.models.base import Model

# Table 2, for one cell.
_PER_CELL: Limits = {
    "photocurrent": (0, 6),
    "saturation_current": (0, 0.01),
    "ideality_1": (0.8, 1.2),
    "ideality_2": (1.8, 2.2),
    "resistance_series": (0, 5),
    "resistance_shunt": (0, 800),
}


class PrintedLimits(LimitRule):
    name = "li2023"

    def box(self, dataset: Dataset, model: Model) -> Box:
        return Box(at_terminals(_PER_CELL, curves_of(dataset)[0]))
