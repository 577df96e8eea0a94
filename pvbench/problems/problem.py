"""A problem: a model, a dataset, an objective and bounds, checked against one another."""

import math
from collections.abc import Mapping
from typing import NoReturn

import numpy as np

from pvbench.arithmetic.vectors import aligned_copy
from pvbench.arrays import Floats
from pvbench.data.catalog import load_dataset
from pvbench.data.dataset import Dataset, curves_of
from pvbench.errors import InputError
from pvbench.jit import address_of, kernel
from pvbench.physics.circuit import Circuit
from pvbench.problems import checks, layout
from pvbench.problems.bounds import Bounds, resolve
from pvbench.problems.box import Box, Coordinates, Limits, limits_of
from pvbench.problems.callbacks import Callback
from pvbench.problems.choices import Choice, as_model, as_objective
from pvbench.problems.models.base import CircuitModel, Model
from pvbench.problems.objectives.base import Objective
from pvbench.problems.parameters import without_diode_number
from pvbench.problems.search import Search
from pvbench.usercode.function import PlainFunction


class Problem:
    """What is minimised, and inside which limits.

    Args:
        dataset: a ``Curve``, ``CurveSet`` or ``Datasheet``, a name from ``pvbench list``, or a function that
            returns a dataset.
        model: a name, or a function of (voltage, current, thermal_voltage, and then the parameters) that returns
            the equation's imbalance in A.
        objective: a name, or a function of the (measured, fitted) currents in A that returns a cost.
        bounds: a ``Bounds``, a name, or a function that returns the limits for a dataset.

    Attributes:
        dataset: the data.
        model: the model's name, as tables show it.
        objective: the objective's name.
        bounds: the name of the limits.
    """

    def __init__(
        self,
        dataset: Dataset | Choice = "rtc_france",
        *,
        model: Choice | Model = "single_diode",
        objective: Choice | Objective = "residual_rmse",
        bounds: Bounds | Choice = "auto",
    ) -> None:
        self._model, self._objective = as_model(model), as_objective(objective)
        self._objective.kernel_for(self._model)  # Not every objective can score every model.
        self.model, self.objective = self._model.name, self._objective.name
        self.dataset = load_dataset(dataset) if isinstance(dataset, str) or callable(dataset) else dataset
        checks.check_dataset(self.dataset, self._model, self._objective)
        chosen = bounds if isinstance(bounds, Bounds) else Bounds(bounds)
        self.bounds, self._box = resolve(chosen, self.dataset, self._model)
        self._conditions = layout.pack_conditions(self.dataset)
        self._points = layout.pack_points(self.dataset)
        self._try_plain_functions()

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
        """The objective at these parameters, inside the limits or not.

        Args:
            parameters: a value for each of the model's parameters by its name, in SI units at the terminals.

        Returns:
            The cost in the objective's unit, which is A for an RMSE. It is +∞ where it is undefined.
        """
        if (value := self._cost(self._vector(parameters))) == layout.RAISED:
            raise_error_at(self, parameters)
        return math.inf if math.isnan(value) else value

    def circuits(self, parameters: Mapping[str, float]) -> list[Circuit]:
        """The model with these parameters, for each curve of the dataset.

        An equation gives an object with the same ``current``, ``voltage``, ``residual`` and ``key_points``.

        Args:
            parameters: a value for each of the model's parameters by its name, in SI units at the terminals.

        Returns:
            One circuit for each curve, in the dataset's order.
        """
        vector, pairs = self._vector(parameters), zip(self._conditions, curves_of(self.dataset), strict=False)
        return [self._model.device(vector, condition, curve) for condition, curve in pairs]  # type: ignore[misc]

    def _vector(self, parameters: Mapping[str, float]) -> Floats:
        if missing := [name for name in self._box.limits if name not in parameters]:
            raise InputError(f"{self.model} also needs {', '.join(missing)}.")
        return np.array([parameters[name] for name in self._box.limits], dtype=np.float64)

    def _cost(self, vector: Floats, *, in_python: bool = False) -> float:
        return _call(self._objective_address(), vector, self._measurements(in_python=in_python))

    def _objective_address(self) -> int:
        return address_of(self._objective.kernel_for(self._model), layout.OBJECTIVE_SIGNATURE)

    def _measurements(self, *, in_python: bool = False) -> layout.Measurements:
        """A copy for one search, since evaluations write to it."""
        conditions = self._conditions.copy()
        for field, part in (("equation", self._model), ("loss", self._objective)):
            if part.callback:
                conditions[field] = part.callback.address(in_python=in_python)
        model = address_of(self._model.elements, layout.MODEL_SIGNATURE) if isinstance(self._model, CircuitModel) else 0
        return layout.Measurements(model, conditions, aligned_copy(self._points))

    def _try_plain_functions(self) -> None:
        """In Python first, so that a mistake shows as the user's own error, and not as one of Numba's."""
        if not (self._model.callback or self._objective.callback):
            return
        middle, curve = next(checks.samples(self._box)), curves_of(self.dataset)[0]
        if self._cost(middle, in_python=True) == layout.RAISED:
            Callback.raise_error(lambda: None)
        if self._model.callback:
            at = self._conditions[0]
            checks.check_roots(self.model, lambda x: self._model.device(x, at, curve), self._box, curve.voltage)


