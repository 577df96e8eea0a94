"""Importing a function or a class from a user's folder."""

import importlib
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from pvbench.errors import InputError
from pvbench.usercode.modules import Source, describe_error, own_sources


class _Origin(NamedTuple):
    folder: Path
    saved_at: int | None  # ns


_origins: dict[str, _Origin] = {}  # of each module that was imported from a user's folder


def load(target: str, folder: Path | None) -> Any:
    """What ``module.name`` stands for. The module is installed, or is a file in the folder."""
    module_name, _, name = target.rpartition(".")
    module = _import_module(module_name, folder)
    if not callable(found := getattr(module, name, None)):
        kind = "class" if name[0].isupper() else "function"
        raise InputError(f"{getattr(module, '__file__', None) or module_name} has no {kind} {name}.")
    return found


def _import_module(name: str, folder: Path | None) -> Any:
    try:
        with running_code_from(folder):
            module = importlib.import_module(name)
        own_sources(name)  # A module that it imports only later may not parse.
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        file = (folder or Path.cwd()).joinpath(*name.split(".")).with_suffix(".py")
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise InputError(f"There is no module {name}. Put it at {file}, or install it.") from None
        raise InputError(f"Cannot import {name}: {describe_error(error, {name: Source(str(file), '')})}") from None
    return module


@contextmanager
def running_code_from(folder: Path | None) -> Iterator[None]:
    """Send what is printed to standard error, and import from the folder too, if one is given."""
    with _importing_from(folder) if folder else nullcontext(), redirect_stdout(sys.stderr), exit_as_error():
        yield


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """It leaves no ``__pycache__`` there."""
    _forget_outdated_modules(folder)
    known, writes_none, sys.dont_write_bytecode = set(sys.modules), sys.dont_write_bytecode, True
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = writes_none
        imported = [name for name in sys.modules.keys() - known if _comes_from(name, folder)]
        _origins.update({name: _Origin(folder, _saved_at(name)) for name in imported})


def _forget_outdated_modules(folder: Path) -> None:
    """Two folders may each have a models.py, and a file may be edited between two calls in a notebook."""
    if any(origin != (folder, _saved_at(name)) for name, origin in _origins.items()):
        for name in _origins:
            sys.modules.pop(name, None)
        _origins.clear()
        importlib.invalidate_caches()


def _saved_at(module: str) -> int | None:
    try:
        return Path(vars(sys.modules[module])["__file__"]).stat().st_mtime_ns
    except (KeyError, TypeError, OSError):  # A folder without __init__.py is a module with no file.
        return None


@contextmanager
def exit_as_error() -> Iterator[None]:
    """Make ``os._exit`` raise ``SystemExit``, so that a user's code cannot end the command with status 0."""
    real_exit, process = os._exit, os.getpid()

    def guarded_exit(status: int) -> NoReturn:
        if os.getpid() == process:  # The user's own forked processes do need to exit.
            raise SystemExit(status)
        real_exit(status)

    if threading.current_thread() is threading.main_thread():
        os._exit = guarded_exit
    try:
        yield
    finally:
        os._exit = real_exit


def _comes_from(module: str, folder: Path) -> bool:
    top = module.partition(".")[0]
    imported = vars(sys.modules[top]) if top in sys.modules and top != "pvbench" else {}
    return any(
        place and Path(place).parent == folder for place in [imported.get("__file__"), *imported.get("__path__", ())]
    )
