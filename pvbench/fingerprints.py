"""Which source files a module's behaviour depends on, and a hash of their code.

The hash keys both Numba's cache and stored trials, so neither outlives the code that made it. Comments,
docstrings and layout do not count, because they change no result.
"""

import ast
import hashlib
import sys
import threading
from functools import cache, lru_cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from pvbench.garbage import collection_paused

# What these modules compute, the data and the limits, is in a trial's key by value, and they define no kernel.
_LEFT_OUT = ("pvbench.data.catalog", "pvbench.problems.bounds", "pvbench.options")
_parser = threading.Lock()


class _Parsed(NamedTuple):
    code_hash: str
    imports: list[ast.Import | ast.ImportFrom]


@cache
def fingerprint(module: str) -> str:
    """A hash of the code of one of pvbench's modules, and of all the local modules that it imports."""
    return digest(*(name + _parse_once(path).code_hash for name, path in sorted(local_sources(module).items())))


def hash_of_code(text: str) -> str:
    return _parse(text).code_hash


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def read_code(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def local_sources(module: str) -> dict[str, Path]:
    """The files of an imported module and of what it imports from its own folder, or else from pvbench."""
    file = getattr(sys.modules[module], "__file__", None)
    if file is None or not file.endswith(".py") or not Path(file).is_file():
        return {}
    found, pending = {module: Path(file)}, [module]
    while pending:
        importer = pending.pop()
        for name in _imported_names(importer, found[importer]):
            if name not in found and name not in _LEFT_OUT and (path := _local_file(name, module, file)):
                found[name] = path
                pending.append(name)
    return found


def _local_file(name: str, beside: str, its_file: str) -> Path | None:
    """The file of a module, if it is in the same tree as the imported module ``beside``."""
    parts, package, path = name.split("."), beside.partition(".")[0], Path(its_file)
    if package == "pvbench":  # In a checkout its packages are not all in one folder.
        parents = (".".join(parts[:depth]) for depth in (2, 1) if depth < len(parts) and parts[0] == package)
        parent = next((each for each in parents if hasattr(sys.modules.get(each), "__path__")), None)
        if parent is None:
            return None
        stem = Path(sys.modules[parent].__path__[0], *parts[parent.count(".") + 1 :])
    else:
        root = path.parents[beside.count(".") + (path.name == "__init__.py")]
        if parts[0] == "pvbench":
            return None
        stem = root.joinpath(*parts)
    return _module_at(stem) if package == "pvbench" else _module_at.__wrapped__(stem)


@cache  # pvbench's own files are looked for again and again, and do not come or go.
def _module_at(stem: Path) -> Path | None:
    return next(filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py")), None)


@cache
def _parse_once(path: Path) -> _Parsed:
    """For pvbench's own files, so that the hash describes the code that was loaded."""
    return _parse(read_code(path), str(path))


@lru_cache(maxsize=256)
def _parse(text: str, file: str = "<unknown>") -> _Parsed:
    tree = _syntax_tree(text, file)
    words, imports = [], []
    nodes: list[ast.AST] = [tree]
    for node in nodes:  # The list grows as the children are found.
        if isinstance(node, ast.Import | ast.ImportFrom):
            imports.append(node)
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
        nodes += ast.iter_child_nodes(node)
        words.append(type(node).__name__)
        # `ast.dump` differs between versions of Python, which add fields. Those are empty in older code.
        for field, value in ast.iter_fields(node):
            if isinstance(value, list):
                words += [field, *map(_word, value)] if value else []
            elif value is not None:
                words += [field, _word(value)]
    return _Parsed(digest(*words), imports)


def _syntax_tree(text: str, file: str) -> ast.Module:
    """Python 3.11 raises a SystemError if a garbage collection lets another thread parse meanwhile, as on Dask."""
    with _parser, collection_paused():
        return ast.parse(text, file)


def _word(value: object) -> str:
    return "node" if isinstance(value, ast.AST) else ascii(value)


def _imported_names(module: str, path: Path) -> list[str]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = []
    is_bundled = module.partition(".")[0] == "pvbench"
    for node in (_parse_once(path) if is_bundled else _parse(read_code(path), str(path))).imports:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif package or not node.level:
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names
