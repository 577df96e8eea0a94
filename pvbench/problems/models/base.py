"""What a model is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset
from pvbench.physics.circuit import KeyPoints, circuit_of
from pvbench.physics.diode import Elements
from pvbench.problems import requirements
from pvbench.problems.box import Limits
from pvbench.problems.layout import Condition
from pvbench.problems.part import Part


class Device(Protocol):
    """A model with values for its parameters, at one condition. Currents are in A and voltages in V."""

    def current(self, voltage: ArrayLike) -> Floats: ...

    def voltage(self, current: ArrayLike) -> Floats: ...

    def residual(self, voltage: ArrayLike, current: ArrayLike) -> Floats: ...

    def key_points(self) -> KeyPoints: ...


class Model(Part):
    """
    Attributes:
        parameters: their names, in the order of the vector that is searched.
        diodes: how many, if the model is just those and two resistors. The fitter and the proof cover no other.
    """

    parameters: tuple[str, ...]
    diodes: int | None = None

    def device(self, vector: Floats, condition: Any, curve: Curve) -> Device:
        """The model at the condition of this curve."""
        raise NotImplementedError

    def usual_limits(self, dataset: Dataset) -> Limits:
        """For those of its parameters that the rules for limits do not know."""
        return {}


@dataclass(frozen=True, eq=False)
class CircuitModel(Model):
    """Diodes and two resistors, whose values a kernel computes from the parameters and a curve's condition."""

    name: str
    parameters: tuple[str, ...]
    elements: Callable[[Floats, Condition], Elements]
    requires: tuple[requirements.Requirement, ...] = (requirements.one_condition,)
    diodes: int | None = None

    @property
    def module(self) -> str:
        return self.elements.__module__

    def device(self, vector: Floats, condition: Any, curve: Curve) -> Device:
        return circuit_of(self.elements(vector, condition))
