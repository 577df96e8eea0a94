"""A trial before it runs: checked, and identified by its config, its data and its code."""

import json
from dataclasses import asdict, dataclass, is_dataclass
from functools import cache, cached_property
from importlib.metadata import version
from typing import Any

import numpy as np

from pvbench.algorithms.base import Algorithm, Optimiser, name_of
from pvbench.data.dataset import curves_of, data_hash
from pvbench.errors import InputError, whole_number
from pvbench.harness import runner, scores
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
    """

    problem: Problem
    optimiser: Optimiser
    runs: int = 30
    budget: int = 50_000
    seed: int = 0
    trace_parameters: bool = False
    config: dict[str, Any] | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.optimiser, type) or not callable(getattr(self.optimiser, "minimize", None)):
            raise InputError(
                f"{self.optimiser!r} is no optimiser: give an instance with minimize(search, rng)."
            )
        if not isinstance(self.trace_parameters, bool):
            raise InputError(f"trace_parameters must be true or false, not {self.trace_parameters!r}.")
        vars(self).update(
            runs=whole_number("runs", self.runs, 1, MOST_RUNS),
            budget=whole_number("budget", self.budget, 1, MOST_EVALUATIONS),
            seed=whole_number("seed", self.seed, 0, 2**53),
        )

    @property
    def compiled(self) -> bool:
        return isinstance(self.optimiser, Algorithm) and self.optimiser.compiled

    @cached_property
    def setup(self) -> Setup:
        problem, box = self.problem, box_of(self.problem)
        code = (
            fingerprint(type(self.optimiser).__module__),
            fingerprint(runner.__name__),
            fingerprint(scores.__name__),
        )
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
        optimiser: Any = self.optimiser
        if isinstance(optimiser, Algorithm):
            return asdict(optimiser)
        held = asdict(optimiser) if is_dataclass(optimiser) else getattr(optimiser, "__dict__", {})  # type: ignore[arg-type]
        simple = {name: value for name, value in held.items() if isinstance(value, int | float | str)}
        configured = self.config["algorithm"] if self.config else {}
        return {name: value for name, value in (simple | configured).items() if not name.startswith("_")}


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in _NUMERICAL_LIBRARIES]


def _plain(values: Any) -> Any:
    """As JSON would give it back, so that a stored setup equals a fresh one."""
    return json.loads(json.dumps(values, default=lambda value: np.asarray(value).tolist()))
