"""From a protocol's sweeps to the overrides of each trial."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence

from pvbench.errors import InputError
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import TEXT_KEYS, expand, key_of, quoted
from pvbench.reproduction.folder import PROTOCOL, PaperFolder
from pvbench.reproduction.schema import DATA_SLOT, Axis

Key = tuple[str, ...]  # the sweep's name, then a label from each axis


def trial_overrides(
    paper: PaperFolder, *, quick: bool = False, files: Mapping[str, str] | None = None
) -> dict[Key, list[str]]:
    """Each trial's overrides, of which a later one replaces an earlier one.

    Args:
        files: those that the user supplied, by their names under ``data``.
    """
    trials, folders = {}, UserFolders.at(paper.path)
    for name, sweep in paper.spec.sweeps.items():
        axes, last = (sweep.axes | sweep.quick.axes, sweep.quick.overrides) if quick else (sweep.axes, [])
        try:
            labelled = [_labelled(axis, folders) for axis in axes.values()]
            for override in sweep.all_overrides():
                _require_one_value(override, folders)
        except InputError as error:
            raise InputError(f"{paper.path / PROTOCOL}, at sweeps.{name}: {error}") from None
        for labels in itertools.product(*labelled):
            chosen = (each for axis, label in zip(labelled, labels, strict=True) for each in axis[label])
            trials[name, *labels] = list(_with_files([*sweep.overrides, *chosen, *last], files or {}))
    return trials


def _labelled(axis: Axis, folders: UserFolders) -> dict[str, list[str]]:
    """A Hydra sweep is labelled by its values."""
    if isinstance(axis, dict):
        return axis
    key = axis.partition("=")[0]
    values = (value for choice in expand([axis], folders, multirun=True) for value in choice.values())
    return {str(value): [_override(key, value)] for value in values}


def _require_one_value(override: str, folders: UserFolders) -> None:
    if key_of(override) in TEXT_KEYS or DATA_SLOT.fullmatch(override):
        return
    if len(list(expand([override], folders, multirun=True))) > 1:
        raise InputError(f"'{override}' has several values. Make it one of the sweep's axes.")


def _with_files(overrides: Sequence[str], files: Mapping[str, str]) -> Iterator[str]:
    """An override that stands for a file applies only if that file was supplied."""
    for override in overrides:
        if not (slot := DATA_SLOT.fullmatch(override)):
            yield override
        elif slot[2] in files:
            yield _override(slot[1], files[slot[2]])


def _override(key: str, value: object) -> str:
    """The text that Hydra reads back as this value."""
    if isinstance(value, str) and key not in TEXT_KEYS and not re.fullmatch(r"[A-Za-z_][\w.]*", value, re.ASCII):
        value = quoted(value)
    return f"{key}={'null' if value is None else value}"