@kernel
def _call(cost: int, parameters: Floats, data: layout.Measurements) -> float:
    return layout.call_objective(cost, parameters, data)


def box_of(problem: Problem) -> Box:
    return problem._box


def model_of(problem: Problem) -> Model:
    return problem._model


def objective_of(problem: Problem) -> Objective:
    return problem._objective


def own_functions(problem: Problem) -> dict[str, PlainFunction]:
    """The user's ``model`` and ``objective``, where the problem has them."""
    parts = {"model": problem._model, "objective": problem._objective}
    functions = {group: part.callback.function for group, part in parts.items() if part.callback}
    return {group: function for group, function in functions.items() if not function.bundled_module}


def variant_of(
    problem: Problem, *, dataset: Dataset | None = None, objective: str | None = None, limits: Limits | None = None
) -> Problem:
    """The problem with other data, another objective or some other limits. It keeps the rest, as plain limits."""
    if dataset is None and limits is None and objective == problem.objective:
        return problem
    bounds = Bounds(limits={**problem.limits, **_spread(limits or {}, problem)})
    return Problem(
        dataset or problem.dataset, model=problem._model, objective=objective or problem._objective, bounds=bounds
    )


def _spread(limits: Limits, problem: Problem) -> Limits:
    """With those for every diode given to each."""
    return {**limits, **{name: ends for name in problem.limits if (ends := limits_of(name, limits))}}


def start_search(problem: Problem, budget: int, stop_value: float = -math.inf) -> Search:
    """A fresh search of the problem, for one run. It ends early at a cost as low as ``stop_value``."""
    parts = problem._box, problem._objective_address(), problem._measurements(), budget
    return Search(*parts, problem=problem, measured_row=problem._objective.measured_row, stop_value=stop_value)


def raise_error_at(problem: Problem, parameters: Mapping[str, float]) -> NoReturn:
    """Raise what the user's model or objective raised at these parameters."""
    Callback.raise_error(lambda: problem._cost(problem._vector(parameters), in_python=True))


def in_ascending_ideality(problem: Problem, parameters: Mapping[str, float]) -> dict[str, float]:
    """The same circuit with its diodes renumbered, so that equal fits print alike.

    Where that would put a value outside its limits, the limits have numbered the diodes, and their order stays.
    """
    if not isinstance(problem._model, CircuitModel):  # An equation may treat its diodes differently.
        return dict(parameters)
    stems = {name: stem for name in parameters if (stem := without_diode_number(name)) != name}
    idealities = [name for name, stem in stems.items() if stem in ("ideality", "ideality_ref")]
    order = [name[-1] for name in sorted(idealities, key=parameters.__getitem__)]
    renumbered = {**parameters, **{name: parameters[f"{stems[name]}_{order[int(name[-1]) - 1]}"] for name in stems}}
    is_inside = all(least <= renumbered[name] <= most for name, (least, most) in problem.limits.items())
    return renumbered if is_inside else dict(parameters)
