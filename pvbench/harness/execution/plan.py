"""A trial before it runs: checked, and identified by its config, its data and its code."""

import sys
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

from pvbench.adapters.base import Adapter
from pvbench.algorithms.base import Optimiser, name_of
from pvbench.data.dataset import curves_of, data_hash
from pvbench.errors import InputError, whole_number
from pvbench.fingerprints import digest, fingerprint
from pvbench.harness.execution import runner, scores
from pvbench.harness.execution.settings import as_stored, settings_of
from pvbench.problems.problem import Problem, box_of, model_of, objective_of
from pvbench.results.trial import NOT_IN_CODE_HASH, Setup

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
            raise InputError(f"{self.optimiser!r} is not an optimiser. Give an instance with minimize(search, rng).")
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
        # An optimiser may inherit from a bundled one.
        inherited = [kind.__module__ for kind in type(self.optimiser).__mro__ if kind.__module__.startswith("pvbench.")]
        modules = dict.fromkeys((type(self.optimiser).__module__, *inherited, runner.__name__, scores.__name__))
        code = [fingerprint(module, NOT_IN_CODE_HASH) for module in modules if module in sys.modules]
        adapter = self.optimiser if isinstance(self.optimiser, Adapter) else None
        code += [adapter.foreign_code] if adapter else []
        parts = {"model": model_of(problem), "objective": objective_of(problem)}
        functions = {group: part.callback.function for group, part in parts.items() if part.callback}
        return Setup(
            dataset=problem.dataset.name,
            model=problem.model,
            objective=problem.objective,
            bounds=problem.bounds,
            algorithm=self.name or (adapter.label if adapter else name_of(self.optimiser)),
            settings=settings_of(self.optimiser, self.config["algorithm"] if self.config else None),
            limits=as_stored(problem.limits),
            coordinates=problem.coordinates,
            start=as_stored({"guess": box.guess, "ranges": box.start_ranges} if box.guess or box.start_ranges else {}),
            budget=self.budget,
            seed=self.seed,
            trace_parameters=self.trace_parameters,
            data_hash=data_hash(problem.dataset),
            code_hash=digest(*code, type(self.optimiser).__qualname__, *_library_versions()),
            unit=objective_of(problem).unit,
            approximation=bool(getattr(self.optimiser, "approximation", False)),
            reconstructed=any(curve.reconstructed for curve in curves_of(problem.dataset)),
            problem_hash=digest(*(fingerprint(part.module, NOT_IN_CODE_HASH) for part in parts.values())),
            own_code={group: each.code_hash for group, each in functions.items() if not each.bundled_module},
        )


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in _NUMERICAL_LIBRARIES]
