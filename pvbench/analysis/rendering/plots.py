"""Figures of trials. Past a few algorithms each gets a panel or a row of its own, so colour never decides."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullLocator

from pvbench.analysis.rendering.style import COLOURS, GREY, line_styles, literal, panels
from pvbench.analysis.rendering.tiles import Lines, tiled
from pvbench.analysis.statistics.ties import TIE_TOLERANCE
from pvbench.arrays import Floats
from pvbench.results.trial import NOISE_FLOOR, Trial, evaluations_to_reach

Trials = Mapping[str, Trial]

MOST_OVERLAID = 7
_STEPS = 200
_EVALUATIONS, _GAP_LABEL = "Objective evaluations", "Relative gap to the best known"


def gap(values: Floats, target: float) -> Floats:
    """(value − target)/target, with ties raised to their tolerance so that a log axis can show them."""
    scale = max(abs(target), NOISE_FLOOR / TIE_TOLERANCE)
    return np.clip((values - target) / scale, TIE_TOLERANCE, 1e100)


def convergence(trials: Trials, target: float, iterations: int | None = None) -> Figure:
    """The median and quartiles of the gap against evaluations, or iterations if each budget is so many."""
    lines = {}
    for label, trial in trials.items():
        steps = np.unique(np.linspace(1, trial.setup.budget, _STEPS).round())
        x = steps * iterations / trial.setup.budget if iterations else steps
        lines[label] = (x, *np.quantile(gap(trial.convergence(steps), target), [0.5, 0.25, 0.75], axis=0))
    # The first evaluations are often absurdly bad, and would squeeze all the rest.
    ceiling = 10 * max(line[1][len(line[1]) // 20] for line in lines.values())
    floor = min(line[2].min() for line in lines.values()) / 3
    return _series(lines, "Iterations" if iterations else _EVALUATIONS, _GAP_LABEL, (floor, ceiling), log_y=True)


def values_so_far(trials: Trials, target: float, label: str) -> Figure:
    """The median of the best value against evaluations, as papers plot it. Past the first few, lines are grey."""
    styles, ceiling = line_styles(list(trials)[:MOST_OVERLAID]), target
    with panels(height=3.6) as (figure, (axes,)):
        for index, (name, trial) in enumerate(trials.items()):
            steps = np.unique(np.linspace(1, trial.setup.budget, _STEPS).round())
            medians = np.median(np.minimum(trial.convergence(steps), 1e100), axis=0)
            style = {"color": GREY, "linewidth": 0.5, "zorder": 1}
            if name in styles:
                style = styles[name] | {"label": literal(name), "markevery": (index / 60, 0.12)}
            axes.plot(steps, medians, **style)
            ceiling = max(ceiling, 3 * medians[len(medians) // 20])
        if target > NOISE_FLOOR:
            axes.axhline(target, color="black", linewidth=0.6, linestyle=":", label="best known")
            axes.set_ylim(target / 1.3, ceiling)
        axes.set(xlabel=_EVALUATIONS, ylabel=literal(label), yscale="log" if target >= 0 else "symlog")
        _thin_log_ticks(axes.yaxis)
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        legend_above(figure, axes)
    return figure


def runtime_ecdf(trials: Trials, threshold: float) -> Figure:
    """The share of runs that have reached the threshold, against evaluations."""
    lines = {}
    for label, trial in trials.items():
        steps = np.linspace(0, trial.setup.budget, 2 * _STEPS)
        lines[label] = (steps, np.mean(evaluations_to_reach(trial, threshold)[:, None] <= steps, axis=0))
    return _series(lines, _EVALUATIONS, "Share of runs that succeeded", (-0.05, 1.05))


def _series(lines: Lines, x_label: str, y_label: str, y_limits: tuple[float, float], *, log_y: bool = False) -> Figure:
    """The lines overlaid if they are few, and otherwise each in a panel of its own."""
    if len(lines) > MOST_OVERLAID:
        return tiled(lines, x_label, y_label, y_limits, log_y=log_y)
    styles = line_styles(lines)
    with panels(height=3.6) as (figure, (axes,)):
        for index, (name, (x, y, *band)) in enumerate(lines.items()):
            axes.plot(x, y, label=literal(name), markevery=(index / 60, 0.12), **styles[name])
            if band:
                axes.fill_between(x, *band, color=styles[name]["color"], alpha=0.2, linewidth=0)
        axes.set(yscale="log" if log_y else "linear", ylim=y_limits, xlabel=x_label, ylabel=y_label)
        axes.yaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        legend_above(figure, axes)
    return figure


def boxes(samples: Mapping[str, Floats], label: str) -> Figure:
    """A box plot and the values themselves, a row an algorithm, on a log axis."""
    with panels(height=0.9 + 0.24 * len(samples)) as (figure, (axes,)):
        axes.boxplot(
            list(samples.values()),
            tick_labels=[literal(name) for name in samples],
            orientation="horizontal",
            whis=(0, 100),
            widths=0.6,
            medianprops={"color": COLOURS[1], "linewidth": 2},
        )
        rows = np.concatenate(
            [row + np.linspace(-0.2, 0.2, len(values)) for row, values in enumerate(samples.values(), 1)]
        )
        axes.plot(np.concatenate(list(samples.values())), rows, ".", color=COLOURS[0], alpha=0.5, markersize=3)
        axes.set(xscale="log", xlabel=label)
        _thin_log_ticks(axes.xaxis)
        axes.invert_yaxis()
    return figure


def final_gaps(trials: Trials, target: float) -> Figure:
    return boxes({label: gap(trial.values, target) for label, trial in trials.items()}, _GAP_LABEL)


def fit(trials: Trials) -> Figure:
    """The data, and the I-V and P-V curves of each trial's best run."""
    first = next(iter(trials.values()))
    data_label = "reconstructed" if first.setup.reconstructed else "data"
    styles = line_styles(trials)
    with panels(1, 2) as (figure, axes):
        draw_curve(axes, first.points, label=data_label, color="black", marker="o", linestyle="", fillstyle="none")
        for label, trial in trials.items():
            draw_curve(axes, trial.curve, label=literal(label), **styles[label] | {"marker": ""})
        legend_above(figure, axes[0])
    return figure


