"""Hydra's part: the config of a choice of options, and what the file of an experiment or a suite states."""

import logging
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from hydra import compose, initialize
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from pvbench.errors import InputError, unknown
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.layers import Config, Layer, require_mapping
from pvbench.harness.config.overrides import as_text, quoted
from pvbench.harness.config.suites import Suite
from pvbench.options import EXPERIMENT, GROUPS, SUITE, bundled_folders, bundled_targets, option_files

JOBLIB_IN_USE = "joblib is already in use: it spreads the runs over all cores, so hydra/launcher=joblib is not needed."
_DEFAULTS: Config = yaml.safe_load((files("pvbench.conf") / "config.yaml").read_bytes())
_DEFAULT_OPTIONS = {
    group: entry[group] for entry in _DEFAULTS["defaults"] if isinstance(entry, dict) for group in entry.keys() & GROUPS
}
# It states nothing. So whatever is in a config that starts from it was stated by the user.
_BLANK: Config = {"defaults": [*({group: None} for group in (*GROUPS, SUITE)), "_self_"]}
_bundled_nodes: dict[tuple[str, str], Config] = {}
_log = logging.getLogger("pvbench")


class Experiment(NamedTuple):
    """
    Attributes:
        sweep: the overrides in its ``hydra.sweeper.params``.
        multirun: whether it sets ``hydra.mode`` to ``MULTIRUN``.
    """

    layers: tuple[Layer, ...] = ()
    sweep: tuple[str, ...] = ()
    multirun: bool = False


def compose_options(choices: Mapping[str, str], folders: UserFolders) -> tuple[Config, dict[str, str]]:
    """The config of these options, and the option of each group that has a config file.

    ``module.name`` chooses a user's function or class, which needs no file.
    """
    options = {group: choices.get(group, _DEFAULT_OPTIONS[group]) for group in GROUPS}
    if all(name in bundled_targets(group) and not folders.own_file(group, name) for group, name in options.items()):
        return _of_bundled_options(options), options

    targets = {
        group: name
        for group, name in choices.items()
        if "." in name and group != "executor" and name not in folders.options(group)
    }
    for group in options.keys() - targets.keys():
        _check_option(group, options[group], folders)
    with_files = {group: name for group, name in choices.items() if group not in targets}
    config, hydra = _compose(_DEFAULTS, with_files, folders.search_path, emptied=targets)
    config |= {group: {"_target_": target, **config.get(group, {})} for group, target in targets.items()}
    for group in GROUPS:
        require_mapping(group, config.get(group))
    return config, _options_in(hydra)


def _of_bundled_options(options: Mapping[str, str]) -> Config:
    """Hydra takes a tenth of a second. Bundled options do not affect one another, so each needs it only once."""
    if not options.items() <= _bundled_nodes.keys():
        config, _ = _compose(_DEFAULTS, options, bundled_folders())
        _bundled_nodes.update({(group, name): config[group] for group, name in options.items()})
    values = {key: value for key, value in _DEFAULTS.items() if key != "defaults"}
    return {group: _bundled_nodes[group, name] for group, name in options.items()} | values


def read_experiment(name: str, folders: UserFolders) -> Experiment:
    _check_option(EXPERIMENT, name, folders)
    whole, hydra = _compose(_BLANK, {EXPERIMENT: name}, folders.search_path)
    if EXPERIMENT in whole:
        raise InputError(f"The first line of the experiment {name} must be: # @package _global_")
    body, _ = _compose(_BLANK, {EXPERIMENT: name}, folders.search_path, emptied=(*GROUPS, SUITE))
    options: dict[str, Any] = _options_in(hydra)
    if SUITE in whole:
        options[SUITE] = Suite.from_config(hydra["runtime"]["choices"].get(SUITE) or "own", whole[SUITE])
        body.pop(SUITE, None)
    _report_hydra_settings(hydra)
    sweep = tuple(f"{key}={value}" for key, value in (hydra["sweeper"].get("params") or {}).items())
    return Experiment((Layer.of_file(options, body),), sweep, getattr(hydra["mode"], "name", None) == "MULTIRUN")


def read_suite(name: str, folders: UserFolders) -> Suite:
    """The option of this name, or else the folder of curves at this path."""
    folder = Path(name).expanduser()
    if name not in folders.options(SUITE) and folder.is_dir():
        return Suite.from_folder(folder)
    _check_option(SUITE, name, folders)
    config, _ = _compose(_BLANK, {SUITE: name}, folders.search_path)
    return Suite.from_config(name, config.get(SUITE))


def _check_option(group: str, name: str, folders: UserFolders) -> None:
    """A user's file may hide a bundled one, because a new release may have added that."""
    if name not in folders.options(group):
        raise unknown(group, name, folders.options(group))
    file = folders.own_file(group, name)
    if file and name in option_files(group):
        if group in GROUPS and not any(key in file.read_bytes() for key in (b"_target_", b"name", b"defaults")):
            raise InputError(f"{file} has the name of a bundled {group}, but does not extend it. Rename it.")
        _log.warning("%s is used in place of the bundled %s of that name.", file, group)


def _compose(
    primary: Config, choices: Mapping[str, str], search_path: Iterable[Path], emptied: Iterable[str] = ()
) -> tuple[Config, Config]:
    """The unresolved config, and Hydra's own."""
    overrides = [as_text(f"+{group}" if group == EXPERIMENT else group, name) for group, name in choices.items()]
    overrides += [f"{group}=[]" for group in emptied]
    places = (quoted(f"file://{path.as_posix()}") for path in search_path)
    overrides.append(f"hydra.searchpath=[{','.join(places)}]")
    # Under a name of its own, so that no folder's config.yaml can take its place.
    ConfigStore.instance().store("pvbench_primary", OmegaConf.create(primary))
    # The caller may be a Hydra application itself, whose state is put aside meanwhile.
    callers = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        with initialize(config_path=None, version_base="1.3"):
            config: Any = OmegaConf.to_container(compose("pvbench_primary", overrides, return_hydra_config=True))
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
        cause = str(error).partition("Config search path:")[0].strip()
        raise InputError(f"Cannot compose the config: {cause}") from None
    finally:
        GlobalHydra.instance().hydra = callers
    return config, config.pop("hydra")


def _options_in(hydra: Config) -> dict[str, str]:
    chosen = hydra["runtime"]["choices"]
    return {group: chosen[group] for group in GROUPS if chosen.get(group)}


def _report_hydra_settings(hydra: Config) -> None:
    if hydra["runtime"]["choices"].get("hydra/launcher") == "joblib":
        _log.info(JOBLIB_IN_USE)
    stated = hydra | {"sweeper": hydra["sweeper"] | {"params": None}}
    for key in stated.keys() - {"mode", "overrides", "runtime", "job", "searchpath"}:
        if stated[key] and stated[key] != _usual_hydra_config()[key]:
            _log.warning("hydra.%s has no effect: Hydra composes the configs, and pvbench runs and stores them.", key)


@cache
def _usual_hydra_config() -> Config:
    return _compose(_BLANK, {}, ())[1]
