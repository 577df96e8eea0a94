"""The kinds of figure that several papers share."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pvbench.analysis.rendering.plots import draw_curve, legend_above
from pvbench.analysis.rendering.style import line_styles, literal, panels
from pvbench.data.curve import Curve
from pvbench.physics.circuit import Circuit

# By label: data drawn as markers, and a model drawn as a line. Either may be None.
Family = Mapping[str, tuple[Curve | None, Circuit | None]]
# By label: x and y.
Lines = Mapping[str, tuple[Any, Any]]

_MOST_MARKERS = 40


def curve_families(families: Mapping[str, Family], *, power: bool = False) -> Figure:
    """I-V curves, a panel for each family; with ``power`` a row for each, with the P-V curves beside them."""
    columns = 2 if power else min(len(families), 2)
    rows = len(families) if power else math.ceil(len(families) / columns)
    styles = line_styles(dict.fromkeys(label for family in families.values() for label in family))
    with panels(rows, columns, height=3.2 if rows == 1 else 2.7) as (figure, axes):
        for index, (title, family) in enumerate(families.items()):
            own = axes[2 * index : 2 * index + 2] if power else [axes[index]]
            own[0].set_title(literal(title))
            for label, (data, model) in family.items():
                _draw_pair(own, data, model, literal(label), styles[label])
        legend_above(figure, axes[0])
    return figure


def _draw_pair(axes: list[Any], data: Curve | None, model: Circuit | None, label: str, style: dict[str, Any]) -> None:
    if data:
        points = pd.DataFrame({"voltage": data.voltage, "current": data.current})
        markers = {"linestyle": "", "fillstyle": "none", "markevery": math.ceil(len(points) / _MOST_MARKERS)}
        draw_curve(axes, points, **style | markers, label=None if model else label)
    if model:
        voltage = np.linspace(0, model.key_points().voc, 200)
        line = pd.DataFrame({"voltage": voltage, "current": model.current(voltage)})
        draw_curve(axes, line, **style | {"marker": ""}, label=label)


def line_panels(
    by_quantity: Mapping[str, Lines],
    x_label: str,
    *,
    log: Collection[str] = (),
    markers: bool = True,
    joined: bool = True,
    shared_rows: bool = False,
) -> Figure:
    """A panel for each quantity, which labels its y axis. ``log`` names the axes that are logarithmic.

    Args:
        joined: false for points that are unrelated, so that no line should join them.
    """
    plain = ({} if markers else {"marker": ""}) | ({} if joined else {"linestyle": "", "fillstyle": "none"})
    columns = 3 if len(by_quantity) in (3, 5, 6) else min(len(by_quantity), 2)
    rows = math.ceil(len(by_quantity) / columns)
    styles = line_styles(dict.fromkeys(label for lines in by_quantity.values() for label in lines))
    with panels(
        rows,
        columns,
        width=7.2 if columns < 3 else 9,
        height=3.2 if rows == 1 else 2.6,
        sharey="row" if shared_rows else False,
    ) as (figure, axes):
        for panel, (quantity, lines) in zip(axes, by_quantity.items(), strict=False):
            for label, (x, y) in lines.items():
                panel.plot(x, y, label=literal(label), **styles[label] | plain)
            panel.set(xlabel=x_label, ylabel=quantity)
            panel.set(xscale="log" if x_label in log else "linear", yscale="log" if quantity in log else "linear")
        for unused in axes[len(by_quantity) :]:
            unused.set_visible(False)
        if len(styles) > 1:
            legend_above(figure, *axes)
    return figure
