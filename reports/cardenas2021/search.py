"""Section 5.1: the search on KC200GT, with and without adaptive limits."""

import numpy as np
import pandas as pd

from pvbench.paper_tools import Paper, Printed, Verdict, line_panels
from pvbench.reports.cardenas2021.terms import ELEMENTS, EXECUTIONS, VOLTS, J


def add_methods(paper: Paper) -> None:
    trials = paper.trials("kc200gt")

    def judge(method: str, column: str, printed: Printed) -> Verdict:
        # The paper prints the best of three executions. The range of all our runs holds that of our bests of three.
        name = column.replace("J", "value")
        return paper.by_runs(printed, trials[method].best[name], trials[method].runs[name])

    paper.beside("Table 2", "The best run, in A, V, Ω and %.", paper.printed("table2"), judge)
    rows = [
        {"method": method, "runs": len(trial.runs)}
        | {f"{name} J": value for name, value in trial.spread().items()}
        | {name: trial.best[name] for name in ELEMENTS[2:]}
        for method, trial in trials.items()
    ]
    caption = (
        "Every method at the same budget. Classic is the paper's DE without narrowing; the best values are L-SHADE's."
    )
    paper.table("Table 2, beside other methods", caption, pd.DataFrame(rows))
    medians = {method: trial.spread()["median"] for method, trial in trials.items()}
    paper.finding(
        f"KC200GT: the median J is {medians['Proposed']:.5f} % with adaptive limits, "
        f"{medians['Classic']:.5f} % without, and "
        f"{medians['Textbook DE']:.5f} % for one long textbook DE run of the same budget. The best known is "
        f"{trials['Best inside the limits'].values.min():.5f} %."
    )


def add_rounds(paper: Paper) -> None:
    rounds = {
        (method, seed): notes
        for method in ("Proposed", "Classic")
        for seed, notes in paper.trial("kc200gt", method)
        .notes.query(f"attempt == 1 and seed < {EXECUTIONS}")
        .groupby("seed")
    }
    lines = {f"{method}, run {seed + 1}": (notes["round"], notes["best"]) for (method, seed), notes in rounds.items()}
    paper.figure("Fig. 10", "The best J after each round.", line_panels({J: lines}, "Round B"))
    proposed = {f"run {seed + 1}": notes for (method, seed), notes in rounds.items() if method == "Proposed"}
    by_quantity = {
        # One line for both limits, broken in the middle.
        quantity: {
            run: (
                np.r_[notes["round"], np.nan, notes["round"]],
                scale * np.r_[notes[f"lower_{d}"], np.nan, notes[f"upper_{d}"]],
            )
            for run, notes in proposed.items()
        }
        for d, (quantity, scale) in enumerate((("a (V)", VOLTS), ("Rs (Ω)", 1), ("Rsh (Ω)", 1)))
    }
    paper.figure("Fig. 11", "The lower and upper limits of each round.", line_panels(by_quantity, "Round B"))


def add_phi(paper: Paper) -> None:
    trials = paper.trials("phi")
    phi = [float(label) for label in trials]
    means = {"mean": (phi, [trial.values.mean() for trial in trials.values()])}
    paper.figure("Fig. 12", "The mean J against φ.", line_panels({J: means}, "φ (%)", log=("φ (%)", J)))
    _judge_phi(paper, pd.Series(means["mean"][1], phi))
    by_quantity = {
        quantity: {"mean result": (phi, [trial.runs[name].mean() for trial in trials.values()])}
        | {
            side: (phi, [trial.setup.limits[name][k] for trial in trials.values()])
            for k, side in enumerate(("lower limit", "upper limit"))
        }
        for quantity, name in (("Rs (Ω)", "resistance_series"), ("Rsh (Ω)", "resistance_shunt"))
    }
    paper.figure(
        "Fig. 13",
        "The resistances and their limits against φ.",
        line_panels(by_quantity, "φ (%)", log=("φ (%)", "Rsh (Ω)")),
    )
    trial = paper.trial("kc200gt", "Proposed")
    steps = np.geomspace(100, trial.setup.budget, 100)
    lines = {f"run {k + 1}": (steps, values) for k, values in enumerate(trial.convergence(steps)[:EXECUTIONS])}
    paper.figure(
        "Fig. 14",
        "The best J so far, for φ = 1 %.",
        line_panels({J: lines}, "Evaluations", log=("Evaluations",), markers=False),
    )


def _judge_phi(paper: Paper, means: pd.Series) -> None:
    values = pd.DataFrame({"φ (%)": means.index, "mean J (%)": means.to_numpy()})
    paper.table("Fig. 12, values", "The mean J of the runs.", values, folded=True)
    runs = {float(label): trial.values for label, trial in paper.trials("phi").items()}

    def outcomes(least: float, most: float) -> list[bool | None]:
        inside = means[(least <= means.index) & (means.index <= most)]
        return paper.is_lower(
            ((runs[inside.idxmin()], runs[phi]) for phi in means.drop(inside.index).index), by_means=True
        )

    paper.claim(
        "A loss φ of 1 to 2 % gives the best limits for KC200GT.",
        outcomes(1, 2),
        test="For each φ outside that range: the best one inside it has a lower mean J.",
        evidence=f"The mean J is lowest at φ = {means.idxmin():g} %, with {means.min():.4f} %. It is "
        f"{means.iloc[0]:.4f} % at φ = {means.index[0]:g} %, and {means.iloc[-1]:.3g} % at {means.index[-1]:g} %.",
        table="Fig. 12, values",
        control=("the range up to 0.1 %", outcomes(0, 0.1)),
    )
