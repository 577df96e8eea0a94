"""The problems and the optimisers of a ranking, composed from overrides, and run through the ordinary harness."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvbench.errors import InputError, OptimiserError
from pvbench.harness.config.composer import Composer, TrialConfig
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import key_of
from pvbench.harness.config.suites import Suite
from pvbench.harness.execution.executors import Pool
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.runner import Failure
from pvbench.harness.execution.sweep import TrialStore, sweep
from pvbench.ranking.results import Runs
from pvbench.results.trial import Setup

QUICK_PROBLEMS, QUICK_RUNS = 12, 5


@dataclass(frozen=True)
class Benchmark:
    """A suite's problems, with the budget, seed and runs that every optimiser gets on them.

    Attributes:
        configs, plans: of each problem by its label, with the default algorithm standing in.
    """

    suite: Suite
    configs: dict[str, TrialConfig]
    plans: dict[str, Plan]

    @property
    def first(self) -> Plan:
        return next(iter(self.plans.values()))

    def device(self, label: str) -> str:
        return self.suite.problems[label].device or self.plans[label].problem.dataset.name


@dataclass(frozen=True)
class Entrant:
    """An optimiser with its settings, and its plan for each problem."""

    plans: dict[str, Plan]

    @property
    def setup(self) -> Setup:
        return next(iter(self.plans.values())).setup


def bundled_composer() -> Composer:
    return Composer(UserFolders(Path.cwd(), ()))


def compose_benchmark(composer: Composer, overrides: Sequence[str], *, quick: bool = False) -> Benchmark:
    """The overrides of ``algorithm`` are left out. ``quick`` keeps a few problems, and makes fewer runs."""
    shared = [override for override in overrides if key_of(override).partition(".")[0] != "algorithm"]
    trials = composer.configs([f"runs={QUICK_RUNS}"] * quick + shared)
    suite = trials[0].suite
    if suite is None or len(trials) != len(suite.problems):
        raise InputError("A ranking needs one suite, and no sweep. Run a command for each choice.")
    if quick and len(trials) > QUICK_PROBLEMS:
        # Staggered, because a suite's kinds of problem often come round in a cycle.
        stride = len(trials) // QUICK_PROBLEMS
        trials = [trials[k * len(trials) // QUICK_PROBLEMS + k % stride] for k in range(QUICK_PROBLEMS)]
    for key in ("budget", "seed", "runs", "study", "executor"):
        if any(trial.config[key] != trials[0].config[key] for trial in trials):
            raise InputError(
                f"A ranking needs the same {key} for all problems, but the suite {suite.name} has several."
            )
    configs = {trial.label: trial for trial in trials}
    return Benchmark(suite, configs, {label: composer.plan(trial) for label, trial in configs.items()})


def compose_entrants(
    composer: Composer, benchmark: Benchmark, overrides: Sequence[str], *, only_bundled: bool = False
) -> list[Entrant]:
    """One for each combination of the overrides of ``algorithm``. A rival must not come from a user's config."""
    entrants = []
    for own in (bundled_composer() if only_bundled else composer).configs(overrides, multirun=True):
        option = {group: name for group, name in own.options.items() if group == "algorithm"}
        plans = {}
        for label, trial in benchmark.configs.items():
            options = {group: name for group, name in trial.options.items() if group != "algorithm"} | option
            config = trial.config | {"algorithm": own.config["algorithm"]}
            try:
                plans[label] = composer.plan(trial._replace(config=config, options=options))
            except OptimiserError as error:
                raise InputError(f"{error}\nIt cannot be created, so it cannot be ranked.") from None
        entrants.append(Entrant(plans))
    return entrants


def run_entrants(
    entrants: Iterable[Entrant], pool: Pool, store: TrialStore | None, advance: Callable[[int], object], **options: Any
) -> list[dict[str, Runs | str]]:
    """For each entrant and problem: its runs, or why its trial failed."""
    outcomes = []
    for entrant in entrants:
        results = sweep(entrant.plans.values(), pool, store, advance=advance, **options)
        outcomes.append(
            {
                label: result.trial.message
                if isinstance(result.trial, Failure)
                else Runs.of(result.trial, result.plan.problem)
                for label, result in zip(entrant.plans, results, strict=True)
            }
        )
    return outcomes
