"""The kinds of figure that only this paper has."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from pvbench.paper_tools import legend_above, line_styles, panels


def paths(x: Any, by_quantity: Mapping[str, tuple[Any, Mapping[str, float]]], x_label: str) -> Figure:
    """For each quantity: a thin line for each run (a row), and labelled levels to compare them with."""
    with panels(math.ceil(len(by_quantity) / 3), 3, width=9, height=2.6) as (figure, axes):
        for panel, (quantity, (runs, levels)) in zip(axes, by_quantity.items(), strict=False):
            panel.plot(x, np.transpose(runs), color="darkgrey", linewidth=0.6)
            for label, style in line_styles(levels).items():
                panel.axhline(levels[label], label=label, **style | {"marker": ""})
            panel.set(xlabel=x_label, ylabel=quantity)
        for unused in axes[len(by_quantity) :]:
            unused.set_visible(False)
        legend_above(figure, axes[0])
    return figure


def heat_map(values: pd.DataFrame, x_label: str, y_label: str, label: str) -> Figure:
    with panels(height=3.8) as (figure, (axes,)):
        sns.heatmap(
            values[::-1],
            ax=axes,
            cmap="viridis",
            annot=True,
            fmt=".2g",
            annot_kws={"size": 7},
            cbar_kws={"label": label},
        )
        axes.set(xlabel=x_label, ylabel=y_label)
    return figure
