"""What a suite, an experiment or a command states, and how it is merged into one config.

The order is: the defaults, then the suite, then the experiment, then the command. A later layer wins.
"""

import logging
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from pvbench.errors import InputError, unknown
from pvbench.harness.config.overrides import REMOVED, TEXT_KEYS
from pvbench.options import EXPERIMENT, GROUPS, SUITE, bundled_targets, target_of_option

Config = dict[str, Any]

VALUES = ("runs", "budget", "seed", "study", "trace_parameters", "seed_per_problem", "stop_gap")
# What a user's file means if it has neither a `name` nor a `_target_`.
_IMPLIED_OPTIONS = {"dataset": "file", "bounds": "auto"}
# Users' files may name a target where a release had it.
_MOVED_TARGETS = {
    f"pvbench.data.own_copies.{name}": f"pvbench.data.supplied_curves.{name}" for name in ("stm6_40_36", "stp6_120_36")
}
_log = logging.getLogger("pvbench")


class Layer(NamedTuple):
    """
    Attributes:
        options: the option that it chooses for each group, and perhaps its suite.
        values: by dotted key.
        added: the keys that were written as ``+KEY=VALUE``, which nothing need use.
        is_file: whether it is the body of an experiment's file, and not a list of overrides.
    """

    options: Mapping[str, Any]
    values: Mapping[str, Any]
    added: Collection[str] = ()
    is_file: bool = False

    @classmethod
    def of_overrides(cls, stated: Mapping[str, Any], added: Collection[str]) -> Self:
        options, values = {}, {}
        for key, value in stated.items():
            if key == "executor.name":
                raise InputError("Unknown key 'executor.name'. Choose an executor with executor=NAME.")
            if key == SUITE:
                options[key] = None if value is REMOVED else value
            elif key in GROUPS and value is not REMOVED:
                options[key] = str(value)
            else:
                values[key] = _uninterpolated(value) if key in TEXT_KEYS and value is not REMOVED else value
        return cls(options, values, added)

    @classmethod
    def of_file(cls, options: Mapping[str, Any], body: Config) -> Self:
        return cls(options, dict(_dotted(body)), is_file=True)

    def chooses(self, group: str) -> bool:
        return group in self.options or any(f"{group}.{key}" in self.values for key in ("_target_", "name"))

    def without(self, group: str) -> Self:
        """Without its choice for a group, and without that group's settings."""
        return self._replace(
            options={key: option for key, option in self.options.items() if key != group},
            values={key: value for key, value in self.values.items() if key.partition(".")[0] != group},
        )


def chosen_options(layers: Sequence[Layer]) -> dict[str, Any]:
    return {group: option for layer in layers for group, option in layer.options.items()}


def merge(composed: Config, options: Mapping[str, str], layers: Sequence[Layer]) -> tuple[Config, dict[str, str]]:
    """The resolved config, and the options that it still rests on.

    The keys inside a group are checked later, by what the group's ``_target_`` takes.

    Args:
        composed: the config of the options that the layers choose.
        options: the option of each group that has a config file.
    """
    try:
        config, options = OmegaConf.create(composed), dict(options)
        for place, layer in enumerate(layers):
            for group in chosen_options(layers[place + 1 :]).keys() & GROUPS:
                if _names_another_option(layer, group, composed[group]):
                    layer = layer.without(group)
            for group in _replace_targets(config, layer):
                options.pop(group, None)
            for key, value in layer.values.items():
                if value is REMOVED:
                    _remove(config, key)
                else:
                    OmegaConf.update(config, key, value, merge=False)
        _check_extra_keys(config, composed, layers)
        resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} needs a value: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"Cannot resolve the config: {str(error).splitlines()[0]}.") from None
    _require_plain(resolved)
    typed = {key for layer in layers if not layer.is_file for key in layer.values}
    for group in GROUPS:
        require_mapping(group, resolved[group])
        if group not in ("algorithm", "executor"):
            _follow_name(group, resolved[group])
        if group in ("model", "objective"):
            _drop_idle_keys(group, resolved[group], typed)
    return resolved, options


def require_mapping(group: str, option: object) -> None:
    if not isinstance(option, dict):
        raise InputError(f"The config of the {group} must hold lines of the form KEY: VALUE.")


def _names_another_option(layer: Layer, group: str, option: Config) -> bool:
    """Then the layer's settings are for that other option, and go with it when a later layer chooses this one."""
    keys = option.keys() & {"_target_", "name"}
    return any(layer.values.get(f"{group}.{key}", option[key]) != option[key] for key in keys)


def _replace_targets(config: DictConfig, layer: Layer) -> Iterator[str]:
    """An override of ``_target_`` keeps the option's settings, as in Hydra. A file's own ``_target_`` starts afresh.

    Yields:
        The groups that start afresh.
    """
    for group in GROUPS:
        target = layer.values.get(f"{group}._target_")
        if target and layer.is_file and target != config[group].get("_target_"):
            config[group] = {}
            yield group
        elif target and group not in ("algorithm", "executor"):
            config[group].pop("name", None)


def _follow_name(group: str, option: Config) -> None:
    """``name: file`` stands for the ``_target_`` of that bundled option, unless the user has given another."""
    is_bundled = str(option.get("_target_", "pvbench.")).startswith("pvbench.")
    if is_bundled and ("name" in option or "_target_" not in option):
        option["_target_"] = target_of_option(group, option.get("name", _IMPLIED_OPTIONS.get(group)))
    option["_target_"] = _MOVED_TARGETS.get(str(option["_target_"]), option["_target_"])


def _drop_idle_keys(group: str, option: Config, typed: Collection[str]) -> None:
    """A bundled model or objective has no settings. A file may still hold other keys, such as a description."""
    if option["_target_"] in bundled_targets(group).values():
        for key in [key for key in option if key not in ("name", "_target_") and f"{group}.{key}" not in typed]:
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


def _check_extra_keys(config: DictConfig, composed: Config, layers: Sequence[Layer]) -> None:
    """A key of the user's own is there to be interpolated. One that is not is likely a typing error."""
    for extra in [str(key) for key in config if key not in (*GROUPS, *VALUES)]:
        texts = str([composed, *(layer.values for layer in layers)])
        if re.search(rf"\$\{{\s*\.*{re.escape(extra)}\b", texts):
            continue
        if not any(key.partition(".")[0] == extra for layer in layers for key in layer.added):
            stated = (key for layer in layers for key in layer.values if key.partition(".")[0] == extra)
            raise _unknown_key(next(stated, extra), config)
        _log.warning("Nothing uses +%s. It is recorded with each new trial, and changes no result.", extra)


def _unknown_key(key: str, config: DictConfig) -> InputError:
    settings = [f"{group}.{name!s}" for group in GROUPS for name in config[group]]
    return unknown("key", key, [*GROUPS, *VALUES, EXPERIMENT, SUITE, *settings])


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


def _dotted(tree: Config, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A mapping with keys that are not names, such as numbers, stays one value."""
    for key, value in tree.items():
        if isinstance(value, dict) and all(str(name).isidentifier() for name in value) and (value or key in GROUPS):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _uninterpolated(text: str) -> str:
    """Escaped, so that OmegaConf leaves ``${...}`` in a name or a path as it is."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
