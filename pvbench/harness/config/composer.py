"""From overrides to plans: each trial's config is composed and checked before any runs."""

import copy
import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pvbench.errors import InputError, OptimiserError
from pvbench.harness.config import parts
from pvbench.harness.config.composition import JOBLIB_IN_USE, Composition, compose_options
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import REMOVED, added_keys, expand, key_of
from pvbench.harness.config.suites import Suite
from pvbench.harness.config.values import Config, resolve
from pvbench.harness.execution.executors import Executor
from pvbench.harness.execution.plan import Plan
from pvbench.input_names import naming_inputs_as
from pvbench.options import EXPERIMENT, GROUPS, SUITE, bundled_targets
from pvbench.problems.problem import Problem

Built = TypeVar("Built")

_LONGEST_STUDY_NAME = 250
_log = logging.getLogger("pvbench")


class TrialConfig(NamedTuple):
    """
    Attributes:
        config: resolved, as plain data.
        options: the option of each group that has a config file.
        suite, label: the suite that the problem belongs to, if any, and its label there.
    """

    config: Config
    options: dict[str, str]
    suite: Suite | None = None
    label: str = ""


@dataclass(frozen=True)
class Sweep:
    study: str
    executor: Executor
    plans: list[Plan]
    failures: list[str]  # why each trial that has no plan has already failed


