"""The one figure style. Nothing here touches pyplot or leaves Matplotlib's settings changed."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart, without the pale yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# Paul Tol's muted and dark colours, for a page that must tell more than seven algorithms apart.
_MORE_COLOURS = (
    "#332288",
    "#882255",
    "#999933",
    "#44AA99",
    "#AA4499",
    "#117733",
    "#CC6677",
    "#663333",
    "#225555",
    "#666633",
)
GREY = "#999999"
# Their counts share no factor with the colours', so 35 series all differ without colour too.
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))

_SETTINGS: Any = {
    **matplotlib.style.library["seaborn-v0_8-whitegrid"],
    **matplotlib.style.library["seaborn-v0_8-paper"],
    "axes.labelsize": 9.6,
    "font.size": 9.6,
    "legend.fontsize": 8.8,
    "xtick.labelsize": 8.8,
    "ytick.labelsize": 8.8,
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "font.sans-serif": ["DejaVu Sans"],
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markeredgewidth": 0.8,
    "lines.markersize": 4,
    "patch.linewidth": 0.8,
    "pdf.fonttype": 42,  # Publishers refuse the default Type 3 fonts.
}
_pinned: ContextVar[Mapping[str, dict[str, Any]]] = ContextVar("pinned", default=MappingProxyType({}))


@contextmanager
def panels(
    rows: int = 1, columns: int = 1, *, width: float = 7.2, height: float = 3.2, **options: Any
) -> Iterator[tuple[Figure, list[Any]]]:
    """A figure and its axes in reading order, in the project's style inside the ``with`` block.

    Args:
        width: of the figure, in inches.
        height: of each row, in inches.
    """
    with mpl.rc_context(_SETTINGS):
        figure = Figure(figsize=(width, height * rows), layout="constrained")
        yield figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def line_styles(labels: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour, a marker and a dash pattern for each label, as arguments of ``plot``."""
    labels, pinned = list(labels), _pinned.get()
    taken = {pinned[label]["color"] for label in labels if label in pinned}
    free = (style for style in _styles(COLOURS) if style["color"] not in taken or taken.issuperset(COLOURS))
    return {label: dict(pinned[label]) if label in pinned else next(free) for label in labels}


@contextmanager
def pinned_styles(labels: Iterable[str]) -> Iterator[None]:
    """Inside the ``with`` block, each of these labels has the same style in every figure."""
    token = _pinned.set(dict(zip(dict.fromkeys(labels), _styles((*COLOURS, *_MORE_COLOURS)), strict=False)))
    try:
        yield
    finally:
        _pinned.reset(token)


def _styles(colours: Iterable[str]) -> Iterator[dict[str, Any]]:
    for colour, marker, dashes in zip(*map(itertools.cycle, (colours, _MARKERS, _DASHES)), strict=False):
        yield {"color": colour, "marker": marker, "linestyle": dashes}


def literal(text: object) -> str:
    """A user's text as a label: Matplotlib reads $…$ as mathematics, and hides labels that start with _."""
    escaped = str(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def mark_reconstructed(figure: Figure) -> None:
    """Say so on the figure itself, since a figure travels without its caption."""
    figure.text(0.995, 0.005, "Reconstructed data", ha="right", va="bottom", fontsize=7, color="#555555")
    layout: Any = figure.get_layout_engine()
    margin = 0.14 / figure.get_figheight()
    layout.set(rect=(0, margin, 1, 1 - margin))


def save_figure(figure: Figure, stem: Path, formats: Iterable[str] = ("png", "pdf")) -> None:
    """Write ``stem.png`` and ``stem.pdf``."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    with mpl.rc_context(_SETTINGS):
        for extension in formats:
            undated = {"CreationDate": None} if extension == "pdf" else None
            figure.savefig(stem.with_name(f"{stem.name}.{extension}"), dpi=150, metadata=undated)
            figure.set_layout_engine("none")  # The layout is settled, and costs as much as the drawing.
