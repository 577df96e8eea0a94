"""A ranking's figures."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pvbench.analysis.rendering.style import COLOURS, GREY, line_styles, literal, panels
from pvbench.arrays import Floats
from pvbench.ranking import ladder
from pvbench.ranking.records import Record
from pvbench.ranking.standings import Standings

_MOST_NAMED = 7
_MOST_IN_ONE_PANEL = 16
_TRACK_STYLES = {"cost": (COLOURS[0], "o"), "errors": (COLOURS[2], "s"), "model": (COLOURS[3], "D")}
_MARKED = "#FFE9D6"


def scores(standings: Standings) -> Figure:
    """A row for each optimiser, in two columns if they are many, so that the figure fits a third of a page."""
    table, order = standings.table, standings.order
    columns = 1 if len(order) <= _MOST_IN_ONE_PANEL else 2
    rows = math.ceil(len(order) / columns)
    with panels(1, columns, height=0.9 + 0.145 * rows, sharex=True) as (figure, axes):
        for column, panel in enumerate(axes):
            labels = order[column * rows : (column + 1) * rows]
            for place, label in enumerate(labels):
                row = table.loc[label]
                colour, marker = _TRACK_STYLES[row["track"]]
                if standings.is_marked(label):
                    panel.axhspan(place - 0.5, place + 0.5, color=_MARKED, zorder=0)
                if place and row["track"] != table.loc[labels[place - 1], "track"]:
                    panel.axhline(place - 0.5, color=GREY, linewidth=0.6)
                panel.plot([row["score_low"], row["score_high"]], [place, place], color=colour)
                panel.plot(row["score"], place, marker, color=colour, clip_on=False)
            names = [literal(f"{table.loc[label, 'track_rank']}. {standings.named(label)}") for label in labels]
            panel.set_yticks(range(len(labels)), names, fontsize=7.5)
            panel.set(xlim=(0, 1), ylim=(rows - 0.5, -0.5))
            panel.set_xlabel(f"{standings.lineup.benchmark.ladder.headline.capitalize()} score")
            panel.grid(axis="y", visible=False)
        keys = [
            Line2D([], [], color=_TRACK_STYLES[track][0], marker=_TRACK_STYLES[track][1], label=f"Sees the {track}")
            for track in reversed(standings.tracks)
        ]
        figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
    return figure


def final_gaps(standings: Standings) -> Figure:
    """For each target, the share of the runs that reach it."""
    gaps = np.array(standings.lineup.benchmark.ladder.gaps)
    axis = {
        "xlim": gaps[[0, -1]],
        "xlabel": "Gap above the best value, relative to it",
        "ylabel": "Share of runs within it",
    }
    return _lines(standings, list(standings.scores), gaps, lambda each: np.isfinite(each.times).mean(axis=(0, 1)), axis)


def ecdf(standings: Standings) -> Figure:
    """Without the model track, whose work is not counted in evaluations."""
    budget, table = standings.lineup.benchmark.first.budget, standings.table
    counts = np.geomspace(ladder.first_evaluations(budget), budget, 200)
    axis = {"xlim": counts[[0, -1]], "xlabel": "Objective evaluations", "ylabel": "Share of targets reached"}
    counted = list(table.index[table["track"] != "model"])
    return _lines(standings, counted, counts, lambda each: ladder.ecdf(each.times, counts), axis)


def _lines(
    standings: Standings, labels: list[str], x: Floats, line_of: Callable[[Record], Floats], axis: dict[str, Any]
) -> Figure:
    """The optimisers asked about are named, with each track's best and the widest track's middle. Others are grey."""
    lineup, widest = standings.lineup, max(standings.tracks.values(), key=len)
    leaders = [own[0] for own in reversed(standings.tracks.values())]
    wanted = dict.fromkeys([*lineup.asked_about, *lineup.imports, *leaders, *widest[:2], widest[len(widest) // 2]])
    styles = line_styles(list(wanted)[:_MOST_NAMED])
    with panels(height=4.0) as (figure, (axes,)):
        for label in sorted(labels, key=styles.__contains__):
            style = {"color": GREY, "linewidth": 0.5, "alpha": 0.6}
            if label in styles:
                row, width = standings.table.loc[label], 2.4 if standings.is_marked(label) else 1.3
                text = literal(f"{standings.named(label)} ({row['track']} track, rank {row['track_rank']})")
                style = styles[label] | {"label": text, "linewidth": width, "markevery": 0.12}
            axes.plot(x, line_of(lineup.records[label]), **style)
        axes.set(xscale="log", ylim=(0, 1.02), **axis)
        figure.legend(loc="outside upper center", ncols=2)
    return figure
