"""A user's optimiser or function packed for workers, which may have neither the user's folder nor a shared disk."""

import io
import marshal
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import CodeType
from typing import Any, NamedTuple

import cloudpickle

from pvbench.errors import InputError
from pvbench.usercode.modules import SentModules, Source, is_bundled, own_sources


class Pickled(NamedTuple):
    data: bytes
    sources: dict[str, Source]  # of a user's modules, for imports inside functions and for messages


def pack(thing: Any) -> Pickled:
    defined = thing.func if isinstance(thing, partial) else thing
    # An adapter is pvbench's own, but may hold a user's class.
    held = getattr(defined, "sources", {}) if is_bundled(defined) else {}
    sources = {**own_sources(getattr(defined, "__module__", None) or ""), **held}
    loaded = (sources.keys() & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    for name in loaded:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        _Pickler(stream := io.BytesIO()).dump(thing)
        return Pickled(stream.getvalue(), sources)
    except Exception as error:
        name = getattr(defined, "__name__", type(defined).__name__)
        raise InputError(
            f"{name} cannot be sent to workers: {error}. Create such objects inside the function that uses them."
        ) from None
    finally:
        for name in loaded:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


@contextmanager
def unpacked(pickled: Pickled) -> Iterator[Any]:
    """A fresh copy, so that nothing carries over from one run to the next."""
    with SentModules(pickled.sources):
        yield _Unpickler(io.BytesIO(pickled.data)).load()


class _Pickler(cloudpickle.Pickler):
    """Keeps the file names in code, which cloudpickle drops. Messages and debuggers need them."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return _load_code, (marshal.dumps(value), sys.version_info[:2])
        return super().reducer_override(value)


def _load_code(code: bytes, python: tuple[int, int]) -> Any:
    if python != sys.version_info[:2]:
        raise RuntimeError(f"a worker needs Python {python[0]}.{python[1]}, as the command has")
    return marshal.loads(code)


class _Unpickler(pickle.Unpickler):
    """Builds each class anew. cloudpickle would reuse the user's own, and overwrite its methods with copies.

    It has no public way to prevent that, so pyproject.toml bounds its version.
    """

    def find_class(self, module: str, name: str) -> Any:
        found = super().find_class(module, name)
        if name == "_make_skeleton_class":  # Its fifth argument is the identity under which it is reused.
            return lambda *arguments: found(*arguments[:4], None, *arguments[5:])
        return found
