"""Many lines, each in a small panel of its own, in front of all the others in grey.

The panels are tiles of a single Axes, since Matplotlib takes several times as long to lay out and draw 30 Axes.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import EngFormatter, MaxNLocator

from pvbench.analysis.rendering.style import GREY, line_styles, literal, panels
from pvbench.arrays import Floats

Lines = Mapping[str, tuple[Any, ...]]  # by label: x, y, and optionally the two edges of a band

_COLUMNS = 5
_PITCH_X, _PITCH_Y = 1.2, 1.3  # from one tile to the next, in units of a tile's size
_GREY_POINTS = 40
_LONGEST_TITLE = 26  # characters on one line


def tiled(lines: Lines, x_label: str, y_label: str, y_limits: tuple[float, float], *, log_y: bool) -> Figure:
    """The x axis starts at 0. Values beyond ``y_limits`` are drawn on the tile's edge."""
    scale = np.log10 if log_y else np.asarray
    widest, (bottom, top) = max(line[0][-1] for line in lines.values()), scale(y_limits)

    def in_tile(x: Floats, y: Floats) -> Floats:
        return np.column_stack([x / widest, np.clip((scale(y) - bottom) / (top - bottom), 0, 1)])

    x_ticks, y_ticks = _ticks(0, widest), _ticks(bottom, top, integer=log_y)
    across, up = x_ticks / widest, (y_ticks - bottom) / (top - bottom)
    grid = [np.array([[x, 0], [x, 1]]) for x in across] + [np.array([[0, y], [1, y]]) for y in up]
    field = [in_tile(*line[:2])[np.linspace(0, len(line[0]) - 1, _GREY_POINTS).astype(int)] for line in lines.values()]
    corners = [np.array([k % _COLUMNS * _PITCH_X, -(k // _COLUMNS) * _PITCH_Y]) for k in range(len(lines))]
    rows, styles = math.ceil(len(lines) / _COLUMNS), line_styles(lines)

    with panels(width=9, height=0.5 + 1.45 * rows) as (figure, (axes,)):
        for shapes, look in ((grid, {"color": "#E6E6E6"}), (field, {"color": GREY, "alpha": 0.4})):
            axes.add_collection(
                LineCollection([each + at for at in corners for each in shapes], linewidths=0.4, **look)
            )
        frames = [Rectangle(tuple(corner), 1, 1) for corner in corners]
        axes.add_collection(PatchCollection(frames, facecolors="none", edgecolors="#CCCCCC"))
        for (name, (x, y, *band)), corner in zip(lines.items(), corners, strict=True):
            colour = styles[name]["color"]
            axes.plot(*(in_tile(x, y) + corner).T, color=colour)
            if band:
                low, high = (in_tile(x, edge) + corner for edge in band)
                axes.fill(*np.vstack([low, high[::-1]]).T, color=colour, alpha=0.2, linewidth=0)
            axes.text(
                *corner + np.array([0.5, 1.03]), _title(name), ha="center", va="bottom", size="small", in_layout=False
            )

        x_texts = list(map(EngFormatter(sep=""), x_ticks))
        y_texts = [f"1e{each:.0f}" if log_y else f"{each:g}" for each in y_ticks]
        axes.set_xticks(np.ravel([across + k * _PITCH_X for k in range(_COLUMNS)]), x_texts * _COLUMNS)
        axes.set_yticks(np.ravel([up - k * _PITCH_Y for k in range(rows)]), y_texts * rows)
        axes.set(xlim=(-0.01, (_COLUMNS - 1) * _PITCH_X + 1.01), ylim=(corners[-1][1] - 0.01, _PITCH_Y), frame_on=False)
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.grid(False)
    return figure


def _ticks(least: float, most: float, *, integer: bool = False) -> Floats:
    ticks = np.asarray(MaxNLocator(3, steps=[1, 2, 4, 5, 10], integer=integer, min_n_ticks=1).tick_values(least, most))
    return ticks[(least <= ticks) & (ticks <= most)]


def _title(label: str) -> str:
    """With the settings below the name, if they are long."""
    return literal(label if len(label) < _LONGEST_TITLE else label.replace(" (", "\n(").replace(", ", ",\n"))
