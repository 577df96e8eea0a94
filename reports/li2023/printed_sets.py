"""Tables 1 and 3 and Figs. 7–8: the printed parameter sets, and ours."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pvbench.paper_tools import SMALL_DIFFERENCE, Paper, Printed, Verdict, curve_families, like_printed, line_panels
from pvbench.reports.li2023.terms import (
    AHA_TRIAL,
    CELLS,
    PAPERS_TERMS,
    is_inside_limits,
    printed_modules,
    reference_cell,
)


def add_printed_sets(paper: Paper) -> None:
    points = paper.best_fit(*AHA_TRIAL)[1].connected(series=CELLS).key_points()
    why = paper.stand_in(paper.trial(*AHA_TRIAL))
    paper.beside(
        "Table 1",
        "The module's key points, and those of our AHA fit.",
        paper.printed("table1"),
        lambda _, column, printed: paper.by_digits(printed, getattr(points, column), stand_in=why),
    )
    _key_points(paper)

    def judge(algorithm: str, column: str, printed: Printed) -> Verdict:
        trial, name = paper.trial("comparison", algorithm, PAPERS_TERMS), column.replace("rmse", "value")
        verdict = paper.by_runs(printed, trial.best[name], trial.runs[name], stand_in=paper.stand_in(trial))
        bound = trial.target.lower_bound if column == "rmse" and not trial.setup.reconstructed else None
        return paper.unless_unattainable(printed, verdict, bound, "inside the limits of Table 2")

    caption = "The paper's one run and our best run, for one cell, at equal iterations."
    paper.beside("Table 3", caption, paper.printed("table3"), judge)
    _rescored(paper)


def _key_points(paper: Paper) -> None:
    points, rows = printed_modules(paper)["AHA"].key_points(), []
    for name, text in paper.printed("table1").iloc[0].items():
        printed, value = Printed(text), getattr(points, str(name))
        difference = value / printed.value - 1
        rows.append(
            {"key point": paper.symbols[str(name)]}
            | {"Table 1": text, "from Table 3": like_printed(printed, value), "difference (%)": 100 * difference}
            | {"size": "small" if abs(difference) < SMALL_DIFFERENCE else "matters"}
        )
    caption = "The key points of the printed AHA set. This check needs no curve. A small difference is under 0.5 %."
    paper.table("Table 1, from the printed set", caption, pd.DataFrame(rows, dtype=object), digits=2)


def _rescored(paper: Paper) -> None:
    printed, problem = paper.printed("table3"), paper.problem(*AHA_TRIAL)
    numbers = printed.astype(float)
    scores = pd.Series({algorithm: problem.cost(row) for algorithm, row in numbers.iterrows()})
    differences = 100 * (scores / numbers["rmse"] - 1)
    rows = [
        {"algorithm": algorithm, "printed RMSE (A)": text}
        | {"rescored (A)": like_printed(Printed(text), scores[algorithm]), "difference (%)": differences[algorithm]}
        | {"inside Table 2": is_inside_limits(paper, numbers.loc[str(algorithm)])}
        for algorithm, text in printed["rmse"].items()
    ]
    table = pd.DataFrame(rows, dtype=object)  # A column of floats would lose the printed number format.
    paper.table("Table 3, rescored", "The printed parameters on our curve.", table, digits=2)
    paper.finding(
        f"The 17 printed sets, rescored on our curve, have a rank correlation of "
        f"{scores.rank().corr(numbers['rmse'].rank()):.3f} with their printed RMSEs. "
        f"{(differences.abs() < 10).sum()} of them score within 10 % of print."
    )


def add_fit_figures(paper: Paper) -> None:
    cell, fitted = reference_cell(paper), paper.best_fit(*AHA_TRIAL)[1].connected(series=CELLS)
    module = replace(cell, voltage=cell.voltage * CELLS, cells=CELLS)
    caption = "The module's curve (markers) and AHA's best fit."
    paper.figure("Fig. 7", caption, curve_families({"xSi12922": {"AHA": (module, fitted)}}, power=True))
    circuits = printed_modules(paper)
    residuals = {
        algorithm: (module.voltage, np.abs(circuits[algorithm].residual(module.voltage, module.current)))
        for algorithm in ("GWO", "FDA", "AHA")
    }
    caption = "Eq. 6 on our curve, for three printed sets that span the ranking of Table 3."
    paper.figure("Fig. 8", caption, line_panels({"|f(U, I, X)| (A)": residuals}, "Voltage (V)", markers=False))
