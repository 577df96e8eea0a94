"""An optimiser packed for workers, which may have neither the user's folder nor a shared disk."""

import io
import marshal
import pickle
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from pvbench.algorithms.base import Optimiser
from pvbench.errors import InputError
from pvbench.sources import local_sources

_PACKAGE = Path(__file__).parents[1]


class Source(NamedTuple):
    path: str
    text: str


class Pickled(NamedTuple):
    data: bytes
    sources: dict[str, Source]  # of a user's modules, for imports inside functions and for messages


def is_bundled(optimiser: Optimiser) -> bool:
    return type(optimiser).__module__.partition(".")[0] == "pvbench"


def own_sources(module: str) -> dict[str, Source]:
    """A user's module and those beside it that it imports. Installed packages are not the user's own."""
    files = local_sources(module) if module in sys.modules and module.partition(".")[0] != "pvbench" else {}
    return {
        name: Source(str(path), path.read_text(encoding="utf-8-sig", errors="replace"))
        for name, path in files.items()
        if name.partition(".")[0] != "pvbench" and not {"site-packages", "dist-packages"} & set(path.parts)
    }


def pack(optimiser: Optimiser) -> Pickled:
    sources = own_sources(type(optimiser).__module__)
    loaded = (sources.keys() & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    for name in loaded:
        cloudpickle.register_pickle_by_value(sys.modules[name])
    try:
        _Pickler(pickled := io.BytesIO()).dump(optimiser)
        return Pickled(pickled.getvalue(), sources)
    except Exception as error:
        raise InputError(
            f"{type(optimiser).__name__} cannot be sent to workers: {error}. Create such objects in minimize."
        ) from None
    finally:
        for name in loaded:
            cloudpickle.unregister_pickle_by_value(sys.modules[name])


@contextmanager
def unpacked(pickled: Pickled) -> Iterator[Optimiser]:
    """A fresh copy, so that nothing carries over from one run to the next."""
    if not pickled.sources:
        yield _Unpickler(io.BytesIO(pickled.data)).load()
        return
    importer = _Importer(pickled.sources)
    sys.meta_path.insert(0, importer)
    try:
        yield _Unpickler(io.BytesIO(pickled.data)).load()
    finally:
        sys.meta_path.remove(importer)
        for name in importer.imported:  # A worker outlives the sweep, and the next one may bring an edit.
            sys.modules.pop(name, None)


def describe_error(error: BaseException, sources: Mapping[str, Source]) -> str:
    """The error, and the last line of the user's own code that it passed through."""
    text = f"{type(error).__name__}: {error}"
    texts = dict(sources.values())
    foreign = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not Path(frame.filename).is_relative_to(_PACKAGE) and "importlib" not in frame.filename
    ]
    frames = [frame for frame in foreign if frame.filename in texts] or foreign[:1]
    if not frames or isinstance(error, SyntaxError):  # which names its own line
        return text
    frame = frames[-1]
    sent = dict(enumerate(texts.get(frame.filename, "").split("\n"), start=1))
    line = sent.get(frame.lineno or 0) or frame.line or ""
    return f'{text}\n  File "{frame.filename}", line {frame.lineno}, in {frame.name}\n    {line.strip()}'.rstrip()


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


class _Importer:
    """Imports a user's modules from the text that was sent."""

    def __init__(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources
        self.imported: list[str] = []

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_package = any(other.startswith(f"{name}.") for other in self._sources)
        if name in self._sources or is_package:
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        self.imported.append(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        if source := self._sources.get(module.__name__):
            module.__file__ = source.path
            exec(compile(source.text, source.path, "exec"), vars(module))
