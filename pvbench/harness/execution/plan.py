"""A trial before it runs: checked, and identified by its config, its data and its code."""

import inspect
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from typing import Any

from pvbench.adapters.function import Function
from pvbench.algorithms.base import Optimiser
from pvbench.algorithms.description import Description, describe
from pvbench.data.dataset import curves_of, data_hash
from pvbench.errors import InputError, UnsuitableOptimiser, positive_number, whole_number
from pvbench.fingerprints import digest, fingerprint
from pvbench.fitting.curve.reference import NO_REFERENCE_FIT, has_reference_fit
from pvbench.harness.execution import runner, scores
from pvbench.harness.execution.targets import best_value_of
from pvbench.problems.layout import NO_ERRORS
from pvbench.problems.problem import Problem, box_of, model_of, objective_of, own_functions
from pvbench.problems.search import NOT_A_ROOT_MEAN_SQUARE
from pvbench.results.trial import Setup, success_threshold
from pvbench.usercode.identity import NUMERICAL_LIBRARIES, hash_of_sources, identify
from pvbench.usercode.settings import as_stored

MOST_RUNS = 10_000
MOST_EVALUATIONS = 10**9


@dataclass(eq=False)
class Plan:
    """One trial to run.

    Attributes:
        config: the resolved Hydra config that it was made from, if any.
        name: the optimiser's name in tables, if not that of its class.
        place: the suite and the problem's label there, if it belongs to one.
        description: of the optimiser.
        task: what a worker is sent.
        setup: what identifies the trial.
    """

    problem: Problem
    optimiser: Optimiser
    runs: int = 30
    budget: int = 50_000
    seed: int = 0
    trace_parameters: bool = False
    config: dict[str, Any] | None = None
    name: str | None = None
    seed_per_problem: bool = False
    stop_gap: float | None = None
    place: str = ""
    description: Description = field(init=False, repr=False)
    task: runner.Task = field(init=False, repr=False)
    setup: Setup = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if inspect.isfunction(self.optimiser):
            self.optimiser = Function(self.optimiser)
        if isinstance(self.optimiser, type) or not callable(getattr(self.optimiser, "minimize", None)):
            raise InputError(f"{self.optimiser!r} is not an optimiser. Give an instance with minimize(search, rng).")
        for switch in ("trace_parameters", "seed_per_problem"):
            if not isinstance(getattr(self, switch), bool):
                raise InputError(f"{switch} must be true or false, not {getattr(self, switch)!r}.")
        self.stop_gap = None if self.stop_gap is None else positive_number("stop_gap", self.stop_gap)
        self.runs = whole_number("runs", self.runs, 1, MOST_RUNS)
        self.budget = whole_number("budget", self.budget, 1, MOST_EVALUATIONS)
        self.seed = whole_number("seed", self.seed, 0, 2**53)
        self.description = describe(self.optimiser, self.config["algorithm"] if self.config else None)
        self._require_track()
        self.task = runner.make_task(self.problem, self.optimiser, self.description, self.budget, self.seed)
        self.setup = self._setup()
        if self.seed_per_problem:
            self.task = self.task._replace(stream=(int(self.setup.problem_key, 16),))
        best_value = best_value_of(self.problem) if self.stop_gap else None
        if self.stop_gap and best_value is not None:
            self.task = self.task._replace(stop_value=success_threshold(best_value, self.stop_gap))

    def _require_track(self) -> None:
        name, problem = self.description.name, self.problem
        if self.description.track == "errors" and objective_of(problem).measured_row == NO_ERRORS:
            raise UnsuitableOptimiser(f"{name} cannot minimise {problem.objective}. {NOT_A_ROOT_MEAN_SQUARE}")
        if self.description.track == "model" and not has_reference_fit(problem):
            raise UnsuitableOptimiser(
                f"{name} cannot fit {problem.model} under {problem.objective}. {NO_REFERENCE_FIT}"
            )

    def _setup(self) -> Setup:
        problem, optimiser, box = self.problem, self.description, box_of(self.problem)
        curves, functions = curves_of(problem.dataset), own_functions(problem)
        origins = {"algorithm": optimiser.origin, "dataset": curves[0].origin}
        origins |= {group: function.origin for group, function in functions.items()}
        return Setup(
            dataset=problem.dataset.name,
            model=problem.model,
            objective=problem.objective,
            bounds=problem.bounds,
            algorithm=self.name or optimiser.name,
            settings=optimiser.settings,
            limits=as_stored(problem.limits),
            coordinates=problem.coordinates,
            start=as_stored({"guess": box.guess, "ranges": box.start_ranges} if box.guess or box.start_ranges else {}),
            budget=self.budget,
            seed=self.seed,
            trace_parameters=self.trace_parameters,
            data_hash=data_hash(problem.dataset),
            code_hash=self._code_hash(),
            unit=objective_of(problem).unit,
            approximation=optimiser.approximation,
            reconstructed=any(curve.reconstructed for curve in curves),
            problem_hash=digest(*(fingerprint(part.module) for part in (model_of(problem), objective_of(problem)))),
            own_code={group: function.snapshot.hash for group, function in functions.items()},
            seed_per_problem=self.seed_per_problem,
            stop_gap=self.stop_gap,
            state_hash=identify(optimiser.state).hash if optimiser.state else "",
            origins={group: origin for group, origin in origins.items() if origin},
            own_settings={group: function.recorded_settings for group, function in functions.items()},
        )

    def _code_hash(self) -> str:
        """Of the optimiser's class, of the files of all that it holds, and of what runs and scores it."""
        own = identify(type(self.optimiser)).hash, hash_of_sources(self.task.optimiser.sources)
        harness = fingerprint(runner.__name__), fingerprint(scores.__name__)
        return digest(*own, self.description.foreign_code, *harness, *_library_versions())


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in NUMERICAL_LIBRARIES]
