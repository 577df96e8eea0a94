"""The one way in which a user's code is identified, be it an optimiser, a model, an objective or a setting.

The hash covers the user's files that the code comes from, with those that they import. It also covers the code and
the values as they are in memory, so a changed global counts, and so does a function typed in a notebook. Comments and
docstrings do not count. In doubt, two things get different hashes: that costs only a new run.
"""

import dis
import hashlib
import inspect
import sys
import types
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
from numba.extending import is_jitted

from pvbench.fingerprints import digest, fingerprint, hash_of_code
from pvbench.usercode.modules import Source, is_own_module, own_sources

# A trial's key holds their versions.
NUMERICAL_LIBRARIES = ("numpy", "numba", "scipy", "cma")
CACHED_FUNCTION = type(cache(print))


class Identity(NamedTuple):
    hash: str
    sources: dict[str, Source]  # of the user's modules that it needs
    modules: set[str]  # those, and any others of the user's, which have no file


def identify(thing: object) -> Identity:
    walk = _Walk()
    words = list(walk.describe(thing))
    sources = {name: source for module in walk.own_modules for name, source in own_sources(module).items()}
    return Identity(digest(*words, hash_of_sources(sources)), sources, walk.own_modules | sources.keys())


def hash_of_sources(sources: Mapping[str, Source]) -> str:
    return digest(*(name + hash_of_code(sources[name].text) for name in sorted(sources)))


def names_used_by(code: types.CodeType) -> set[str]:
    """The names of globals and attributes in the code, and in the functions inside it."""
    inner = (names_used_by(constant) for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*inner)


class _Walk:
    """Visits all that a copy of an object would hold. Unlike a pickle, its words are the same in every process."""

    def __init__(self) -> None:
        self.own_modules: set[str] = set()
        self._seen: dict[int, tuple[int, object]] = {}  # An object is kept, so that no other gets its id.

    def describe(self, value: Any) -> Iterator[str]:
        kind = type(value)
        if kind in (str, int, float, complex, bool, types.NoneType):
            yield ascii(value)
        elif kind in (bytes, bytearray):
            yield hashlib.sha256(value).hexdigest()
        elif kind is tuple:
            yield f"tuple of {len(value)}"
            for item in value:
                yield from self.describe(item)
        elif id(value) in self._seen:
            yield f"object {self._seen[id(value)][0]}"
        else:
            self._seen[id(value)] = len(self._seen), value
            yield from self.describe(self._parts(value))

    def _parts(self, value: Any) -> tuple[Any, ...]:
        if type(value) in (list, dict):
            return type(value).__name__, *(value.items() if isinstance(value, dict) else value)
        if isinstance(value, set | frozenset):  # Their order differs between processes.
            return "set", *sorted(value, key=lambda item: digest(*_Walk().describe(item)))
        if isinstance(value, types.CodeType):
            steps = ((step.opname, step.argval) for step in dis.get_instructions(value))
            return value.co_varnames, value.co_argcount, *steps
        if inspect.ismodule(value):
            return (value.__name__, _members(value)) if self._is_own(value.__name__) else _installed(value.__name__)
        if inspect.isclass(value) or inspect.isfunction(value):
            # A library may make a function or a class from values, and then its name does not tell them.
            if not self._is_own(value.__module__) and _is_importable(value):
                return value.__qualname__, *_installed(value.__module__)
            if inspect.isclass(value):
                return value.__qualname__, value.__bases__, _members(value)
            return self._function_parts(value)
        return _object_parts(value)

    def _function_parts(self, function: types.FunctionType) -> tuple[Any, ...]:
        names = sorted(names_used_by(function.__code__))
        referred = {name: function.__globals__[name] for name in names if name in function.__globals__}
        imported_later = [sys.modules[name] for name in names if name in sys.modules and is_own_module(name)]
        defaults = function.__defaults__, function.__kwdefaults__
        enclosed = [_content(cell) for cell in function.__closure__ or ()]
        return function.__code__, defaults, referred, imported_later, enclosed, _members(function)

    def _is_own(self, module: str | None) -> bool:
        if module and is_own_module(module):
            self.own_modules.add(module)
        return not module or module in self.own_modules


def _members(owner: object) -> dict[str, Any]:
    """Without Python's own entries, such as the docstring and the file's path."""
    return {
        name: value
        for name, value in vars(owner).items()
        if not (name.startswith("__") and name.endswith("__")) or inspect.isroutine(value)
    }


def _is_importable(defined: Any) -> bool:
    found = sys.modules.get(defined.__module__)
    for name in defined.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is not None or defined.__module__ == "builtins"


def _content(cell: types.CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # Nothing has been assigned to it yet.
        return None


def _object_parts(value: Any) -> tuple[Any, ...]:
    """What pickle would copy. For a wrapper such as ``numba.njit`` or ``functools.cache``, that is its function."""
    if is_jitted(value):
        return type(value), value.py_func, value.targetoptions
    if isinstance(value, CACHED_FUNCTION):
        return type(value), value.__wrapped__
    try:
        reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(2)
    except Exception:  # Such as a lock or an open file.
        return (type(value),)
    if isinstance(reduced, str):  # It is copied by its name.
        return type(value), getattr(value, "__module__", None), reduced
    return type(value), *(list(part) if isinstance(part, Iterator) else part for part in reduced)


def _installed(module: str) -> tuple[str, str]:
    package = module.partition(".")[0]
    if package == "pvbench":
        return module, fingerprint(module)
    return module, "" if package in (*NUMERICAL_LIBRARIES, *sys.stdlib_module_names) else _hash_of_package(package)


@cache
def _hash_of_package(name: str) -> str:
    """A user's own package may be installed again with an edit, and with the same version."""
    package = vars(sys.modules[name]) if name in sys.modules else {}
    files = [file for folder in package.get("__path__", ()) for file in sorted(Path(folder).rglob("*.py"))]
    files = files or [Path(package.get("__file__") or "")]
    return digest(*(hashlib.sha256(file.read_bytes()).hexdigest() for file in files if file.is_file()))
