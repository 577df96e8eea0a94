"""From overrides to plans: Hydra composes each trial's config, and all are checked before any runs."""

import copy
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any

import yaml
from hydra import compose, initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from pvbench.data.catalog import load_dataset
from pvbench.data.dataset import Dataset
from pvbench.errors import InputError, OptimiserError, unknown
from pvbench.harness.config.overrides import TEXT_KEYS, expand
from pvbench.harness.config.parts import make_optimiser
from pvbench.harness.execution.executors import Executor
from pvbench.harness.execution.plan import Plan
from pvbench.options import GROUPS, check_option, option_files, user_folder
from pvbench.problems.bounds import Bounds
from pvbench.problems.problem import Problem

Config = dict[str, Any]

# In these groups the code knows more keys than the file lists, and checks them itself.
_OPEN_GROUPS = ("algorithm", "bounds", "dataset", "executor")
_LONGEST_STUDY_NAME = 250


@dataclass(frozen=True)
class Sweep:
    study: str
    executor: Executor
    plans: list[Plan]
    failures: list[str]  # why each trial that has no plan has already failed


class Composer:
    """Composes configs. Each combination of options is composed once, and each dataset is read once."""

    def __init__(self) -> None:
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        self._datasets: dict[str, Dataset] = {}
        self._problems: dict[str, Problem] = {}

    def sweep(self, overrides: Sequence[str], *, multirun: bool = False) -> Sweep:
        configs, plans, failures = list(self.configs(overrides, multirun=multirun)), [], []
        for config, name in configs:
            try:
                plans.append(self.plan(config, name))
            except OptimiserError as error:
                failures.append(str(error))
        first, _ = configs[0]
        settings = {key: value for key, value in first["executor"].items() if key != "name"}
        known = [field.name for field in fields(Executor)]
        for key in settings.keys() - known:
            raise unknown("executor setting", key, known)
        # Of trials that differ only in their number of runs, the longest holds the others.
        longest = {plan.setup.key: plan for plan in sorted(plans, key=lambda plan: plan.runs)}
        distinct = [longest[key] for key in dict.fromkeys(plan.setup.key for plan in plans)]
        return Sweep(_study_name(first["study"]), Executor(**settings), distinct, failures)

    def configs(self, overrides: Sequence[str], *, multirun: bool = False) -> Iterator[tuple[Config, str | None]]:
        """Each trial's resolved config, and the name of the algorithm's option if one was chosen."""
        for choices in expand(overrides, multirun=multirun):
            options = {group: str(choices.pop(group)) for group in GROUPS if group in choices}
            # `algorithm=module.Class` names a user's class, which needs no file of its own.
            algorithm = options.get("algorithm", "")
            is_class = "." in algorithm and algorithm not in option_files("algorithm")
            own_class = options.pop("algorithm") if is_class else None
            config = copy.deepcopy(self._compose(options))
            if own_class:
                config.algorithm = {"_target_": own_class}
            yield _resolve(config, choices), options.get("algorithm")

    def plan(self, config: Config, algorithm_name: str | None) -> Plan:
        counts = {key: config[key] for key in ("runs", "budget", "seed", "trace_parameters")}
        optimiser = make_optimiser(config["algorithm"])
        return Plan(self.problem(config), optimiser, **counts, config=config, name=algorithm_name)

    def problem(self, config: Config) -> Problem:
        key = json.dumps([config[group] for group in ("dataset", "model", "objective", "bounds")])
        if key not in self._problems:
            limits = {name: value for name, value in config["bounds"].items() if value is not None}
            choices = {name: limits.pop(name) for name in ("name", "coordinates", "phi") if name in limits}
            self._problems[key] = Problem(
                self._dataset(config["dataset"]),
                model=config["model"].get("name"),
                objective=config["objective"].get("name"),
                bounds=Bounds(**choices, limits=limits),
            )
        return self._problems[key]

    def _dataset(self, config: Config) -> Dataset:
        key = json.dumps(config)
        if key not in self._datasets:
            options = dict(config)
            self._datasets[key] = load_dataset(str(options.pop("name", "file")), **options)
        return self._datasets[key]

    def _compose(self, options: dict[str, str]) -> DictConfig:
        overrides = tuple(f"{group}='{option}'" for group, option in options.items())
        if overrides not in self._composed:
            for group, option in options.items():
                check_option(group, option)
            self._composed[overrides] = _compose_with_hydra(list(overrides))
        return self._composed[overrides]


def _study_name(value: object) -> str:
    name = str(value)
    if not name.strip() or not name.isprintable() or len(name) > _LONGEST_STUDY_NAME:
        raise InputError(f"study needs a name of 1 to {_LONGEST_STUDY_NAME} printable characters.")
    if name == "Default":
        raise InputError("MLflow keeps the name 'Default' for itself. Choose another study.")
    return name


def _compose_with_hydra(overrides: list[str]) -> DictConfig:
    if user_folder().is_dir():
        quoted = user_folder().as_posix().replace("'", r"\'")
        overrides.append(f"hydra.searchpath=['file://{quoted}']")
    # The caller may be a Hydra application itself, whose state is put aside meanwhile.
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize_config_module("pvbench.conf", version_base="1.3"):
            config = compose("config", overrides)
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        raise InputError(f"Cannot compose the config: {error}") from None
    finally:
        GlobalHydra.instance().hydra = callers
    for group in GROUPS:
        if not isinstance(config.get(group), DictConfig):
            raise InputError(f"The config file of the {group} must hold lines of the form KEY: VALUE.")
    OmegaConf.set_struct(config, False)
    return config


def _resolve(config: DictConfig, values: dict[str, Any]) -> Config:
    """The config with the values put in, as plain data."""
    known = [str(key) for key in config if key not in GROUPS]
    known += [f"{group}.{key}" for group in GROUPS for key in config[group] if key not in ("name", "_target_")]
    try:
        for key, value in values.items():
            if key not in known and key.partition(".")[0] not in _OPEN_GROUPS:
                raise unknown("key", key, [*GROUPS, *known])
            OmegaConf.update(config, key, "" if key in TEXT_KEYS else value, merge=False)
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"Cannot resolve the config: {str(error).splitlines()[0]}.") from None
    _require_plain(resolved)
    for key in values.keys() & TEXT_KEYS:  # Put in last, so that ${...} in a name is not interpolated.
        group, _, name = key.rpartition(".")
        (resolved[group] if group else resolved)[name] = values[key]
    return resolved


def _require_plain(value: Any, key: str = "") -> None:
    """YAML can also hold bytes and paths, which a trial cannot record."""
    if isinstance(value, dict):
        for name, item in value.items():
            _require_plain(name, key)
            _require_plain(item, f"{key}.{name}" if key else str(name))
    elif isinstance(value, list):
        for item in value:
            _require_plain(item, key)
    elif not isinstance(value, str | int | float | None):
        raise InputError(f"{key} holds a value of type {type(value).__name__}. Use numbers, text, lists and mappings.")
