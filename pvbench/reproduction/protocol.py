"""A paper's protocol, ready to run: a checked plan for each of its trials."""

import logging
from collections.abc import Mapping
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from pvbench.errors import InputError, positive_number, unknown
from pvbench.harness.config.composer import Composer
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.execution.plan import Plan
from pvbench.reproduction.folder import QUICK_SUFFIX, PaperFolder
from pvbench.reproduction.schema import Reduction
from pvbench.reproduction.sweeps import Key, trial_overrides

_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class Protocol:
    """
    Attributes:
        files: the absolute path of each file that the user supplied, by its name under ``data``.
    """

    folder: PaperFolder
    files: dict[str, str]
    quick: bool
    study: str
    plans: dict[Key, Plan]


def load_protocol(folder: PaperFolder, *, quick: bool = False, data: Mapping[str, object] | None = None) -> Protocol:
    """The paper's trials, all checked. ``data`` gives the user's files by the names that the protocol has."""
    files, sweeps = _supplied_files(folder, data or {}), folder.spec.sweeps
    if quick and all(sweep.quick == Reduction() for sweep in sweeps.values()):
        _log.warning("No sweep of %s has a key quick, so this run is as long as a full one.", folder.name)
    composer, plans, study = Composer(UserFolders.at(folder.path)), {}, folder.name + QUICK_SUFFIX * quick
    with chdir(folder.path):  # Paths in its protocol, its configs and its code are relative to the folder.
        for key, overrides in trial_overrides(folder, quick=quick, files=files).items():
            try:
                plans[key] = _plan(composer, overrides, study, sweeps[key[0]].quick.budget_factor if quick else 1)
            except InputError as error:
                raise InputError(f"In the trial '{' / '.join(key)}' of {folder.name}: {error}") from None
    return Protocol(folder, files, quick, study, plans)


def _supplied_files(folder: PaperFolder, data: Mapping[str, object]) -> dict[str, str]:
    for name, path in data.items():
        if name not in folder.spec.data:
            raise unknown(f"data of {folder.name}:", name, folder.spec.data)
        if not Path(str(path)).expanduser().is_file():
            raise InputError(f"There is no file {path} for {name}.")
    return {name: str(Path(str(path)).expanduser().absolute()) for name, path in data.items()}


def _plan(composer: Composer, overrides: list[str], study: str, budget_factor: float) -> Plan:
    trial, *others = composer.configs(overrides)
    if others:
        raise InputError("Its experiment is a sweep of several trials. Write that sweep as axes instead.")
    if budget_factor != 1:
        trial.config["budget"] = max(1, round(positive_number("budget", trial.config["budget"]) * budget_factor))
    return composer.plan(trial._replace(config=trial.config | {"study": study}))
