"""A paper's protocol: sweeps of ordinary overrides, in ``experiments/PAPER/protocol.yaml``.

A sweep has ``overrides`` and ``axes``, and a trial for each combination along its axes. An axis maps labels
to overrides, or is one Hydra sweep such as ``bounds.phi=1,2``, labelled by its values. ``quick`` adds
overrides, replaces axes or scales budgets for a reduced run. ``{NAME}`` stands for a user's file from
``data``, and an override that holds it applies only if there is one.
"""

import itertools
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

from pvbench.errors import InputError, unknown
from pvbench.harness.config.composer import Composer
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import expand
from pvbench.harness.execution.plan import Plan

PAPERS = ("chellaswamy2016", "li2023", "barth2016", "cardenas2021", "bastidas2017")

Key = tuple[str, ...]  # the sweep's name, then a label from each axis


@dataclass(frozen=True)
class Protocol:
    """
    Attributes:
        data: what each file that a user may supply stands for.
        files: those that were supplied.
    """

    name: str
    title: str
    citation: str
    data: dict[str, str]
    files: dict[str, str]
    quick: bool
    study: str
    plans: dict[Key, Plan]


def folder_of(paper: str) -> Path:
    if paper not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    return Path(str(files("pvbench.experiments"))) / paper


def data_slots(paper: str) -> dict[str, str]:
    return _read(paper).get("data", {})


def load_protocol(paper: str, *, quick: bool = False, data: Mapping[str, object] | None = None) -> Protocol:
    """The paper's trials, all checked. ``data`` gives the user's files by the names that the protocol has."""
    spec, supplied = _read(paper), {name: str(path) for name, path in (data or {}).items()}
    slots = spec.get("data", {})
    for name, path in supplied.items():
        if name not in slots:
            raise unknown(f"data of {paper}:", name, slots)
        if not Path(path).expanduser().is_file():
            raise InputError(f"There is no file {path} for {name}.")

    composer, plans, study = Composer(), {}, f"{paper}-quick" if quick else paper
    for name, sweep in spec["sweeps"].items():
        reduced = sweep.get("quick", {}) if quick else {}
        axes = sweep.get("axes", {}) | reduced.get("axes", {})
        for choice in itertools.product(*map(_labelled, axes.values())):
            overrides = _flat([sweep["overrides"], [own for _, own in choice], reduced.get("overrides", [])])
            ((config, options),) = composer.configs(list(_with_files(overrides, supplied)))
            config |= {"budget": round(config["budget"] * reduced.get("budget_factor", 1)), "study": study}
            plans[name, *(label for label, _ in choice)] = composer.plan(config, options)
    return Protocol(paper, spec["title"], spec["citation"], slots, supplied, quick, study, plans)


def _read(paper: str) -> dict[str, Any]:
    return yaml.safe_load((folder_of(paper) / "protocol.yaml").read_text(encoding="utf-8"))


def _labelled(axis: str | dict[Any, list[str]]) -> list[tuple[str, list[str]]]:
    if isinstance(axis, dict):
        return [(str(label), overrides) for label, overrides in axis.items()]
    return [
        (str(value), [f"{key}={value}"])
        for choice in expand([axis], UserFolders.at(), multirun=True)
        for key, value in choice.items()
    ]


def _flat(overrides: list[Any]) -> Iterator[str]:
    """Lists may nest, so that YAML's anchors can share them. A later override replaces an earlier one."""
    for item in overrides:
        yield from _flat(item) if isinstance(item, list) else [item]


def _with_files(overrides: Iterator[str], supplied: dict[str, str]) -> Iterator[str]:
    for override in overrides:
        slot = re.fullmatch(r"(.*=)\{(\w+)\}", override)
        if slot is None:
            yield override
        elif slot[2] in supplied:
            yield slot[1] + supplied[slot[2]]
