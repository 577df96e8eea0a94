"""The text of a user's modules, from which workers import them and messages quote them."""

import sys
import traceback
from collections.abc import Mapping
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from pvbench.fingerprints import local_sources, read_code

_PACKAGE = Path(__file__).parents[1]
_STANDARD_LIBRARY = Path(traceback.__file__).parent


class Source(NamedTuple):
    path: str
    text: str


def is_bundled(thing: object) -> bool:
    """Whether pvbench itself defines this function, this class, or the class of this object."""
    return str(getattr(thing, "__module__", "")).partition(".")[0] == "pvbench"


def is_installed(file: str | Path) -> bool:
    """Whether the file belongs to Python or to an installed library."""
    path = Path(file)
    return bool({"site-packages", "dist-packages"} & set(path.parts)) or path.is_relative_to(_STANDARD_LIBRARY)


def is_own_module(name: str) -> bool:
    """Whether it is the user's: one of their files, or code without a file, such as a notebook's."""
    if name.partition(".")[0] == "pvbench":
        return False
    module = getattr(sys.modules.get(name), "__dict__", {})
    place = module.get("__file__") or next(iter(module.get("__path__", ())), None)
    if place:
        return not is_installed(place)
    package = name.rpartition(".")[0]
    return is_own_module(package) if package else name not in sys.stdlib_module_names


def origin_of(thing: object) -> str:
    """Where a function, or the class of an object, is defined: ``module.name``."""
    defined = thing if hasattr(thing, "__qualname__") else type(thing)
    return f"{defined.__module__}.{defined.__qualname__}"


def own_sources(module: str) -> dict[str, Source]:
    """A user's module and those beside it that it imports. Installed packages are not the user's own."""
    files = local_sources(module) if module in sys.modules and is_own_module(module) else {}
    return {name: Source(str(path), read_code(path)) for name, path in files.items()}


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


class SentModules:
    """Inside ``with``, a user's modules can be imported from their text.

    They are taken out of ``sys.modules`` again, because a worker outlives the sweep and the next may bring an edit.
    """

    def __init__(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources
        self._imported: dict[str, ModuleType] = {}

    def __enter__(self) -> None:
        if self._sources:
            sys.meta_path.insert(0, self)
            sys.modules.update(self._imported)

    def __exit__(self, *_: object) -> None:
        if self._sources:
            sys.meta_path.remove(self)
            self._imported = {name: sys.modules.pop(name) for name in self._imported if name in sys.modules}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_package = any(other.startswith(f"{name}.") for other in self._sources)
        if name in self._sources or is_package:
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """The usual kind of module will do."""

    def exec_module(self, module: ModuleType) -> None:
        self._imported[module.__name__] = module
        if source := self._sources.get(module.__name__):
            module.__file__ = source.path
            exec(compile(source.text, source.path, "exec"), vars(module))
