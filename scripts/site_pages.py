"""Gathers the site's pages in build/pages: docs/, the README as the home page, and an API reference."""

import posixpath
import re
import shutil
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = ROOT / "build" / "pages"
_LINK = re.compile(r"\[([^\]]*)\]\((?!https?:|#)([^)\s]+)\)")
_EXPORT = re.compile(r"^from (\.[\w.]+) import (\w+) as", re.MULTILINE)


def _with_paths_for_outside_links(markdown: str, page: Path) -> str:
    """A link to a file of the repository that is not on the site becomes that file's path."""

    def replace(link: re.Match[str]) -> str:
        linked = posixpath.normpath(posixpath.join(page.parent.relative_to(PAGES).as_posix(), link[2]))
        return f"{link[1]} (`{linked.removeprefix('../')}`)" if linked.startswith("../") else link[0]

    return _LINK.sub(replace, markdown)


def _home() -> str:
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return _LINK.sub(lambda link: f"[{link[1]}]({posixpath.relpath(link[2], 'docs')})", readme)


def _reference() -> str:
    lines = ["# API reference"]
    for package in ("pvbench", "pvbench.algorithms", "pvbench.adapters"):
        stub = (ROOT.joinpath(*package.split(".")) / "__init__.pyi").read_text(encoding="utf-8")
        lines.append(f"## {package}")
        for module, name in sorted(_EXPORT.findall(stub), key=lambda export: export[1].lower()):
            lines.append(f"::: {package}{module}.{name}\n    options: {{heading_level: 3}}")
    return "\n\n".join(lines)


if __name__ == "__main__":
    shutil.rmtree(PAGES, ignore_errors=True)
    shutil.copytree(ROOT / "docs", PAGES)
    (PAGES / "index.md").write_text(_home(), encoding="utf-8")
    (PAGES / "reference.md").write_text(_reference(), encoding="utf-8")
    for page in PAGES.rglob("*.md"):
        page.write_text(_with_paths_for_outside_links(page.read_text(encoding="utf-8"), page), encoding="utf-8")
