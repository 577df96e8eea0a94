"""One self-contained HTML page, whose tables and figures are also written as files beside it."""

import base64
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering.folders import FileRecord, make_folder
from pvbench.analysis.rendering.latex import to_latex
from pvbench.analysis.rendering.style import mark_reconstructed, save_figure
from pvbench.analysis.rendering.tables import Table, write_csv


@dataclass
class Page:
    """Add blocks in reading order, then ``save``, which removes the last report's files. All text is escaped."""

    folder: Path
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)
    name: str = "report.html"

    def __post_init__(self) -> None:
        make_folder(self.folder)
        self._files = FileRecord(self.folder / self.name)
        self._stems: set[tuple[str, str]] = set()

    def csv(self, name: str, frame: pd.DataFrame) -> None:
        """Write a table that is not shown, beside the page."""
        write_csv(frame, self.folder / name)
        self._files.add(self.folder / name)

    def heading(self, text: str) -> None:
        self.blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self.blocks.append({"kind": "text", "text": text})

    def lead(self, text: str) -> None:
        """The answer that the page opens with."""
        self.blocks.append({"kind": "lead", "text": text})

    def source(self, caption: str, text: str, *, file: str = "", is_open: bool = False) -> None:
        """Text to copy, which opens on a click. With ``file`` it is also written beside the page."""
        if file:
            (self.folder / file).write_text(text.rstrip() + "\n", encoding="utf-8")
            self._files.add(self.folder / file)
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
        table = replace(table, name=self._unused("tables", table.name))
        write_csv(table.frame, self.folder / "tables" / f"{table.name}.csv")
        (self.folder / "tables" / f"{table.name}.tex").write_text(to_latex(table), encoding="ascii")
        self._files.add(*(self.folder / "tables" / f"{table.name}.{kind}" for kind in ("csv", "tex")))
        self.blocks.append({"kind": "table", "table": table, "links": links or {}, "folded": folded})
        return table.name

    def figure(self, name: str, caption: str, figure: Figure, *, reconstructed: bool = False) -> None:
        if reconstructed:
            mark_reconstructed(figure)
        name = self._unused("figures", name)
        stem = self.folder / "figures" / name
        save_figure(figure, stem)
        self._files.add(*(stem.with_name(f"{name}.{kind}") for kind in ("png", "pdf")))
        png = base64.b64encode(stem.with_name(f"{name}.png").read_bytes()).decode()
        self.blocks.append({"kind": "figure", "name": name, "caption": caption, "png": png})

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

    def _unused(self, subfolder: str, name: str) -> str:
        """The name, with a number after it if another file of this page has it in either case."""
        names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
        name = next(name for name in names if (subfolder, name.casefold()) not in self._stems)
        self._stems.add((subfolder, name.casefold()))
        return name
