"""Compiling a plain function with Numba, along with the plain functions that it calls."""

import inspect
import types
from collections.abc import Callable, Mapping
from typing import Any

import numba

from pvbench.usercode.identity import names_used_by
from pvbench.usercode.modules import is_installed


def compilable_copy(function: Callable[..., Any], replacements: Mapping[Any, Any], **options: Any) -> Any:
    """A Numba function. The user's own function and module are left as they are.

    Args:
        replacements: kernels to call in place of other functions, such as ``math.exp``.
        options: for ``numba.njit``.
    """
    if not inspect.isfunction(function):
        raise TypeError("it is not a plain function.")
    copies: dict[Any, Any] = {}

    def copy_of(plain: Any) -> Any:
        if plain not in copies:
            namespace = dict(plain.__globals__)
            cells = tuple(types.CellType() for _ in plain.__closure__ or ())
            copy = types.FunctionType(plain.__code__, namespace, plain.__name__, plain.__defaults__, cells)
            copies[plain] = numba.njit(error_model="numpy", **options)(copy)  # first, since it may call itself
            namespace |= {name: adapted(namespace[name]) for name in names_used_by(plain.__code__) & namespace.keys()}
            for cell, original in zip(cells, plain.__closure__ or (), strict=True):
                cell.cell_contents = adapted(original.cell_contents)
        return copies[plain]

    def adapted(value: Any) -> Any:
        if inspect.ismodule(value):
            return adapted_module(value)
        if inspect.isfunction(value) and not is_installed(value.__code__.co_filename):
            return copy_of(value)
        return next((new for old, new in replacements.items() if old is value), value)

    def adapted_module(module: types.ModuleType) -> types.ModuleType:
        changes = {
            name: new for name, value in vars(module).items() for old, new in replacements.items() if value is old
        }
        if (file := vars(module).get("__file__")) and not is_installed(file):
            changes |= {name: adapted(value) for name, value in vars(module).items() if inspect.isfunction(value)}
        if not changes:
            return module
        if module not in copies:
            copies[module] = types.ModuleType(module.__name__)
            vars(copies[module]).update(vars(module) | changes)
        return copies[module]

    return copy_of(function)
