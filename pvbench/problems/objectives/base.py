"""What an objective is."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from pvbench.arrays import Floats
from pvbench.errors import InputError
from pvbench.problems.layout import NO_ERRORS, Measurements
from pvbench.problems.models.base import CircuitModel, Model
from pvbench.problems.part import Part
from pvbench.problems.requirements import Requirement

Cost = Callable[[Floats, Measurements], float]


@dataclass(frozen=True, eq=False)
class Objective(Part):
    """Each kind of model has its own kernel, so that a sweep compiles only what it uses.

    Attributes:
        cost: for any circuit model.
        cost_of_equation: for a model that is an implicit equation, if the objective can score one.
        cost_of_diodes: a faster kernel for the plain diode models, if there is one.
        measured_row: if the cost is a root mean square, the row that is taken from ``FITTED`` to give its errors.
            It is ``FITTED`` itself if the kernel writes the errors there.
    """

    name: str
    unit: str
    cost: Cost
    requires: tuple[Requirement, ...]
    _: KW_ONLY
    cost_of_equation: Cost | None = None
    cost_of_diodes: Cost | None = None
    measured_row: int = NO_ERRORS

    @property
    def module(self) -> str:
        return self.cost.__module__

    def kernel_for(self, model: Model) -> Cost:
        if isinstance(model, CircuitModel):
            return self.cost_of_diodes if model.diodes and self.cost_of_diodes else self.cost
        if self.cost_of_equation is None:
            raise InputError(
                f"{self.name} scores only circuits of diodes and two resistors, and {model.name} is an equation. "
                "Choose an objective on a curve, such as current_rmse."
            )
        return self.cost_of_equation
