"""One self-contained HTML page, whose tables and figures are also written as files beside it."""

import base64
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
from matplotlib.figure import Figure

from pvbench.analysis.style import mark_reconstructed, save_figure
from pvbench.analysis.tables import Table, write_table
from pvbench.errors import InputError


@dataclass
class Page:
    """Add blocks in reading order, then ``save``. All text is escaped."""

    folder: Path
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        make_folder(self.folder)

    def heading(self, text: str) -> None:
        self.blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        self.blocks.append({"kind": "text", "text": text})

    def warning(self, text: str) -> None:
        self.blocks.append({"kind": "warning", "text": text})

    def bullets(self, items: list[str]) -> None:
        self.blocks.append({"kind": "bullets", "lines": items})

    def table(self, table: Table, *, links: list[str] | None = None, folded: bool = False) -> None:
        """
        Args:
            links: where each row's first cell leads.
            folded: whether the table opens only on a click.
        """
        write_table(table, self.folder / "tables")
        self.blocks.append({"kind": "table", "table": table, "links": links, "folded": folded})

    def figure(self, name: str, caption: str, figure: Figure, *, reconstructed: bool = False) -> None:
        if reconstructed:
            mark_reconstructed(figure)
        stem = self.folder / "figures" / name
        save_figure(figure, stem)
        png = base64.b64encode(stem.with_name(f"{name}.png").read_bytes()).decode()
        self.blocks.append({"kind": "figure", "name": name, "caption": caption, "png": png})

    def save(self, name: str = "report.html") -> Path:
        loader = jinja2.PackageLoader("pvbench.analysis", ".")
        environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        html = environment.get_template("page.html.j2").render(page=self, version=version("pvbench"))
        (self.folder / name).write_text(html, encoding="utf-8")
        return self.folder / name


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write to {folder} ({error.strerror}). Choose another folder.") from None
