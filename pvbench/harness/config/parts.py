"""From each group's config to its object. Hydra's ``instantiate`` builds them all from their ``_target_``."""

import inspect
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hydra.errors import InstantiationException
from hydra.utils import instantiate

from pvbench.adapters.function import Function
from pvbench.adapters.mealpy import Mealpy, is_mealpy_class
from pvbench.algorithms.base import Optimiser
from pvbench.data.catalog import load_dataset
from pvbench.data.dataset import Dataset
from pvbench.errors import InputError, OptimiserError, unknown
from pvbench.harness.config.layers import Config
from pvbench.harness.execution.executors import Executor
from pvbench.options import target_of_option
from pvbench.problems.bounds import Bounds
from pvbench.problems.choices import as_limit_rule, as_model, as_objective
from pvbench.problems.models.base import Model
from pvbench.problems.objectives.base import Objective
from pvbench.usercode.loading import load, running_code_from
from pvbench.usercode.modules import describe_error, is_bundled, own_sources

_FOR_HYDRA = ("_target_", "_args_", "_convert_", "_recursive_", "_partial_")
_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class _Target:
    """What ``instantiate`` has prepared, and the settings that are still to be passed.

    Attributes:
        folder: from where it imports. It is None for bundled code, which never imports a user's files.
    """

    prepared: partial[Any]
    plain_settings: Config
    folder: Path | None

    @property
    def function(self) -> Callable[..., Any]:
        return self.prepared.func

    @property
    def settings(self) -> Config:
        return self.prepared.keywords | self.plain_settings


def make_dataset(config: Config, folder: Path) -> Dataset:
    loader = _prepare("dataset", config, folder)
    with running_code_from(loader.folder):
        return load_dataset(loader.function, **loader.settings)


def make_model(config: Config, folder: Path, name: str | None) -> Model:
    """The name is that of the user's config file, if there is one."""
    return as_model(_part("model", config, folder), name)


def make_objective(config: Config, folder: Path, name: str | None) -> Objective:
    return as_objective(_part("objective", config, folder), name)


def make_bounds(config: Config, folder: Path, name: str | None, model: Model) -> Bounds:
    """A key is a setting of the rule if the rule takes it, and else the limits of a parameter."""
    given = {key: value for key, value in config.items() if value is not None}
    choices = {key: given.pop(key) for key in ("coordinates", "phi") if key in given and key not in model.parameters}
    takes = (*_FOR_HYDRA, "name", *inspect.signature(_load("bounds", config, folder)).parameters)
    settings = {key: given.pop(key) for key in takes if key in given and key not in model.parameters}
    return Bounds(as_limit_rule(_part("bounds", settings, folder), name), limits=given, **choices)


def make_executor(config: Config, folder: Path) -> Executor:
    settings = {"_target_": target_of_option("executor", "local")} | config
    executor = _create("executor", _prepare("executor", settings, folder))
    if not isinstance(executor, Executor):
        raise InputError(f"{settings['_target_']} cannot be used as an executor. Choose local, serial or dask.")
    return executor


def make_optimiser(config: Config, folder: Path) -> Optimiser:
    """
    Raises:
        InputError: if the class cannot be found, or does not take these settings.
        OptimiserError: if its constructor tries to end the program. That fails its own trial, and no other.
    """
    target = _prepare("algorithm", config, folder)
    if is_mealpy_class(target.function):
        with running_code_from(target.folder):
            return Mealpy(target.function, **target.settings)
    if inspect.isfunction(target.function):
        return Function(target.function, **target.settings)
    if not callable(getattr(target.function, "minimize", None)):
        raise InputError(
            f"{config['_target_']} cannot be used as an optimiser: it needs a method minimize(self, search, rng)."
        )
    return _create("algorithm", target)


def _part(group: str, config: Config, folder: Path) -> Any:
    """A class is created and a bundled function is called. A user's function is itself the part."""
    target = _prepare(group, config, folder)
    is_factory = is_bundled(target.function) and not inspect.signature(target.function).parameters
    if is_factory or inspect.isclass(target.function):
        return _create(group, target)
    return partial(target.function, **target.settings) if target.settings else target.function


def _prepare(group: str, config: Config, folder: Path) -> _Target:
    """The target, with its settings. Calling it is left to pvbench, which can say more of an error than Hydra."""
    function, own_folder = _load(group, config, folder), _folder_for(config, folder)
    if "name" in config and group != "algorithm" and not _name_is_a_setting(group, function):
        config = {key: value for key, value in config.items() if key != "name"}
    # Only what needs building goes through Hydra, which would interpolate ${...} in a user's text again.
    built = {key: value for key, value in config.items() if key in _FOR_HYDRA or any(_targets_in(value))}
    try:
        with running_code_from(own_folder):
            target = instantiate({"_convert_": "all", **built}, _partial_=True)
    except InstantiationException as error:
        raise InputError(f"Cannot build the {group}: {' '.join(str(error).splitlines())}") from None
    return _Target(target, {str(key): value for key, value in config.items() if key not in built}, own_folder)


def _name_is_a_setting(group: str, function: Callable[..., Any]) -> bool:
    """For bundled code, ``name`` has chosen the option."""
    if is_bundled(function):
        return False
    if not _takes(function, "name"):
        _log.warning("%s.name has no effect, because your %s has no setting of that name.", group, group)
    return _takes(function, "name")


def _load(group: str, config: Config, folder: Path) -> Callable[..., Any]:
    target = str(config.get("_target_", ""))
    module, _, name = target.rpartition(".")
    if not module or not all(part.isidentifier() for part in target.split(".")) or name == "py":
        form = (
            "module.Class or module.function, such as my_file.MyOptimiser"
            if group == "algorithm"
            else "module.function"
        )
        raise InputError(f"Name your {group} as {form}, not '{target}'. In a config file that is its _target_.")
    return load(target, _folder_for({"_target_": target}, folder))


def _create(group: str, target: _Target) -> Any:
    kind = target.function
    for setting in target.settings:
        if not _takes(kind, setting):
            owner = "executor setting" if group == "executor" else f"setting of {kind.__name__}:"
            raise unknown(owner, setting, inspect.signature(kind).parameters)
    try:
        with running_code_from(target.folder):
            return target.prepared(**target.plain_settings)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:
        name, cause = f"{kind.__module__}.{kind.__name__}", describe_error(error, own_sources(kind.__module__))
        if isinstance(error, Exception):
            raise InputError(f"Cannot create {name}: {cause}") from None
        raise OptimiserError(f"{name}: its constructor raised {cause}") from None


def _takes(function: Callable[..., Any], setting: str) -> bool:
    parameters = inspect.signature(function).parameters
    return setting in parameters or any(each.kind is each.VAR_KEYWORD for each in parameters.values())


def _folder_for(config: Config, folder: Path) -> Path | None:
    return None if all(target.startswith("pvbench.") for target in _targets_in(config)) else folder


def _targets_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        if "_target_" in value:
            yield str(value["_target_"])
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _targets_in(item)
