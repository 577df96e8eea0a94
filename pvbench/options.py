"""The config groups and their options: the bundled ones, and the user's in ``./conf``."""

from importlib.resources import files
from pathlib import Path

from pvbench.errors import InputError, unknown

GROUPS = ("model", "dataset", "algorithm", "objective", "bounds", "executor")


def user_folder() -> Path:
    return Path.cwd() / "conf"


def option_files(group: str) -> dict[str, Path]:
    """The file of each option. A bundled option hides a user's of the same name, as in Hydra."""
    if group not in GROUPS:
        raise unknown("group", group, GROUPS)
    folders = (user_folder(), Path(str(files("pvbench.conf"))))
    return dict(sorted({path.stem: path for folder in folders for path in (folder / group).glob("*.yaml")}.items()))


def check_option(group: str, option: str) -> None:
    options, own = option_files(group), user_folder() / group / f"{option}.yaml"
    if option not in options:
        raise unknown(group, option, options)
    if own.is_file() and own.read_bytes() != options[option].read_bytes():
        raise InputError(f"{own} has the name of a bundled {group}, which would hide it. Rename it.")


def describe_options(group: str) -> dict[str, str]:
    """The comment on the first line of each option's file."""
    described = {}
    for name, path in option_files(group).items():
        first_line = path.read_text(encoding="utf-8-sig", errors="replace").partition("\n")[0]
        described[name] = first_line.lstrip("# ").strip() if first_line.startswith("#") else ""
    return described
