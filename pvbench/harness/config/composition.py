"""Hydra's part: from a choice of options to one config."""

import logging
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pvbench.errors import InputError, unknown
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.suites import Suite
from pvbench.options import EXPERIMENT, GROUPS, SUITE, bundled_folders, option_files

JOBLIB_IN_USE = "joblib is already in use: it spreads the runs over all cores, so hydra/launcher=joblib is not needed."
_PRIMARY = "pvbench_config"
_log = logging.getLogger("pvbench")


class Composition(NamedTuple):
    """
    Attributes:
        options: the option of each group that has a config file.
        sweep: the overrides in an experiment's ``hydra.sweeper.params``.
        multirun: whether the experiment sets ``hydra.mode`` to ``MULTIRUN``.
    """

    config: DictConfig
    options: dict[str, str]
    sweep: list[str]
    multirun: bool
    suite: Suite | None


def compose_options(choices: Mapping[str, str], folders: UserFolders) -> Composition:
    """The config for these options. ``module.name`` chooses a user's function or class, which needs no file."""
    own = {
        group: option
        for group, option in choices.items()
        if "." in option and group not in (EXPERIMENT, SUITE, "executor") and option not in folders.options(group)
    }
    with_files = {group: option for group, option in choices.items() if group not in own}
    hides_bundled = [_check_option(group, option, folders) for group, option in with_files.items()]
    paths = (*folders.configs, *bundled_folders()) if any(hides_bundled) else (*bundled_folders(), *folders.configs)
    config, options = _compose(with_files, emptied=list(own), paths=paths)
    if EXPERIMENT in choices:
        # Hydra would merge a new `_target_` with the settings of the option that it replaces.
        usual, _ = _compose({group: options[group] for group in GROUPS if group in options}, list(own), paths)
        replaced = [group for group in GROUPS if _target(config, group) != _target(usual, group)]
        for group in set(replaced) & choices.keys():
            raise InputError(
                f"The experiment sets {group}._target_, so {group}={choices[group]} would have no effect. "
                f"Choose its {group} under `defaults` instead, with `- override /{group}: NAME`."
            )
        if replaced:
            config, options = _compose(with_files, [*own, *replaced], paths)

    hydra, suite = config.pop("hydra"), None
    if SUITE in config:
        suite = Suite.from_config(hydra.runtime.choices.get(SUITE) or "own", _plain(config)[SUITE])
        del config[SUITE]
    for group, target in own.items():
        config[group] = {"_target_": target, **_plain(config).get(group, {})}
    if EXPERIMENT in config:
        raise InputError(f"The first line of the experiment {choices.get(EXPERIMENT)} must be: # @package _global_")
    for group in GROUPS:
        if not isinstance(config.get(group), DictConfig):
            raise InputError(f"The config file of the {group} must hold lines of the form KEY: VALUE.")
    if EXPERIMENT in choices:
        _report_hydra_settings(hydra, usual.hydra)
    sweep = [f"{key}={value}" for key, value in (_plain(hydra)["sweeper"].get("params") or {}).items()]
    return Composition(config, options, sweep, multirun=getattr(hydra.mode, "name", None) == "MULTIRUN", suite=suite)


def _check_option(group: str, option: str, folders: UserFolders) -> bool:
    """Returns whether a user's file takes the place of a bundled one, which a new release may have added."""
    if (file := folders.options(group).get(option)) is None:
        raise unknown(group, option, folders.options(group))
    bundled = option_files(group).get(option, file)
    if bundled.read_bytes() == file.read_bytes():
        return False
    if group in GROUPS and not any(key in file.read_bytes() for key in (b"_target_", b"name", b"defaults")):
        raise InputError(f"{file} has the name of a bundled {group}, but does not extend it. Rename it.")
    _log.warning("%s is used in place of the bundled %s of that name.", file, group)
    return True


def _compose(choices: Mapping[str, str], emptied: list[str], paths: tuple[Path, ...]) -> tuple[Any, dict[str, str]]:
    overrides = [f"{'+' * (group == EXPERIMENT)}{group}={_quoted(option)}" for group, option in choices.items()]
    overrides += [f"{group}=[]" for group in emptied]
    overrides.append(f"hydra.searchpath=[{','.join(_quoted(f'file://{path.as_posix()}') for path in paths)}]")
    _register_primary_config()
    # The caller may be a Hydra application itself, whose state is put aside meanwhile.
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize(config_path=None, version_base="1.3"):
            config = compose(_PRIMARY, overrides, return_hydra_config=True)
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error).partition("Config search path:")[0].strip()
        raise InputError(f"Cannot compose the config: {cause}") from None
    finally:
        GlobalHydra.instance().hydra = callers
    OmegaConf.set_struct(config, False)
    chosen = config.hydra.runtime.choices
    return config, {group: chosen[group] for group in GROUPS if group not in emptied and chosen.get(group)}


@cache
def _register_primary_config() -> None:
    """Under a name of its own, so that no folder's config.yaml can take its place."""
    ConfigStore.instance().store(_PRIMARY, OmegaConf.load(str(files("pvbench.conf") / "config.yaml")))


def _report_hydra_settings(hydra: DictConfig, usual: DictConfig) -> None:
    if hydra.runtime.choices.get("hydra/launcher") == "joblib":
        _log.info(JOBLIB_IN_USE)
    found, defaults = _plain(hydra), _plain(usual)
    found["sweeper"]["params"] = defaults["sweeper"]["params"]
    for key in found.keys() - {"mode", "overrides", "runtime", "job", "searchpath"}:
        if found[key] and found[key] != defaults[key]:
            _log.warning("hydra.%s has no effect: Hydra composes the configs, and pvbench runs and stores them.", key)


def _target(config: DictConfig, group: str) -> object:
    return config[group].get("_target_") if isinstance(config.get(group), DictConfig) else None


def _plain(config: DictConfig) -> Any:
    return OmegaConf.to_container(config)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", r"\'") + "'"
