"""The parameters of Tables 1, 3 and 5, scored again as printed and under other readings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pvbench import Bounds, Curve, Problem, certify
from pvbench.paper_tools import Paper, Printed, curves_of, like_printed, rescore, verdict_cell
from pvbench.reports.chellaswamy2016.terms import Case, printed_parameters


def add_rescoring(paper: Paper, case: Case) -> None:
    problem = paper.problem("comparison", case.name, "DET")
    curve, points = curves_of(problem.dataset)[0], paper.printed(f"table{case.errors}").astype(float)
    printed_curve = Curve(points["voltage"], points["current"], cells=curve.cells, temperature=curve.temperature)
    on_printed_points, at_stated_temperature = (
        Problem(each, model=problem.model, bounds=Bounds(limits=problem.limits))
        for each in (printed_curve, replace(curve, temperature=case.stated_temperature))
    )
    rows = []
    for algorithm, text in paper.printed(f"table{case.parameters}")["rmse"].items():
        parameters, claim = printed_parameters(paper, case, str(algorithm)), Printed(text)
        score, values = rescore(problem, parameters), {name: p.value for name, p in parameters.items()}
        least, most = score.ranges["residual_rmse"]
        cause = "They do fit the RMSE of the solved current." if score.explains(claim, "current_rmse") else ""
        verdict = paper.by_interval(
            claim, score.residual_rmse, (least, most), "what the parameters' rounding allows", cause=cause
        )
        paper.record(f"Rescored Table {case.parameters}, {algorithm}, rmse", claim, verdict)
        scores = {
            "eq. 11": score.residual_rmse,
            "least by rounding": least,
            "most by rounding": most,
            "solved current": score.current_rmse,
            "printed points": on_printed_points.cost(values),
            f"at {case.stated_temperature:g} °C": at_stated_temperature.cost(values),
            # Iph only shifts all residuals, so the best one removes their mean.
            "best Iph": float(np.std(problem.circuits(values)[0].residual(curve.voltage, curve.current))),
        }
        rows.append(
            {"algorithm": algorithm, "printed": text}
            | {name: like_printed(claim, value) for name, value in scores.items()}
            | {"verdict": "within rounding" if verdict.verdict == "reproduced" else verdict_cell(claim, verdict)}
        )
    caption = (
        f"The RMSE in A of the printed parameters, on the original curve at {curve.temperature:g} °C. The last four "
        f"scores are other readings: the RMSE of the solved current, the points as Table {case.errors} prints them, "
        "the temperature that the text states, and the best Iph in case that value is misprinted. The printed points "
        f"differ from the original ones, and their best fit has {certify(on_printed_points, gap=0.5).best_value:.4e} A."
    )
    paper.table(f"Table {case.parameters}, rescored", caption, pd.DataFrame(rows, dtype=object), digits=4)