class Composer:
    """Composes configs. Each combination of options is composed once, and each part of a problem is built once.

    Args:
        folders: where the user's configs and modules are; by default in the working directory.
    """

    def __init__(self, folders: UserFolders | None = None) -> None:
        self._folders = folders or UserFolders.at()
        self._built: dict[str, Any] = {}
        self._said: set[str] = set()
        self._bundled_nodes: dict[tuple[str, str | None], tuple[str, Any]] = {}

    def sweep(self, overrides: Sequence[str], *, multirun: bool = False) -> Sweep:
        trials, plans, failures = list(self.configs(overrides, multirun=multirun)), [], []
        study, executor = self.study_and_executor(trials)
        for trial in trials:
            try:
                plans.append(self.plan(trial))
            except OptimiserError as error:
                failures.append(str(error))
        # Of trials that differ only in their number of runs, the longest holds the others.
        longest = {plan.setup.key: plan for plan in sorted(plans, key=lambda plan: plan.runs)}
        distinct = [longest[key] for key in dict.fromkeys(plan.setup.key for plan in plans)]
        return Sweep(study, executor, distinct, failures)

    def study_and_executor(self, trials: Sequence[TrialConfig]) -> tuple[str, Executor]:
        first = trials[0].config
        for key in ("study", "executor"):
            if any(trial.config[key] != first[key] for trial in trials):
                raise InputError(f"One command has one {key}. Run a command for each.")
        return _study_name(first["study"]), parts.make_executor(first["executor"], self._folders.code)

    def configs(self, overrides: Sequence[str], *, multirun: bool = False) -> list[TrialConfig]:
        """Each trial's config."""
        with self._logging_each_message_once():
            for file in (folder / "config.yaml" for folder in self._folders.configs):
                if file.is_file():
                    _log.warning(
                        "%s is not read. To use it, move it to %s, begin it with '# @package _global_', and add "
                        "+experiment=NAME to the command.",
                        *(file, file.parent / EXPERIMENT / "NAME.yaml"),
                    )
            return list(self._expand(_without_hydra_keys(overrides), multirun))

    def plan(self, trial: TrialConfig) -> Plan:
        config, options = trial.config, trial.options
        counts = {key: config[key] for key in ("runs", "budget", "seed", "trace_parameters")}
        with self._logging_each_message_once():
            optimiser = self._once(parts.make_optimiser, config["algorithm"], self._folders.code)
        name = self._own_names(options).get("algorithm")
        return Plan(self.problem(trial), optimiser, **counts, config=config, name=name)

    def problem(self, trial: TrialConfig) -> Problem:
        config, folder, names = trial.config, self._folders.code, self._own_names(trial.options)
        inputs = {group: (config[group], folder, names.get(group)) for group in ("model", "objective", "bounds")}

        def build() -> Problem:
            model = self._once(parts.make_model, *inputs["model"])
            objective = self._once(parts.make_objective, *inputs["objective"])
            dataset = self._once(parts.make_dataset, config["dataset"], folder)
            return Problem(
                dataset, model=model, objective=objective, bounds=parts.make_bounds(*inputs["bounds"], model)
            )

        with self._logging_each_message_once():
            return self._once(build, key=(config["dataset"], inputs))

    def _expand(self, overrides: list[str], multirun: bool) -> Iterator[TrialConfig]:
        """An experiment may bring a sweep of its own, which the command's overrides then change."""
        others = [override for override in overrides if key_of(override) != EXPERIMENT]
        experiments = [override for override in overrides if key_of(override) == EXPERIMENT]
        for experiment in expand(experiments, self._folders, multirun=multirun):
            experiment = {key: name for key, name in experiment.items() if name is not REMOVED}
            own = self._compose(experiment) if experiment else None
            combined, sweeps = [*(own.sweep if own else ()), *others], multirun or bool(own and own.multirun)
            for values in expand(combined, self._folders, multirun=sweeps):
                suite = self._suite(values.pop(SUITE), experiment) if SUITE in values else own and own.suite
                if not suite:
                    yield self._trial(experiment, values, combined)
                    continue
                if "dataset" in values:
                    raise InputError(f"The suite {suite.name} chooses its own datasets. Leave out suite or dataset.")
                for label, member in suite.problems.items():
                    of_suite = [*self._not_set_by(own, suite.overrides), *member.overrides]
                    (defaults,) = expand(of_suite, self._folders, multirun=False)
                    trial = self._trial(experiment, defaults | values, [*of_suite, *combined])
                    yield trial._replace(suite=suite, label=label)

    def _trial(self, experiment: dict[str, Any], values: dict[str, Any], overrides: list[str]) -> TrialConfig:
        chosen = {group: values.pop(group) for group in GROUPS if values.get(group, REMOVED) is not REMOVED}
        composition = self._compose(experiment | chosen)
        return TrialConfig(resolve(composition.config, values, added_keys(overrides)), composition.options)

    def _suite(self, choice: Any, experiment: dict[str, Any]) -> Suite | None:
        if choice is REMOVED or choice is None:
            return None
        if str(choice) not in self._folders.options(SUITE) and (folder := Path(str(choice)).expanduser()).is_dir():
            return self._once(Suite.from_folder, folder)
        return self._compose(experiment | {SUITE: choice}).suite

    def _not_set_by(self, experiment: Composition | None, overrides: list[str]) -> list[str]:
        """An experiment's own budget, for example, wins over its suite's."""
        if experiment is None:
            return overrides
        own, usual = experiment.config, self._compose({}).config
        return [each for each in overrides if own.get(key := key_of(each).partition(".")[0]) == usual.get(key)]

    def _compose(self, choices: dict[str, Any]) -> Composition:
        named = {group: str(option) for group, option in choices.items()}
        return self._once(self._compose_or_assemble, named)

    def _compose_or_assemble(self, choices: dict[str, str]) -> Composition:
        """Hydra takes a tenth of a second. Bundled options do not affect one another, so each needs it only once."""
        is_plain = all(group in GROUPS and option in bundled_targets(group) for group, option in choices.items())
        if not is_plain or self._own_names(choices):
            return compose_options(choices, self._folders)
        keys = [(group, choices.get(group)) for group in GROUPS]
        if not all(key in self._bundled_nodes for key in keys):
            self._plain = compose_options(choices, self._folders)
            self._bundled_nodes |= {key: (self._plain.options[key[0]], self._plain.config[key[0]]) for key in keys}
            return self._plain
        config, options = copy.deepcopy(self._plain.config), {}
        for key in keys:
            options[key[0]], config[key[0]] = self._bundled_nodes[key]
        return self._plain._replace(config=config, options=options)

    def _own_names(self, options: dict[str, str]) -> dict[str, str]:
        """A user's config file names its part in tables. Any other part is named after its code."""
        return {
            group: option
            for group, option in options.items()
            if any((folder / group / f"{option}.yaml").is_file() for folder in self._folders.configs)
        }

    def _once(self, build: Callable[..., Built], *arguments: Any, key: Any = None) -> Built:
        text = json.dumps([build.__name__, arguments, key], default=str)
        if text not in self._built:
            self._built[text] = build(*arguments)
        return self._built[text]

    @contextmanager
    def _logging_each_message_once(self) -> Iterator[None]:
        """Meanwhile messages name overrides, and each is logged once, however many trials give cause for it."""

        def is_new(record: logging.LogRecord) -> bool:
            known = record.getMessage() in self._said
            self._said.add(record.getMessage())
            return not known

        _log.addFilter(is_new)
        try:
            with naming_inputs_as("overrides"):
                yield
        finally:
            _log.removeFilter(is_new)


def _without_hydra_keys(overrides: Sequence[str]) -> list[str]:
    """Hydra's own keys configure its launcher and its output folders, and pvbench uses neither."""
    for override in overrides:
        if override.lstrip("+") == "hydra/launcher=joblib":
            _log.info(JOBLIB_IN_USE)
        elif key_of(override).startswith(("hydra/", "hydra.")):
            raise InputError(
                f"'{override}' would have no effect: Hydra composes the configs, and pvbench runs them with joblib. "
                "Use executor.workers=N to choose the cores, or executor=dask for a cluster."
            )
    return [override for override in overrides if key_of(override) != "hydra/launcher"]


def _study_name(value: object) -> str:
    name = str(value)
    if not name.strip() or not name.isprintable() or len(name) > _LONGEST_STUDY_NAME:
        raise InputError(f"study needs a name of 1 to {_LONGEST_STUDY_NAME} printable characters.")
    if name == "Default":
        raise InputError("MLflow keeps the name 'Default' for itself. Choose another study.")
    return name
