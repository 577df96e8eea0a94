"""Hooks for MkDocs: the README as the home page, and an API reference from the docstrings."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
_LINK = re.compile(r"\[([^\]]*)\]\((?!https?:|#)([^)\s]+)\)")
_EXPORT = re.compile(r"^from (\.[\w.]+) import (\w+) as", re.MULTILINE)


def on_files(files: Files, config: Any) -> Files:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    home = _LINK.sub(lambda link: f"[{link[1]}]({posixpath.relpath(link[2], 'docs')})", readme)
    files.append(File.generated(config, "index.md", content=home))
    files.append(File.generated(config, "reference.md", content=_reference()))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """A link to a file of the repository that is not on the site becomes that file's path."""

    def replace(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page.file.src_uri), link[2]))
        return f"{link[1]} (`{target.removeprefix('../')}`)" if target.startswith("../") else link[0]

    return _LINK.sub(replace, markdown)


def _reference() -> str:
    lines = ["# API reference"]
    for package in ("pvbench", "pvbench.algorithms", "pvbench.adapters"):
        stub = (ROOT.joinpath(*package.split(".")) / "__init__.pyi").read_text(encoding="utf-8")
        lines.append(f"## {package}")
        for module, name in sorted(_EXPORT.findall(stub), key=lambda export: export[1].lower()):
            lines.append(f"::: {package}{module}.{name}\n    options: {{heading_level: 3}}")
    return "\n\n".join(lines)
