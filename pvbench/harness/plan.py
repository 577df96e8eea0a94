"""A trial before it runs: checked, and identified by its config, its data and its code."""

import inspect
import json
import sys
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np

from pvbench.algorithms.base import Optimiser, name_of
from pvbench.data.dataset import curves_of, data_hash
from pvbench.errors import InputError, whole_number
from pvbench.harness import runner, scores
from pvbench.harness.parcel import is_bundled
from pvbench.harness.trial import Setup
from pvbench.problems.objectives import OBJECTIVES
from pvbench.problems.problem import Problem, box_of
from pvbench.sources import digest, fingerprint

MOST_RUNS = 10_000
MOST_EVALUATIONS = 10**9
_NUMERICAL_LIBRARIES = ("numpy", "numba", "scipy", "cma")


@dataclass(frozen=True)
class Plan:
    """One trial to run.

    Attributes:
        config: the resolved Hydra config that it was made from, if any.
        name: the optimiser's name in tables, if not that of its class.
        task: what a worker is sent.
    """

    problem: Problem
    optimiser: Optimiser
    runs: int = 30
    budget: int = 50_000
    seed: int = 0
    trace_parameters: bool = False
    config: dict[str, Any] | None = None
    name: str | None = None
    task: runner.Task = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.optimiser, type) or not callable(getattr(self.optimiser, "minimize", None)):
            raise InputError(f"{self.optimiser!r} is no optimiser: give an instance with minimize(search, rng).")
        if not isinstance(self.trace_parameters, bool):
            raise InputError(f"trace_parameters must be true or false, not {self.trace_parameters!r}.")
        vars(self).update(
            runs=whole_number("runs", self.runs, 1, MOST_RUNS),
            budget=whole_number("budget", self.budget, 1, MOST_EVALUATIONS),
            seed=whole_number("seed", self.seed, 0, 2**53),
        )
        vars(self).update(task=runner.make_task(self.problem, self.optimiser, self.budget, self.seed))

    @cached_property
    def setup(self) -> Setup:
        problem, box = self.problem, box_of(self.problem)
        modules = (type(self.optimiser).__module__, runner.__name__, scores.__name__)
        code = [fingerprint(module) for module in modules if module in sys.modules]
        return Setup(
            dataset=problem.dataset.name,
            model=problem.model,
            objective=problem.objective,
            bounds=problem.bounds,
            algorithm=self.name or name_of(self.optimiser),
            settings=_plain(self._settings()),
            limits=_plain(problem.limits),
            coordinates=problem.coordinates,
            start=_plain({"guess": box.guess, "ranges": box.start_ranges} if box.guess else {}),
            budget=self.budget,
            seed=self.seed,
            trace_parameters=self.trace_parameters,
            data_hash=data_hash(problem.dataset),
            code_hash=digest(*code, type(self.optimiser).__qualname__, *_library_versions()),
            unit=OBJECTIVES[problem.objective].unit,
            approximation=bool(getattr(self.optimiser, "approximation", False)),
            reconstructed=any(curve.reconstructed for curve in curves_of(problem.dataset)),
        )

    def _settings(self) -> dict[str, Any]:
        """The constructor's arguments. Of a user's class: the simple ones that it keeps, and its config."""
        held = {
            name: getattr(self.optimiser, name)
            for name in inspect.signature(type(self.optimiser)).parameters
            if hasattr(self.optimiser, name)
        }
        if is_bundled(self.optimiser):
            return held
        simple = {name: value for name, value in held.items() if isinstance(value, int | float | str)}
        configured = self.config["algorithm"] if self.config else {}
        return {name: value for name, value in (simple | configured).items() if name != "_target_"}


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in _NUMERICAL_LIBRARIES]


def _plain(values: Any) -> Any:
    """As JSON would give it back, so that a stored setup equals a fresh one."""
    return json.loads(json.dumps(values, default=lambda value: np.asarray(value).tolist()))
