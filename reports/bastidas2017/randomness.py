"""Sections 3.2 and 4.1: whether the GA's settings are the best, and whether its runs agree."""

import numpy as np
import pandas as pd

from pvbench.paper_tools import Paper
from pvbench.reports.bastidas2017.terms import STOPS

_OUR_MUTATION = "MATLAB documents only the idea of its mutation, so our GA may differ from the authors' here."


def add_best_settings(paper: Paper) -> None:
    chosen = {stop: paper.trial("evolution", stop).values for stop in STOPS}
    others = {
        stop: {
            (elites, share): trial.values
            for elites in paper.labels("other operators", stop)
            for share, trial in paper.trials("other operators", stop, elites).items()
        }
        for stop in STOPS
    }
    medians = pd.DataFrame(
        {
            stop: {key: np.median(runs) for key, runs in ({("15", "0.85"): chosen[stop]} | others[stop]).items()}
            for stop in STOPS
        }
    )
    caption = "The median final cost at 800 W/m² and 47 °C, under each stopping rule. The first row is the paper's."
    paper.table("Fig. 4, tested", caption, medians.reset_index(names=["elites", "crossover fraction"]), digits=3)
    elites, share = medians["PM"].idxmin()  # type: ignore[misc]
    paper.claim(
        "15 elites and a crossover fraction of 85 % are in the region of the lowest cost.",
        {
            words: paper.is_lower((chosen[stop], runs) for runs in others[stop].values())
            for stop, words in STOPS.items()
        },
        test="For each of six settings outside that region: the runs with the paper's setting end lower.",
        evidence=f"The median cost is {medians['PM'].iloc[0]:.2g} with the paper's setting, and "
        f"{medians['PM'].min():.2g} with {elites} elites and a fraction of {share}. {_OUR_MUTATION}",
        table="Fig. 4, tested",
    )


def add_agreement(paper: Paper) -> None:
    printed_mean, rows = float(paper.printed("text").iloc[0, 0]), []
    for stop in STOPS:
        costs = paper.trial("evolution", stop).values
        rows.append((stop, costs.mean(), *100 * (np.array([costs.min(), costs.max()]) / costs.mean() - 1)))
    table = pd.DataFrame(rows, columns=["method", "mean cost", "lowest (% of the mean)", "highest (% of the mean)"])
    paper.table("Section 4.1, spread", "How far the runs end from their mean.", table, digits=3)
    _, mean, lowest, highest = table.iloc[0]
    paper.claim(
        "The runs agree: their final costs lie within +1.4 and −3.5 % of their mean.",
        [],
        test="None. A GA that never left its guess would pass, so agreement shows something only at the paper's cost.",
        evidence=f"Our runs end from {lowest:+.0f} to {highest:+.0f} % of their mean. But that mean is {mean:.2g}, and "
        f"the paper's is {printed_mean:.2g}, so the two spreads cannot be compared. {_OUR_MUTATION}",
        table="Section 4.1, spread",
    )
