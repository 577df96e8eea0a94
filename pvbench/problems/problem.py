"""A problem: a model, a dataset, an objective and bounds, checked against one another."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.catalog import load_dataset
from pvbench.data.dataset import Dataset, curves_of, rating_of
from pvbench.errors import InputError, unknown
from pvbench.jit import kernel, pointer
from pvbench.physics.circuit import Circuit, circuit_of
from pvbench.problems import layout
from pvbench.problems.bounds import Bounds, resolve
from pvbench.problems.box import Box, Coordinates, Limits
from pvbench.problems.models import MODELS, without_diode_number
from pvbench.problems.objectives import OBJECTIVES, cost_kernel
from pvbench.problems.search import Search


class Problem:
    """What is minimised, and inside which limits. Names are those of ``pvbench list``.

    Attributes:
        dataset: the data.
        model, objective, bounds: their names, as tables show them.
    """

    def __init__(
        self,
        dataset: Dataset | str = "rtc_france",
        *,
        model: str = "single_diode",
        objective: str = "residual_rmse",
        bounds: Bounds | str = "auto",
    ) -> None:
        if model not in MODELS:
            raise unknown("model", model, MODELS)
        if objective not in OBJECTIVES:
            raise unknown("objective", objective, OBJECTIVES)
        self.dataset = load_dataset(dataset) if isinstance(dataset, str) else dataset
        self.model, self.objective = model, objective
        self._check_dataset()
        chosen = Bounds(bounds) if isinstance(bounds, str) else bounds
        self.bounds, self._box = resolve(chosen, self.dataset, MODELS[model])
        self._conditions = layout.pack_conditions(self.dataset)
        self._points = layout.pack_points(self.dataset)

    def __repr__(self) -> str:
        return f"Problem({self.dataset.name}, {self.model}, {self.objective}, {self.bounds})"

    @property
    def limits(self) -> dict[str, tuple[float, float]]:
        """The lower and upper limit of each parameter."""
        return dict(self._box.limits)

    @property
    def coordinates(self) -> Coordinates:
        return self._box.coordinates

    def cost(self, parameters: Mapping[str, float]) -> float:
        """The objective at these parameters, inside the limits or not; +∞ where it is undefined."""
        value = _call(self._objective_pointer(), self._vector(parameters), self._measurements())
        return math.inf if math.isnan(value) else value

    def circuits(self, parameters: Mapping[str, float]) -> list[Circuit]:
        """The model's circuit for each curve of the dataset."""
        vector, elements = self._vector(parameters), MODELS[self.model].elements
        return [circuit_of(elements(vector, at)) for at in self._conditions[: len(self._points)]]

    def _vector(self, parameters: Mapping[str, float]) -> Floats:
        if missing := [name for name in self._box.limits if name not in parameters]:
            raise InputError(f"{self.model} also needs {', '.join(missing)}.")
        return np.array([parameters[name] for name in self._box.limits], dtype=np.float64)

    def _objective_pointer(self) -> object:
        return pointer(cost_kernel(self.objective, self.model), layout.OBJECTIVE_SIGNATURE)

    def _measurements(self) -> layout.Measurements:
        model = pointer(MODELS[self.model].elements, layout.MODEL_SIGNATURE)
        return layout.Measurements(model, self._conditions, self._points)

    def _check_dataset(self) -> None:
        name, model, curves = self.dataset.name, MODELS[self.model], curves_of(self.dataset)
        for part in (model, OBJECTIVES[self.objective]):
            for need in part.requires:
                if lacking := need(self.dataset):
                    raise InputError(f"{part.name} does not suit {name}: it needs {lacking}.")
        for option, meaning in (("cells", "cells in series"), ("temperature", "cell temperature in °C")):
            if any(getattr(curve, option) is None for curve in curves):
                raise InputError(f"{name} does not state its {meaning}. Give dataset.{option}=...")
        points = sum(np.unique(curve.voltage).size for curve in curves)
        if points < len(model.parameters) and rating_of(self.dataset) is None:
            raise InputError(
                f"{model.name} does not suit {name}: it has {len(model.parameters)} parameters and the data "
                f"only {points} distinct voltages. Choose a simpler model, or measure more points."
            )


@kernel
def _call(cost: Any, parameters: Floats, data: layout.Measurements) -> float:
    return cost(parameters, data)


def box_of(problem: Problem) -> Box:
    return problem._box


def start_search(problem: Problem, budget: int) -> Search:
    """A fresh search of the problem, for one run."""
    return Search(problem._box, problem._objective_pointer(), problem._measurements(), budget)


def in_ascending_ideality(parameters: Mapping[str, float], limits: Limits) -> dict[str, float]:
    """The same model with its diodes renumbered, so that equal fits print alike.

    Where that would put a value outside its limits, the limits have numbered the diodes, and their order stays.
    """
    idealities = [
        name
        for name in parameters
        if without_diode_number(name) in ("ideality", "ideality_ref") and name != without_diode_number(name)
    ]
    order = [name[-1] for name in sorted(idealities, key=parameters.__getitem__)]
    renumbered = {
        name: parameters[
            name if name == without_diode_number(name) else f"{without_diode_number(name)}_{order[int(name[-1]) - 1]}"
        ]
        for name in parameters
    }
    is_inside = all(least <= renumbered[name] <= most for name, (least, most) in limits.items())
    return renumbered if is_inside else dict(parameters)
