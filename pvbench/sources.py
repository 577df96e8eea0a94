"""Which source files a module's behaviour depends on, and a hash of them.

The hash keys both Numba's cache and stored trials, so neither outlives the code that made it.
"""

import ast
import hashlib
import sys
from functools import cache
from importlib.util import resolve_name
from pathlib import Path


@cache
def fingerprint(module: str) -> str:
    """A hash of an imported module's source and of all the local source that it imports."""
    return digest(*(name + _text(path) for name, path in sorted(local_sources(module).items())))


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def local_sources(module: str) -> dict[str, Path]:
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
            if name in found or (installed and name.partition(".")[0] != package):
                continue
            stem = root.joinpath(*name.split("."))
            for candidate in (stem.with_suffix(".py"), stem / "__init__.py"):
                if candidate.is_file():
                    found[name] = candidate
                    pending.append(name)
                    break
    return found


@cache
def _text(path: Path) -> str:
    """Read once, so that the hash describes the code that was loaded, and alike for any line ending."""
    return path.read_text(encoding="utf-8-sig", errors="replace")


@cache
def _imported_names(module: str, path: Path) -> list[str]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = []
    for node in ast.walk(ast.parse(_text(path))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names
