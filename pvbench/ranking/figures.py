"""A ranking's figures."""

import numpy as np
from matplotlib.figure import Figure

from pvbench.analysis.rendering.plots import legend_above
from pvbench.analysis.rendering.style import COLOURS, GREY, line_styles, literal, panels
from pvbench.ranking import ladder
from pvbench.ranking.standings import Standings

_MOST_NAMED = 7
_LEADERS = 3


def ecdf(standings: Standings) -> Figure:
    """The optimisers asked about, the leaders, the middle one and the last are named. The others are grey."""
    field, order = standings.field, list(standings.scores)
    named = [*dict.fromkeys([*field.asked_about, *order[:_LEADERS], order[len(order) // 2], order[-1]])][:_MOST_NAMED]
    evaluations = np.geomspace(ladder.first_evaluations(field.budget), field.budget, 200)
    styles = line_styles(named)
    with panels(height=4.2) as (figure, (axes,)):
        for label in [*(label for label in order if label not in named), *named]:
            style = {"color": GREY, "linewidth": 0.5, "alpha": 0.6}
            if label in named:
                text = literal(f"{standings.table.loc[label, 'rank']}. {standings.named(label)}")
                width = 2.4 if label in field.asked_about else 1.3
                style = styles[label] | {"label": text, "linewidth": width, "markevery": 0.12}
            axes.plot(evaluations, ladder.ecdf(field.records[label].times, evaluations), **style)
        axes.set(xscale="log", xlim=evaluations[[0, -1]], ylim=(0, 1))
        axes.set(xlabel="Objective evaluations", ylabel="Share of targets reached")
        legend_above(figure, axes)
    return figure


def scores(standings: Standings) -> Figure:
    table = standings.table
    with panels(height=0.8 + 0.17 * len(table)) as (figure, (axes,)):
        for place, (label, row) in enumerate(table.iterrows()):
            colour = COLOURS[label in standings.field.asked_about]
            axes.plot([row["score_low"], row["score_high"]], [place, place], color=colour)
            axes.plot(row["score"], place, "o", color=colour)
        axes.set_yticks(range(len(table)), [literal(standings.named(label)) for label in table.index])
        axes.set(xlabel="Score, with its 95 % interval", ylim=(len(table) - 0.5, -0.5))
        axes.set_xlim(left=0)
    return figure
