"""Tables 2, 4 and 5, Figs. 4–5 and Appendix A: the best parameters, printed and ours."""

from typing import Any

import pandas as pd
from scipy.constants import electron_volt

from pvbench import Problem, load_dataset
from pvbench.paper_tools import Paper, Printed, Verdict, curve_families, curves_of
from pvbench.reports.barth2016.terms import CELLS, as_symbols, at_limits


def on_check_points(paper: Paper, key: tuple[str, ...]) -> Problem:
    problem, config = paper.problem(*key), paper.protocol.plans[key].config or {}
    options = {"temperature": config["dataset"]["temperature"], "path": paper.files.get("bp350u_check")}
    dataset = load_dataset("bp350u", check_points=True, per_cell=True, **options)
    return Problem(dataset, model=problem.model, objective=problem.objective, bounds="barth2016")


def add_parameters(paper: Paper, number: str, printed: pd.DataFrame, keys: dict[str, tuple[str, ...]]) -> None:
    checks = {label: on_check_points(paper, key) for label, key in keys.items()}

    def judge(label: str, column: str, value: Printed) -> Verdict:
        trial = paper.trial(*keys[label])
        runs = trial.runs.assign(activation_energy_J=trial.runs.get("activation_energy", 0) * electron_volt)
        why = paper.stand_in(trial)
        if column == "fit":  # the lowest of 20 runs, which lies below all of ours half of the time
            return paper.by_statistic(value, trial.values, "min", stand_in=why)
        if column == "check":
            runs["check"] = [checks[label].cost(run) for _, run in runs.iterrows()]
            why = why or (
                "The check points are reconstructed." if curves_of(checks[label].dataset)[0].reconstructed else ""
            )
        return paper.by_runs(value, runs[column].iloc[trial.values.argmin()], runs[column], stand_in=why)

    caption = "The best run's parameters, and eq. 9 on the fitting and the check points."
    paper.beside(number, caption, printed, judge)
    rows = []
    for label, row in printed.astype(float).iterrows():
        row["activation_energy"] = row.get("activation_energy_J", 0) / electron_volt
        problem, trial = paper.problem(*keys[label]), paper.trial(*keys[label])
        for source, parameters in (("printed", row), (f"ours ({keys[label][-1]})", trial.best)):
            scores = {"fit": problem.cost(parameters), "check": checks[label].cost(parameters)}
            voc = ", ".join(f"{CELLS * circuit.key_points().voc:.2f}" for circuit in problem.circuits(parameters))
            rows.append(
                {printed.index.name: label, "parameters": source}
                | scores
                | {"panel's Voc (V)": voc, "at a limit": as_symbols(at_limits(parameters, problem.limits))}
            )
    paper.table(
        f"{number}, rescored",
        "Both sets of parameters on our points. The panel's Voc follows from the parameters alone.",
        pd.DataFrame(rows),
        digits=3,
    )


def add_figure(paper: Paper, number: int, keys: list[tuple[str, ...]]) -> None:
    families: dict[str, dict[str, Any]] = {"Fitting points": {}, "Check points": {}}
    for key in keys:
        for family, problem in zip(families.values(), (paper.problem(*key), on_check_points(paper, key)), strict=True):
            pairs = zip(curves_of(problem.dataset), problem.circuits(paper.trial(*key).best), strict=True)
            family |= {f"{curve.temperature:g} °C": (curve, circuit) for curve, circuit in pairs}
    paper.figure(
        f"Fig. {number}", "One cell's points (markers) and the best two-diode fit (lines).", curve_families(families)
    )


def add_appendix(paper: Paper) -> None:
    rows = [
        {"objective": objective}
        | {name: trial.best[name] for name in (*trial.setup.limits, "value")}
        | {"median": trial.spread()["median"], "at a limit": as_symbols(at_limits(trial.best, trial.setup.limits))}
        for objective, trial in paper.trials("appendix").items()
    ]
    caption = "The two resistances that PSO finds at 25 °C. The paper's own results are in Online Resource 1."
    paper.table("Appendix A", caption, pd.DataFrame(rows))
