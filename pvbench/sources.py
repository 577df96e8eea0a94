"""Which source files a module's behaviour depends on, and a hash of their code.

The hash keys both Numba's cache and stored trials, so neither outlives the code that made it. Comments,
docstrings and layout do not count, because they change no result.
"""

import ast
import hashlib
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple


class _Parsed(NamedTuple):
    code_hash: str
    imports: list[ast.Import | ast.ImportFrom]


@cache
def fingerprint(module: str, without: tuple[str, ...] = ()) -> str:
    """A hash of the code of an imported module and of all the local modules that it imports.

    Args:
        without: modules to leave out, along with whatever only they import.
    """
    return digest(*(name + _parse(path).code_hash for name, path in sorted(local_sources(module, without).items())))


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def local_sources(module: str, without: tuple[str, ...] = ()) -> dict[str, Path]:
    """The files of an imported module and of what it imports from its own folder or installed package."""
    file = getattr(sys.modules[module], "__file__", None)
    if file is None or not file.endswith(".py") or not Path(file).is_file():
        return {}
    path = Path(file)
    root = path.parents[module.count(".") + (path.name == "__init__.py")]
    installed = root.name in ("site-packages", "dist-packages")
    package = module.partition(".")[0]

    found, pending = {module: path}, [module]
    while pending:
        importer = pending.pop()
        for name in _imported_names(importer, found[importer]):
            if name in found or name in without or (installed and name.partition(".")[0] != package):
                continue
            stem = root.joinpath(*name.split("."))
            for candidate in (stem.with_suffix(".py"), stem / "__init__.py"):
                if candidate.is_file():
                    found[name] = candidate
                    pending.append(name)
                    break
    return found


@cache
def _parse(path: Path) -> _Parsed:
    """Each file is read once, so that the hash describes the code that was loaded."""
    tree = ast.parse(path.read_text(encoding="utf-8-sig", errors="replace"), str(path))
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


def _word(value: object) -> str:
    return "node" if isinstance(value, ast.AST) else ascii(value)


def _imported_names(module: str, path: Path) -> list[str]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = []
    for node in _parse(path).imports:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif package or not node.level:
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names
