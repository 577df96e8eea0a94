"""Barth et al. 2016: four optimisers, at four temperatures and at all of them at once."""

import math
from typing import Any

import pandas as pd
from scipy.constants import electron_volt
from scipy.stats import kendalltau

from pvbench import Problem, load_dataset
from pvbench.analysis.rendering.symbols import heading
from pvbench.data.dataset import curves_of
from pvbench.printed import Printed
from pvbench.reproduction.figures import curve_families
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict, by_runs, by_statistic, stand_in

MODELS = ("one diode", "two diodes")
AT_LIMIT = 1e-6  # of the limits' width


def check_files(files: dict[str, str]) -> None:
    if "bp350u_check" in files:
        load_dataset("bp350u", temperature="all", path=files["bp350u_check"])


def build(paper: Paper) -> None:
    reconstructed = len(paper.files) < len(paper.protocol.folder.spec.data)
    paper.text(
        "Every value is for one cell, and the objective is eq. 9, in A. The paper finds the current on a grid of "
        "0.01 A; here it is solved exactly. CS-NMS is an approximation."
    )
    paper.section("Each temperature on its own", reconstructed=reconstructed)
    _performance(paper, "Table 1", paper.printed("table1", labels=3), ())
    for model in MODELS:
        keys = {t: _best_of(paper, model, t) for t in paper.labels(model)}
        _parameters(paper, f"Table 2, {model}", paper.printed(f"table2_{model.replace(' ', '_')}"), keys)
    _figure(paper, 4, [_best_of(paper, "two diodes", temperature) for temperature in paper.labels("two diodes")])

    paper.section("All temperatures at once", reconstructed=reconstructed)
    _performance(paper, "Table 3", paper.printed("table3", labels=2), ("thermal",))
    for number, model in zip((4, 5), MODELS, strict=True):
        printed = paper.printed(f"table{number}")
        _parameters(paper, f"Table {number}", printed, {name: ("thermal", model, name) for name in printed.index})
    _figure(paper, 5, [_best_of(paper, "thermal", "two diodes")])

    paper.section("Appendix A", reconstructed="bp350u" not in paper.files)
    rows = [
        {"objective": objective}
        | {name: trial.best[name] for name in (*trial.setup.limits, "value")}
        | {"median": trial.spread()["median"], "at a limit": _limits_reached(trial.best, trial.setup.limits)}
        for objective, trial in paper.trials("appendix").items()
    ]
    caption = "The two resistances in Ω that PSO finds at 25 °C. The paper's own results are in a supplement."
    paper.table("Appendix A", caption, pd.DataFrame(rows))
    if paper.trial("thermal", MODELS[0], "CS").setup.reconstructed:
        paper.finding(
            "The digitised curves are not available, so ours are reconstructed from the two-diode rows of Table 2, "
            "without noise. Rankings can be compared with the paper's; magnitudes cannot.",
            first=True,
        )
    paper.omit("Figs. 1–3", "circuit diagrams and a flowchart.")
    paper.omit("The online resources", "they are not available.")


def _best_of(paper: Paper, *prefix: str) -> tuple[str, ...]:
    """The key of the trial that holds the best run of any algorithm."""
    trials = paper.trials(*prefix)
    return (*prefix, min(trials, key=lambda algorithm: trials[algorithm].values.min()))


def _performance(paper: Paper, number: str, printed: pd.DataFrame, sweep: tuple[str, ...]) -> None:
    def judge(label: tuple[str, ...], statistic: str, value: Printed) -> Verdict:
        trial = paper.trial(*sweep, *label)
        return by_statistic(value, trial.values, statistic, stand_in=stand_in(trial))

    paper.beside(number, "Eq. 9 on the fitting points, over all runs.", printed, judge, digits=3)
    means = pd.DataFrame({"printed": printed["mean"].astype(float)})
    means["ours"] = [paper.trial(*sweep, *label).spread()["mean"] for label in means.index]
    rows = [
        {"case": ", ".join(case)}
        | {f"{source} order": " < ".join(group[source].sort_values().index.get_level_values(-1)) for source in means}
        | {"Kendall's tau": kendalltau(group["printed"], group["ours"]).statistic}
        for case, group in means.groupby(list(means.index.names[:-1]), sort=False)
    ]
    orders = pd.DataFrame(rows)
    paper.table(f"{number}, rankings", "The algorithms from the lowest mean to the highest.", orders, digits=2)
    firsts = {source: orders[f"{source} order"].str.split().str[0] for source in means}
    agreement = orders["Kendall's tau"].mean()
    paper.finding(
        f"{number}: the same algorithm has the lowest mean in {(firsts['printed'] == firsts['ours']).sum()} of "
        f"{len(orders)} cases, and a cuckoo search has it in {firsts['ours'].str.startswith('CS').sum()} of ours "
        f"(printed: {firsts['printed'].str.startswith('CS').sum()}). The rankings' mean Kendall's tau "
        f"is {agreement:.2f}."
    )


