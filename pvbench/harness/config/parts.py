"""From an algorithm's config to the optimiser: a bundled one, or a class in the working directory."""

import importlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from pvbench.algorithms.base import Optimiser
from pvbench.errors import InputError, OptimiserError, unknown
from pvbench.harness.execution.stopping import exit_as_error
from pvbench.usercode.pickling import Source, describe_error, own_sources


def make_optimiser(config: dict[str, Any]) -> Optimiser:
    """
    Raises:
        InputError: if the class cannot be found, or does not take these settings.
        OptimiserError: if its constructor tries to end the program. That fails its own trial, and no other.
    """
    settings = dict(config)
    target = str(settings.pop("_target_", ""))
    module_name, _, class_name = target.rpartition(".")
    if not module_name or not all(part.isidentifier() for part in target.split(".")) or class_name == "py":
        raise InputError(
            f"Name an optimiser as module.Class, such as my_file.MyOptimiser, not '{target}'. "
            "In a config file that is its _target_."
        )

    module = _import(module_name)
    kind: Any = getattr(module, class_name, None)
    if not callable(kind):
        raise InputError(f"{getattr(module, '__file__', None) or module_name} has no class {class_name}.")
    if not callable(getattr(kind, "minimize", None)):
        raise InputError(f"{target} is no optimiser: it needs a method minimize(self, search, rng).")
    parameters = inspect.signature(kind).parameters
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        for setting in settings.keys() - parameters.keys():
            raise unknown(f"setting of {class_name}:", setting, parameters)
    try:
        with _importing_from(Path.cwd()):
            return kind(**settings)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"Cannot create {target}: {describe_error(error, own_sources(module_name))}") from None
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        cause = describe_error(error, own_sources(module_name))
        raise OptimiserError(f"{target}: its constructor raised {cause}") from None


def _import(module: str) -> Any:
    try:
        with _importing_from(Path.cwd()):
            imported = importlib.import_module(module)
        own_sources(module)  # A module that it imports only later may not parse.
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        file = Path.cwd().joinpath(*module.split(".")).with_suffix(".py")
        if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
            raise InputError(f"There is no module {module}. Put it at {file}, or install it.") from None
        cause = describe_error(error, {module: Source(str(file), "")})
        raise InputError(f"Cannot import {module}: {cause}") from None
    return imported


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Import from the user's folder too, and leave no ``__pycache__`` in it."""
    writes_none, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    sys.path.insert(0, str(folder))
    try:
        with redirect_stdout(sys.stderr), exit_as_error():
            yield
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = writes_none
