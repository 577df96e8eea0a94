"""The problems and the optimisers of a ranking, composed from overrides, and run through the ordinary harness."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from pvbench.arrays import Floats
from pvbench.errors import InputError, OptimiserError, whole_number
from pvbench.harness.config.composer import Composer, TrialConfig
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import key_of
from pvbench.harness.config.suites import Suite
from pvbench.harness.execution.plan import MOST_RUNS, Plan
from pvbench.harness.execution.runner import Failure
from pvbench.harness.sweeper import Sweeper
from pvbench.problems.search import Track
from pvbench.ranking.ladder import LADDERS, Ladder
from pvbench.results.labels import RANKED_SETTINGS
from pvbench.results.trial import Setup, Trial

_DEFAULTS = ("suite=standard", "study=rank", "seed_per_problem=true")
_STAND_IN = "random_search"
QUICK_PROBLEMS, QUICK_RUNS = 12, 5


@dataclass(frozen=True)
class Benchmark:
    """A suite's problems, with the budget, seed and runs that every optimiser gets on them.

    Attributes:
        configs, plans: of each problem by its label, with random search standing in for the optimiser.
        is_quick: whether it is reduced.
    """

    suite: Suite
    configs: dict[str, TrialConfig]
    plans: dict[str, Plan]
    is_quick: bool

    @property
    def ladder(self) -> Ladder:
        return LADDERS[self.suite.scoring]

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
    def first(self) -> Plan:
        return next(iter(self.plans.values()))

    @property
    def setup(self) -> Setup:
        return self.first.setup


class Runs(NamedTuple):
    """One trial, without what a ranking does not need, so that thousands fit in memory."""

    rows: list[dict[str, float]]
    traces: list[Floats]  # of each run: rows of evaluations and value
    track: Track
    warnings: dict[str, str]

    @classmethod
    def of(cls, trial: Trial) -> Self:
        rows = trial.runs[["value", "evaluations", "seconds", *trial.setup.limits]].astype(float).to_dict("records")
        starts = np.flatnonzero(np.diff(trial.traces["seed"])) + 1
        return cls(
            rows, np.split(trial.traces[["evaluations", "value"]].to_numpy(), starts), trial.track, dict(trial.warnings)
        )


def bundled_composer() -> Composer:
    return Composer(UserFolders(Path.cwd(), ()))


def compose_benchmark(composer: Composer, overrides: Sequence[str], *, quick: bool = False) -> Benchmark:
    """What is said of ``algorithm`` is left out. ``quick`` keeps a few problems, and makes fewer runs."""
    shared = [override for override in overrides if not _is_of_algorithm(key_of(override))]
    composed = composer.configs([*shared, f"algorithm={_STAND_IN}"], defaults=_DEFAULTS)
    stand_in = _bundled_optimiser(_STAND_IN)  # without the settings that an experiment has for its optimiser
    trials = _distinct([_with_optimiser(trial, stand_in) for trial in composed])
    suite = trials[0].suite
    if suite is None or len(trials) != len(suite.problems):
        raise InputError("A ranking needs one suite, and no sweep. Run a command for each choice.")
    if quick and len(trials) > QUICK_PROBLEMS:
        trials = _balanced_sample(trials)
    if quick and "runs" not in map(key_of, overrides):
        runs = min(whole_number("runs", trials[0].config["runs"], 1, MOST_RUNS), QUICK_RUNS)
        trials = [trial._replace(config=trial.config | {"runs": runs}) for trial in trials]
    for key in ("budget", "seed", "runs", "study", "executor", "seed_per_problem", "stop_gap"):
        if any(trial.config[key] != trials[0].config[key] for trial in trials):
            raise InputError(
                f"A ranking needs the same {key} for all problems, but the suite {suite.name} has several."
            )
    configs = {trial.label: trial for trial in trials}
    return Benchmark(suite, configs, {label: composer.plan(trial) for label, trial in configs.items()}, quick)


def compose_newcomers(composer: Composer, benchmark: Benchmark, overrides: Sequence[str]) -> list[Entrant]:
    """One for each optimiser that the overrides, or their experiment, choose. There may be none."""
    first = next(iter(benchmark.configs.values()))
    trials = composer.configs([*overrides, "~suite"], multirun=True, defaults=[f"budget={benchmark.first.budget}"])
    chosen = [trial for trial in trials if any(map(_is_of_algorithm, trial.stated))]
    settings = [override for override in overrides if key_of(override).startswith("algorithm.")]
    if settings and not trials[0].stated & {"algorithm", "algorithm._target_"}:
        raise InputError(f"Name the optimiser that '{settings[0]}' is for, as in: pvbench rank de {settings[0]}")
    optimisers = _distinct([_with_optimiser(first, trial)._replace(stated=trial.stated) for trial in chosen])
    return [_entrant(composer, benchmark, optimiser) for optimiser in optimisers]


def compose_rival(composer: Composer, benchmark: Benchmark, name: str) -> Entrant:
    return _entrant(composer, benchmark, _bundled_optimiser(name))


def run_entrants(entrants: Sequence[Entrant], sweeper: Sweeper) -> list[dict[str, Runs | str]]:
    """For each entrant and problem: its runs, or why its trial failed."""
    if not entrants:
        return []
    with sweeper.results([plan for entrant in entrants for plan in entrant.plans.values()]) as results:
        outcomes = iter(
            [result.trial.message if isinstance(result.trial, Failure) else Runs.of(result.trial) for result in results]
        )
    return [{label: next(outcomes) for label in entrant.plans} for entrant in entrants]


def _balanced_sample(trials: list[TrialConfig]) -> list[TrialConfig]:
    """Equally many of each kind of problem, and at least one of each. The first problem is always among them."""
    kinds = defaultdict(list)
    for trial in trials:
        options = [trial.config[group]["_target_"] for group in ("model", "objective", "bounds")]
        kinds[*options, trial.config["dataset"].get("name") == "synthetic"].append(trial.label)
    each = max(QUICK_PROBLEMS // len(kinds), 1)
    # Staggered, so that they come from different parts of the suite.
    chosen = {own[(place + k) % len(own)] for place, own in enumerate(kinds.values()) for k in range(each)}
    return [trial for trial in trials if trial.label in chosen]


def _entrant(composer: Composer, benchmark: Benchmark, optimiser: TrialConfig) -> Entrant:
    config = optimiser.config["algorithm"]
    ranked = RANKED_SETTINGS.get(config["_target_"], {})
    config = config | {name: value for name, value in ranked.items() if f"algorithm.{name}" not in optimiser.stated}
    optimiser = optimiser._replace(config=optimiser.config | {"algorithm": config})
    try:
        return Entrant(
            {label: composer.plan(_with_optimiser(trial, optimiser)) for label, trial in benchmark.configs.items()}
        )
    except OptimiserError as error:
        raise InputError(f"{error}\nIt cannot be created, so it cannot be ranked.") from None


def _bundled_optimiser(name: str) -> TrialConfig:
    """No config of the user's can take its place."""
    (trial,) = bundled_composer().configs([f"algorithm={name}"])
    return trial._replace(options={})  # So it does not take the name of such a config either.


def _with_optimiser(trial: TrialConfig, optimiser: TrialConfig) -> TrialConfig:
    options = {group: name for group, name in trial.options.items() if group != "algorithm"}
    options |= {group: name for group, name in optimiser.options.items() if group == "algorithm"}
    return trial._replace(config=trial.config | {"algorithm": optimiser.config["algorithm"]}, options=options)


def _distinct(trials: list[TrialConfig]) -> list[TrialConfig]:
    return list({repr((trial.label, trial.config, trial.options)): trial for trial in trials}.values())


def _is_of_algorithm(key: str) -> bool:
    return key.partition(".")[0] == "algorithm"
