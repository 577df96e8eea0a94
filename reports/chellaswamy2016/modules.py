"""Section 4.4: DET on the curves of the SM55 and the KC200GT."""

import numpy as np
import pandas as pd

from pvbench.paper_tools import Paper, Printed, Verdict, curve_families


def add_modules(paper: Paper) -> None:
    cases = paper.labels("modules")
    paper.section("Commercial modules", reconstructed=_reconstructed(paper, cases))
    _parameters(paper)
    _search(paper)
    for number, model in enumerate(("single diode", "double diode", "array"), start=14):
        own = [case for case in cases if case.endswith(model)]
        paper.section(f"Commercial modules: {model}", reconstructed=_reconstructed(paper, own))
        families = {
            case: {f"{level} W/m²": paper.best_fit("modules", case, level) for level in paper.labels("modules", case)}
            for case in own
        }
        paper.figure(f"Fig. {number}", "The curves (markers) and DET's best fits (lines).", curve_families(families))


def _reconstructed(paper: Paper, cases: list[str]) -> bool:
    return any(paper.trial("modules", case, "1000").setup.reconstructed for case in cases)


def _parameters(paper: Paper) -> None:
    def judge(case: str, column: str, printed: Printed) -> Verdict:
        trial = paper.trial("modules", case, "1000")
        ours = trial.best.get(column.replace("rmse", "value"), trial.best.get(column.removesuffix("_1"), np.nan))
        return paper.by_digits(printed, ours, stand_in=paper.stand_in(trial))

    caption = (
        "DET's best fit at 1000 W/m². The paper does not say which irradiance its values belong to. For an array, "
        "ours are those of all six modules together."
    )
    paper.beside("Table 7", caption, paper.printed("table7"), judge)


def _search(paper: Paper) -> None:
    rows = []
    for case in paper.labels("modules"):
        trial = paper.trial("modules", case, "1000")
        rows.append(
            {"case": case, "optimum": trial.target.best_value, "best run": trial.values.min()}
            | {"median run": np.median(trial.values)}
        )
    caption = (
        "Eq. 11 in A at 1000 W/m², at its optimum and where our DET stops. The paper gives no limits, so we take the "
        "usual ones of its other module."
    )
    if _reconstructed(paper, paper.labels("modules")):
        paper.text(
            "A reconstructed curve is computed from one diode without noise, so its optimum is zero apart from "
            "rounding. Our RMSE on it shows only how far the search got. It is not an error of the model, and it "
            "does not confirm the printed RMSE even where the two are alike."
        )
    paper.table("Table 7, search", caption, pd.DataFrame(rows), digits=2)