def _on_check_points(paper: Paper, key: tuple[str, ...]) -> Problem:
    problem, config = paper.problem(*key), paper.protocol.plans[key].config or {}
    options = {"temperature": config["dataset"]["temperature"], "path": paper.files.get("bp350u_check")}
    dataset = load_dataset("bp350u", check_points=True, per_cell=True, **options)
    return Problem(dataset, model=problem.model, objective=problem.objective, bounds="barth2016")


def _limits_reached(parameters: Any, limits: Any) -> str:
    reached = []
    for name, (least, most) in limits.items():
        # A saturation current is many decades below its upper limit without being at 0.
        margin = AT_LIMIT * (most - least) * (1e-9 if name.startswith("saturation") else 1)
        if parameters[name] <= least + margin or math.isclose(parameters[name], most, rel_tol=AT_LIMIT):
            reached.append(heading(name).split()[0] + "‡")
    return ", ".join(reached) or "none"


def _parameters(paper: Paper, number: str, printed: pd.DataFrame, keys: dict[str, tuple[str, ...]]) -> None:
    checks = {label: _on_check_points(paper, key) for label, key in keys.items()}

    def judge(label: str, column: str, value: Printed) -> Verdict:
        trial = paper.trial(*keys[label])
        runs = trial.runs.assign(activation_energy_J=trial.runs.get("activation_energy", 0) * electron_volt)
        why = stand_in(trial)
        if column == "fit":  # the lowest of 20 runs, which lies below all of ours half of the time
            return by_statistic(value, trial.values, "min", stand_in=why)
        if column == "check":
            runs["check"] = [checks[label].cost(run) for _, run in runs.iterrows()]
            why = why or (
                "The check points are reconstructed." if curves_of(checks[label].dataset)[0].reconstructed else ""
            )
        return by_runs(value, runs[column].iloc[trial.values.argmin()], runs[column], stand_in=why)

    caption = "The best run's parameters in SI units, and eq. 9 on the fitting (fit) and the check points."
    paper.beside(number, caption, printed, judge)
    rows = []
    for label, row in printed.astype(float).iterrows():
        row["activation_energy"] = row.get("activation_energy_J", 0) / electron_volt
        problem, trial = paper.problem(*keys[label]), paper.trial(*keys[label])
        for source, parameters in (("printed", row), (f"ours ({keys[label][-1]})", trial.best)):
            scores = {"fit": problem.cost(parameters), "check": checks[label].cost(parameters)}
            voc = ", ".join(f"{36 * circuit.key_points().voc:.2f}" for circuit in problem.circuits(parameters))
            rows.append(
                {printed.index.name: label, "parameters": source}
                | scores
                | {"panel's Voc (V)": voc, "at a limit": _limits_reached(parameters, problem.limits)}
            )
    paper.table(
        f"{number}, rescored",
        "Both sets of parameters on our points; ‡ marks one at a limit.",
        pd.DataFrame(rows),
        digits=3,
    )


def _figure(paper: Paper, number: int, keys: list[tuple[str, ...]]) -> None:
    families: dict[str, dict[str, Any]] = {"Fitting points": {}, "Check points": {}}
    for key in keys:
        for family, problem in zip(families.values(), (paper.problem(*key), _on_check_points(paper, key)), strict=True):
            pairs = zip(curves_of(problem.dataset), problem.circuits(paper.trial(*key).best), strict=True)
            family |= {f"{curve.temperature:g} °C": (curve, circuit) for curve, circuit in pairs}
    paper.figure(
        f"Fig. {number}", "One cell's points (markers) and the best two-diode fit (lines).", curve_families(families)
    )
