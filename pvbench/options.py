"""The config groups and their options. Config files are the only list of them, for Hydra and for Python alike."""

import pkgutil
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pvbench.errors import unknown

# A trial has one option of each.
GROUPS = ("model", "dataset", "algorithm", "objective", "bounds", "executor")
# It sets any of those groups and values at once.
EXPERIMENT = "experiment"
# It stands for many problems.
SUITE = "suite"
ALL_GROUPS = (*GROUPS, SUITE, EXPERIMENT)


@cache
def bundled_papers() -> dict[str, Path]:
    """The folder of each paper that ships with pvbench."""
    protocols = sorted(Path(str(files("pvbench.experiments"))).glob("*/protocol.yaml"))
    return {protocol.parent.name: protocol.parent for protocol in protocols}


@cache
def bundled_folders() -> tuple[Path, ...]:
    """pvbench's own configs, and those that come with each paper."""
    of_papers = (folder / "conf" for folder in bundled_papers().values())
    return (Path(str(files("pvbench.conf"))), *filter(Path.is_dir, of_papers))


def option_files(group: str, folders: Sequence[Path] | None = None) -> dict[str, Path]:
    """The file of each option in these folders, by default the bundled ones. An earlier folder hides a later."""
    if group not in ALL_GROUPS:
        raise unknown("group", group, ALL_GROUPS)
    found = {
        path.relative_to(folder / group).with_suffix("").as_posix(): path
        for folder in reversed(bundled_folders() if folders is None else folders)
        for path in (folder / group).rglob("*.yaml")
    }
    return dict(sorted(found.items()))


@cache
def bundled_targets(group: str) -> dict[str, str]:
    """The ``_target_`` of each bundled option."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return {name: yaml.load(path.read_bytes(), loader)["_target_"] for name, path in option_files(group).items()}


def ready_algorithms() -> list[str]:
    """The bundled optimisers, without the adapters, which must first be told what to run."""
    return [name for name, target in bundled_targets("algorithm").items() if target.startswith("pvbench.algorithms.")]


def target_of_option(group: str, name: object) -> str:
    if not isinstance(name, str) or name not in bundled_targets(group):
        raise unknown(group, name, bundled_targets(group))
    return bundled_targets(group)[name]


def load_option(group: str, name: object) -> Any:
    """The function or class behind a bundled option. This needs no Hydra, which is slow to import."""
    return pkgutil.resolve_name(":".join(target_of_option(group, name).rsplit(".", 1)))


def describe_option(path: Path) -> str:
    """The file's first comment, if it stands at the top. Hydra's ``# @package`` line is none."""
    for line in path.read_text(encoding="utf-8-sig", errors="replace").splitlines():
        if not line.startswith("#"):
            break
        if not (comment := line.lstrip("# ").strip()).startswith("@package"):
            return comment
    return ""
