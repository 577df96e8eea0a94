"""From overrides to plans: each trial's config is composed and checked before any runs."""

import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from pvbench.errors import InputError, OptimiserError, UnsuitableOptimiser
from pvbench.harness.config import parts
from pvbench.harness.config.composition import JOBLIB_IN_USE, Experiment, compose_options, read_experiment, read_suite
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.layers import VALUES, Config, Layer, chosen_options, merge
from pvbench.harness.config.overrides import REMOVED, added_keys, expand, key_of
from pvbench.harness.config.suites import Suite
from pvbench.harness.execution.executors import Executor
from pvbench.harness.execution.plan import Plan
from pvbench.input_names import naming_inputs_as
from pvbench.options import EXPERIMENT, GROUPS, SUITE
from pvbench.problems.problem import Problem

Built = TypeVar("Built")

_LONGEST_STUDY_NAME = 250
_log = logging.getLogger("pvbench")


class TrialConfig(NamedTuple):
    """
    Attributes:
        config: resolved, as plain data.
        options: the option of each group that has a config file.
        stated: the groups and the dotted keys that the experiment or the command states.
        suite, label: the suite that the problem belongs to, if any, and its label there.
    """

    config: Config
    options: dict[str, str]
    stated: frozenset[str]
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
        named_trial: gives the overrides of an experiment such as ``PAPER/SWEEP/LABEL``, which has no file.
    """

    def __init__(
        self, folders: UserFolders | None = None, named_trial: Callable[[str], list[str]] | None = None
    ) -> None:
        self.folders, self._named_trial = folders or UserFolders.at(), named_trial
        self._built: dict[str, Any] = {}
        self._said: set[str] = set()

    def sweep(self, overrides: Sequence[str], *, multirun: bool = False) -> Sweep:
        trials, plans, failures = list(self.configs(overrides, multirun=multirun)), [], []
        study, executor = self.study_and_executor(trials)
        for trial in trials:
            try:
                plans.append(self.plan(trial))
            except OptimiserError as error:
                failures.append(str(error))
            except UnsuitableOptimiser as error:
                if not any("glob(" in override for override in overrides if key_of(override) == "algorithm"):
                    raise
                with self._logging_each_message_once():
                    _log.warning("%s It is left out.", error)
        # Of trials that differ only in their number of runs, the longest holds the others.
        longest = {plan.setup.key: plan for plan in sorted(plans, key=lambda plan: plan.runs)}
        distinct = [longest[key] for key in dict.fromkeys(plan.setup.key for plan in plans)]
        return Sweep(study, executor, distinct, failures)

    def study_and_executor(self, trials: Sequence[TrialConfig]) -> tuple[str, Executor]:
        first = trials[0].config
        for key in ("study", "executor"):
            if any(trial.config[key] != first[key] for trial in trials):
                raise InputError(f"One command has one {key}. Run a command for each.")
        return _study_name(first["study"]), parts.make_executor(first["executor"], self.folders.code)

    def configs(
        self, overrides: Sequence[str], *, multirun: bool = False, defaults: Sequence[str] = ()
    ) -> list[TrialConfig]:
        """Each trial's config.

        Args:
            defaults: overrides with which a command replaces pvbench's defaults. Every other layer wins over them.
        """
        with self._logging_each_message_once():
            for file in (folder / "config.yaml" for folder in self.folders.configs):
                if file.is_file():
                    _log.warning(
                        "%s is not read. To use it, move it to %s, begin it with '# @package _global_', and add "
                        "+experiment=NAME to the command.",
                        *(file, file.parent / EXPERIMENT / "NAME.yaml"),
                    )
            lowest, stacks = self._layer(defaults), self._stated_layers(_without_hydra_keys(overrides), multirun)
            return [trial for stated in stacks for trial in self._trials(lowest, stated)]

    def plan(self, trial: TrialConfig) -> Plan:
        config, options = trial.config, trial.options
        counts = {key: config[key] for key in VALUES if key != "study"}
        with self._logging_each_message_once():
            optimiser = self._once(parts.make_optimiser, config["algorithm"], self.folders.code)
        name = self._own_names(options).get("algorithm")
        place = f"{trial.suite.title}: {trial.label}" if trial.suite else ""
        return Plan(self.problem(trial), optimiser, **counts, config=config, name=name, place=place)

    def problem(self, trial: TrialConfig) -> Problem:
        config, folder, names = trial.config, self.folders.code, self._own_names(trial.options)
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

    def _stated_layers(self, overrides: list[str], multirun: bool) -> Iterator[list[Layer]]:
        """The experiment's and the command's, for each point of a sweep. An experiment may bring a sweep of its own."""
        experiments = [override for override in overrides if key_of(override) == EXPERIMENT]
        others = [override for override in overrides if key_of(override) != EXPERIMENT]
        for choice in expand(experiments, self.folders, multirun=multirun):
            name = choice.get(EXPERIMENT, REMOVED)
            experiment = Experiment() if name is REMOVED else self._once(self._experiment, str(name))
            typed = [*experiment.sweep, *others]
            for values in expand(typed, self.folders, multirun=multirun or experiment.multirun):
                yield [*experiment.layers, Layer.of_overrides(values, added_keys(typed))]

    def _experiment(self, name: str) -> Experiment:
        files = self.folders.options(EXPERIMENT)
        folder, slash, _ = name.partition("/")
        if slash and self._named_trial and not any(file.startswith(f"{folder}/") for file in files):
            return Experiment(tuple(next(self._stated_layers(self._named_trial(name), multirun=False))))
        return read_experiment(name, self.folders)

    def _trials(self, lowest: Layer, stated: list[Layer]) -> Iterator[TrialConfig]:
        """One trial, or one for each problem of the suite."""
        keys = frozenset(key for layer in stated for key in (*layer.options, *layer.values))
        suite = chosen_options([lowest, *stated]).get(SUITE)
        if suite is None:
            yield TrialConfig(*self._merge([lowest, *stated]), keys)
            return
        if not isinstance(suite, Suite):
            suite = self._once(read_suite, str(suite), self.folders)
        *experiment, command = stated
        if "dataset" in command.options:
            raise InputError(f"The suite {suite.name} chooses its own datasets. Leave out suite or dataset.")
        if any(layer.chooses("dataset") for layer in experiment):
            _log.warning("The experiment's dataset is not used, because the suite %s chooses its own.", suite.name)
            experiment = [layer.without("dataset") for layer in experiment]
        for label, member in suite.problems.items():
            of_suite = self._layer([*suite.overrides, *member.overrides])
            yield TrialConfig(*self._merge([lowest, of_suite, *experiment, command]), keys, suite, label)

    def _layer(self, overrides: Sequence[str]) -> Layer:
        (values,) = expand(overrides, self.folders, multirun=False)
        return Layer.of_overrides(values, added_keys(overrides))

    def _merge(self, layers: list[Layer]) -> tuple[Config, dict[str, str]]:
        choices = {group: option for group, option in chosen_options(layers).items() if group in GROUPS}
        return merge(*self._once(compose_options, choices, self.folders), layers)

    def _own_names(self, options: dict[str, str]) -> dict[str, str]:
        """A user's config file names its part in tables. Any other part is named after its code."""
        return {group: option for group, option in options.items() if self.folders.own_file(group, option)}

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
