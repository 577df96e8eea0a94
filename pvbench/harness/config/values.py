"""Putting a command's values into a composed config, and resolving it to plain data."""

import copy
import logging
import re
from collections.abc import Collection, Mapping
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from pvbench.errors import InputError, unknown
from pvbench.harness.config.overrides import REMOVED, TEXT_KEYS
from pvbench.options import EXPERIMENT, GROUPS, SUITE, bundled_targets, target_of_option

Config = dict[str, Any]

VALUES = ("runs", "budget", "seed", "study", "trace_parameters")
_log = logging.getLogger("pvbench")


def resolve(composed: DictConfig, values: Mapping[str, Any], added: Collection[str] = ()) -> Config:
    """The config as plain data. The keys inside a group are checked later, by what the group's ``_target_`` takes.

    Args:
        values: by dotted key.
        added: the keys that were written as ``+KEY=VALUE``, which may be new.
    """
    config = copy.deepcopy(composed)
    try:
        for key, value in values.items():
            if value is REMOVED:
                _remove(config, key)
            elif (key.partition(".")[0] in config and key != "executor.name") or key in added:
                OmegaConf.update(config, key, "" if key in TEXT_KEYS else value, merge=False)
            else:
                raise _unknown_key(key, config)
        _check_extra_keys(config, composed, added)
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"Cannot resolve the config: {str(error).splitlines()[0]}.") from None
    _require_plain(resolved)
    for key in values.keys() & TEXT_KEYS:  # Put in last, so that ${...} in a name is not interpolated.
        group, _, name = key.rpartition(".")
        if values[key] is not REMOVED:
            (resolved[group] if group else resolved)[name] = values[key]
    for group in set(GROUPS) - {"algorithm", "executor"}:
        _follow_name(group, resolved[group], target_is_new=f"{group}._target_" in values)
    for group in ("model", "objective"):
        _drop_idle_keys(group, resolved[group], values)
    return resolved


def _follow_name(group: str, option: Config, *, target_is_new: bool) -> None:
    """``name: file`` stands for the ``_target_`` of that bundled option, unless the user has given another."""
    target = str(option.get("_target_", "pvbench."))
    if target_is_new:
        option.pop("name", None)
    elif target.startswith("pvbench.") and ("name" in option or "_target_" not in option):
        option["_target_"] = target_of_option(
            group, option.get("name", {"dataset": "file", "bounds": "auto"}.get(group))
        )


def _drop_idle_keys(group: str, option: Config, values: Collection[str]) -> None:
    """A bundled model or objective has no settings. A file may still hold other keys, such as a description."""
    if option["_target_"] in bundled_targets(group).values():
        for key in [key for key in option if key not in ("name", "_target_") and f"{group}.{key}" not in values]:
            _log.warning("%s.%s has no effect, because this %s has no settings.", group, key, group)
            del option[key]


def _remove(config: DictConfig, key: str) -> None:
    if key in (*GROUPS, *VALUES):
        raise InputError(f"Every trial needs {key}, so ~{key} cannot remove it. Give it another value instead.")
    parent_key, _, name = key.rpartition(".")
    parent = OmegaConf.select(config, parent_key) if parent_key else config
    if not isinstance(parent, DictConfig) or name not in list(parent):
        raise _unknown_key(key, config)
    del parent[name]


def _check_extra_keys(config: DictConfig, composed: DictConfig, added: Collection[str]) -> None:
    """A key of the user's own is there to be interpolated. One that is not is likely a typing error."""
    for key in [str(key) for key in config if key not in (*GROUPS, *VALUES)]:
        if re.search(
            rf"\$\{{\s*\.*{re.escape(key)}\b", str([OmegaConf.to_container(each) for each in (config, composed)])
        ):
            continue
        if not any(each.partition(".")[0] == key for each in added):
            raise unknown("key", key, (*GROUPS, *VALUES))
        _log.warning("Nothing uses +%s. It is recorded with each new trial, and changes no result.", key)


def _unknown_key(key: str, config: DictConfig) -> InputError:
    known = [*map(str, config), EXPERIMENT, SUITE]
    return unknown("key", key, known + [f"{group}.{name!s}" for group in GROUPS for name in config[group]])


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
