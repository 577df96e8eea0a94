"""Section 3.2: how the GA's settings were chosen."""

import pandas as pd

from pvbench.paper_tools import Paper, line_panels
from pvbench.reports.bastidas2017.figures import heat_map
from pvbench.reports.bastidas2017.terms import COST


def add_settings(paper: Paper) -> None:
    trials = paper.trials("population")
    sizes = [int(size) for size in trials]
    by_quantity = {
        quantity: {"mean": (sizes, [trial.runs[column].mean() for trial in trials.values()])}
        for quantity, column in ((COST, "value"), ("Evaluations", "evaluations"))
    }
    paper.figure("Fig. 3", "Means over the runs, at 800 W/m² and 47 °C.", line_panels(by_quantity, "Population"))
    least = pd.DataFrame(
        {
            elites: {share: t.values.min() for share, t in paper.trials("operators", elites).items()}
            for elites in paper.labels("operators")
        }
    )
    paper.figure(
        "Fig. 4", "The least cost of the runs, with 20 members.", heat_map(least, "Elites", "Crossover fraction", COST)
    )
    rows = [{"selection": name, **trial.spread()} for name, trial in paper.trials("selection").items()]
    paper.table(
        "Section 3.2",
        "The final cost with two rules of selection, at 800 W/m² and 47 °C.",
        pd.DataFrame(rows),
        digits=3,
    )
