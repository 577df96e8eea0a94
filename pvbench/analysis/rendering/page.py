"""One self-contained HTML page, whose tables and figures are also written as files beside it."""

import base64
import itertools
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering.folders import FileRecord, make_folder, read_own_page
from pvbench.analysis.rendering.latex import to_latex
from pvbench.analysis.rendering.style import mark_reconstructed, save_figure
from pvbench.analysis.rendering.tables import Table, write_csv

_log = logging.getLogger("pvbench")


@dataclass
class Page:
    """Add blocks in reading order, then ``save``, which removes the last report's files. All text is escaped.

    It writes over no file of the user's. Its own file then gets a number after its name.
    """

    folder: Path
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)
    name: str = "report.html"

    def __post_init__(self) -> None:
        make_folder(self.folder)
        self._taken: set[str] = set()
        (page,) = self._unused(self.name, may_write=lambda file: not file.exists() or bool(read_own_page(file)))
        self.name, self._files = page.name, FileRecord(page)

    def csv(self, name: str, frame: pd.DataFrame) -> None:
        """Write a table that is not shown, beside the page."""
        (file,) = self._unused(name)
        write_csv(frame, file)
        self._files.add(file)

    def write(self, name: str, text: str) -> Path:
        """Write a text file beside the page."""
        (file,) = self._unused(name)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text.rstrip() + "\n", encoding="utf-8")
        self._files.add(file)
        return file

    def heading(self, text: str) -> None:
        self.blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self.blocks.append({"kind": "text", "text": text})

    def lead(self, text: str) -> None:
        """The answer that the page opens with."""
        self.blocks.append({"kind": "lead", "text": text})

    def source(self, caption: str, text: str, *, file: str = "", is_open: bool = False) -> None:
        """Text to copy, which opens on a click. With ``file`` it is also written beside the page."""
        file = file and self.write(file, text).name
        self.blocks.append({"kind": "source", "caption": caption, "text": text, "file": file, "is_open": is_open})

    def warning(self, text: str) -> None:
        self.blocks.append({"kind": "warning", "text": text})

    def bullets(self, items: list[str]) -> None:
        self.blocks.append({"kind": "bullets", "lines": items})

    def table(self, table: Table, *, links: Mapping[str, Sequence[str]] | None = None, folded: bool = False) -> str:
        """Returns the table's anchor on the page.

        Args:
            links: by column, where each of its cells leads.
            folded: whether the table opens only on a click.
        """
        csv, tex = self._unused(f"tables/{table.name}.csv", f"tables/{table.name}.tex")
        table = replace(table, name=csv.stem)
        write_csv(table.frame, csv)
        tex.write_text(to_latex(table), encoding="ascii")
        self._files.add(csv, tex)
        self.blocks.append({"kind": "table", "table": table, "links": links or {}, "folded": folded})
        return table.name

    def figure(self, name: str, caption: str, figure: Figure, *, reconstructed: bool = False) -> None:
        if reconstructed:
            mark_reconstructed(figure)
        png, pdf = self._unused(f"figures/{name}.png", f"figures/{name}.pdf")
        save_figure(figure, png.with_suffix(""))
        self._files.add(png, pdf)
        picture = base64.b64encode(png.read_bytes()).decode()
        self.blocks.append({"kind": "figure", "name": png.stem, "caption": caption, "png": picture})

    def files(self) -> list[Path]:
        """Those written beside the page so far."""
        return self._files.current()

    def save(self) -> Path:
        loader = jinja2.PackageLoader("pvbench.analysis.rendering", ".")
        environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        html = environment.get_template("page.html.j2").render(page=self, version=version("pvbench"))
        (self.folder / self.name).write_text(html, encoding="utf-8")
        self._files.remove_stale()
        return self.folder / self.name

    def _unused(self, *names: str, may_write: Callable[[Path], bool] | None = None) -> list[Path]:
        """Their paths, with a number if this page has such a name already, in either case, or if the user has."""
        wanted = [self.folder / name for name in names]
        paths, numbers, may_write = wanted, itertools.count(2), may_write or self._files.may_write
        users = [path for path in wanted if str(path).casefold() not in self._taken and not may_write(path)]
        while any(str(path).casefold() in self._taken or not may_write(path) for path in paths):
            number = next(numbers)
            paths = [path.with_stem(f"{path.stem}-{number}") for path in wanted]
        for path in users:
            _log.warning(
                "%s is not as pvbench wrote it, so it is kept. The new one is %s.", path, paths[wanted.index(path)].name
            )
        self._taken.update(str(path).casefold() for path in paths)
        return paths
