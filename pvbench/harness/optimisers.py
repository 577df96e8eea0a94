"""From an algorithm's config to the optimiser: a bundled one, or a class in the working directory."""

import importlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pvbench.algorithms.base import Optimiser
from pvbench.errors import InputError, unknown
from pvbench.harness.runner import describe_error
from pvbench.sources import local_sources


def make_optimiser(config: dict[str, Any]) -> Optimiser:
    settings = dict(config)
    target = str(settings.pop("_target_", ""))
    module_name, _, class_name = target.rpartition(".")
    if not (module_name and class_name.isidentifier()) or class_name == "py":
        raise InputError(f"An algorithm needs a _target_ of the form module.Class, not '{target}'.")

    kind = getattr(_import(module_name), class_name, None)
    if not inspect.isclass(kind):
        raise InputError(f"{module_name} has no class {class_name}.")
    if not callable(getattr(kind, "minimize", None)):
        raise InputError(f"{target} is no optimiser: it needs a method minimize(self, search, rng).")
    parameters = inspect.signature(kind).parameters
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        for setting in settings.keys() - parameters.keys():
            raise unknown(f"setting of {class_name}:", setting, parameters)
    try:
        return kind(**settings)
    except InputError:
        raise
    except Exception as error:
        own_files = tuple(map(str, local_sources(kind.__module__).values()))
        raise InputError(f"Cannot create {target}: {describe_error(error, own_files)}") from None


def _import(module: str) -> Any:
    try:
        with _importing_from(Path.cwd()):
            return importlib.import_module(module)
    except Exception as error:
        file = Path.cwd().joinpath(*module.split(".")).with_suffix(".py")
        if isinstance(error, ModuleNotFoundError) and module.startswith(error.name or ""):
            raise InputError(f"There is no module {module}. Put it at {file}, or install it.") from None
        raise InputError(f"Cannot import {module}: {describe_error(error, (str(file),))}") from None


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Import from the user's folder too, and leave no ``__pycache__`` in it."""
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = writes_none
