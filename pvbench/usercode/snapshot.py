"""A user's optimiser or function, frozen with all the values that it refers to.

Runs use copies of the snapshot, here or on workers that have neither the user's folder nor a shared disk. So what
runs is always what was identified, whatever the user changes afterwards.
"""

import functools
import io
import marshal
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType
from typing import Any, NamedTuple

import cloudpickle
from numba.extending import is_jitted

from pvbench.errors import InputError
from pvbench.usercode.identity import CACHED_FUNCTION, identify
from pvbench.usercode.modules import SentModules, Source, is_own_module


class Snapshot(NamedTuple):
    data: bytes
    hash: str
    sources: dict[str, Source]  # of a user's modules, for imports inside functions and for messages

    @contextmanager
    def copy(self) -> Iterator[Any]:
        """A fresh one, so that nothing carries over from one run to the next."""
        with SentModules(self.sources):
            yield _Unpickler(io.BytesIO(self.data)).load()


def take_snapshot(thing: Any) -> Snapshot:
    identity, stream = identify(thing), io.BytesIO()
    loaded = (identity.modules & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    for name in loaded:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        _Pickler(stream).dump(thing)
    except Exception as error:
        defined = thing.func if isinstance(thing, functools.partial) else thing
        name = getattr(defined, "__name__", type(defined).__name__)
        raise InputError(
            f"{name} cannot be sent to workers: {error}. Create such objects inside the function that uses them."
        ) from None
    finally:
        for name in loaded:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])
    return Snapshot(stream.getvalue(), identity.hash, identity.sources)


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # With its file's name, which cloudpickle drops and messages need.
            return _load_code, (marshal.dumps(value), sys.version_info[:2])
        # These two would bring results or machine code that were made with other values.
        if isinstance(value, CACHED_FUNCTION) and is_own_module(value.__module__):
            return _cache_anew, (value.__wrapped__, value.cache_parameters())
        if is_jitted(value) and is_own_module(value.py_func.__module__):
            return _jit_anew, (type(value), value._reduce_states() | {"uuid": identify(value).hash})
        return super().reducer_override(value)


def _load_code(code: bytes, python: tuple[int, int]) -> Any:
    if python != sys.version_info[:2]:
        raise RuntimeError(f"a worker needs Python {python[0]}.{python[1]}, as the command has")
    return marshal.loads(code)


def _cache_anew(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _jit_anew(kind: Any, state: dict[str, Any]) -> Any:
    """Numba reuses a function that has the same ``uuid``. That is private, so pyproject.toml bounds its version."""
    return kind._rebuild(**state)


class _Unpickler(pickle.Unpickler):
    """Builds each class anew. cloudpickle would reuse the user's own, and overwrite its methods with copies.

    It has no public way to prevent that, so pyproject.toml bounds its version.
    """

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name == "_make_skeleton_class":  # Its fifth argument is the identity under which it is reused.
            return lambda *arguments: found(*arguments[:4], None, *arguments[5:])
        return found