def draw_curve(axes: list[Any], points: pd.DataFrame, **style: Any) -> None:
    """Current on the first axes, and power on the second if there is one. Each ``curve`` is its own line."""
    for _, curve in points.groupby("curve") if "curve" in points else [(1, points)]:
        voltage, current = curve["voltage"], curve["current"]
        for panel, y, name in zip(axes, (current, voltage * current), ("Current (A)", "Power (W)"), strict=False):
            panel.plot(voltage, y, **style)
            panel.set(xlabel="Voltage (V)", ylabel=name)
        style.pop("label", None)


def point_errors(trials: Trials) -> Figure:
    """The individual absolute error and the relative error at each point, for each trial's best run."""
    styles = line_styles(trials)
    with panels(1, 2) as (figure, (absolute, relative)):
        for label, trial in trials.items():
            for number, points in trial.points.groupby("curve"):
                points = points.sort_values("voltage")
                style = styles[label] | {
                    "label": literal(label) if number == 1 else None,
                    "linewidth": 0.7,
                    "markersize": 2.5,
                }
                absolute.plot(points["voltage"], points["iae"], **style)
                relative.plot(points["voltage"], points["re"], **style)
        absolute.set(xlabel="Voltage (V)", ylabel="IAE (A)")
        relative.set(xlabel="Voltage (V)", ylabel="RE")
        legend_above(figure, absolute)
    return figure


def critical_difference(mean_ranks: pd.Series, difference: float) -> Figure:
    """Demšar's diagram: a bar joins algorithms whose mean ranks differ by less than the critical difference."""
    from scikit_posthocs import critical_difference_diagram

    mean_ranks = mean_ranks.rename(literal)
    apart = np.abs(np.subtract.outer(mean_ranks.to_numpy(), mean_ranks.to_numpy())) > difference
    p_values = pd.DataFrame(np.where(apart, 0.0, 1.0), index=mean_ranks.index, columns=mean_ranks.index)
    with panels(height=1.3 + 0.14 * len(mean_ranks)) as (figure, (axes,)):
        critical_difference_diagram(
            mean_ranks,
            p_values,
            ax=axes,
            color_palette=dict.fromkeys(mean_ranks.index, "#444444"),
            elbow_props={"linewidth": 0.7},
            crossbar_props={"color": COLOURS[0]},
        )
        axes.grid(False)
        axes.set_title(f"Mean rank (lower is better); critical difference {difference:.2f}", pad=10)
    return figure


def legend_above(figure: Figure, *axes: Any) -> None:
    """One legend for the labelled lines of these axes."""
    by_label = {label: line for each in axes for line, label in zip(*each.get_legend_handles_labels(), strict=True)}
    handles, labels = list(by_label.values()), list(by_label)
    columns = max(1, min(len(labels), 90 // (max(map(len, labels)) + 8)))
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, handlelength=3)


def _thin_log_ticks(axis: Any) -> None:
    """Minor ticks are slow to draw, and only a short axis needs them for its labels."""
    least, most = sorted(axis.get_view_interval())
    if most > 20 * least:
        axis.set_minor_locator(NullLocator())
