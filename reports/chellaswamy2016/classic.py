"""Sections 4.1–4.3: the cell with one and two diodes, and the module."""

import numpy as np
import pandas as pd
from matplotlib.colors import same_color
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pvbench.paper_tools import Comparison, Paper, Printed, Verdict, curves_of, like_printed, line_panels, values_so_far
from pvbench.reports.chellaswamy2016.attainable import Floor
from pvbench.reports.chellaswamy2016.rescoring import add_rescoring
from pvbench.reports.chellaswamy2016.terms import NO_SETTINGS, Case, cells_of, printed_parameters


def add_problem(paper: Paper, case: Case, floor: Floor) -> None:
    trials = paper.trials("comparison", case.name)
    _parameters(paper, case, floor)
    add_rescoring(paper, case)
    if case.convergence_figure:
        target = Comparison(trials).best_known
        caption = (
            f"The median of each algorithm's best RMSE so far. The dotted line, {target:.5e} A, is the lowest "
            "known value of eq. 11 within our limits. One generation of DET is 150 evaluations."
        )
        paper.figure(f"Fig. {case.convergence_figure}", caption, values_so_far(trials, target, "RMSE (A)"))
    _point_errors(paper, case)
    paper.figure(
        f"Fig. {case.fit_figure}",
        "The measured curve and DET's best fit.",
        paper.fit_figure("comparison", case.name, "DET"),
    )


def _parameters(paper: Paper, case: Case, floor: Floor) -> None:
    trials = paper.trials("comparison", case.name)

    def judge(algorithm: str, column: str, printed: Printed) -> Verdict:
        best = trials[algorithm].best
        if column == "rmse":
            return floor.judge(printed, best["value"])
        if column == "seconds":
            return Verdict(best["seconds"], "not_comparable", "The times are of another program on another computer.")
        ours = cells_of(paper, case) * best["ideality"] if column == "module_ideality" else best[column]
        return Verdict(ours, "not_comparable", NO_SETTINGS)

    printed = paper.printed(f"table{case.parameters}")
    caption = "The best run of each algorithm. Our CPSO, ABSO and DET are approximations."
    paper.beside(f"Table {case.parameters}", caption, printed[printed.index.isin(trials)], judge)


def _fitted_current(paper: Paper, case: Case, algorithm: str) -> np.ndarray:
    """In A at each point: of our best run, or of the printed parameters for a method that the paper only quotes."""
    trials, problem = paper.trials("comparison", case.name), paper.problem("comparison", case.name, "DET")
    if algorithm in trials:
        return trials[algorithm].points["fitted_current"].to_numpy(dtype=float)
    parameters = {name: p.value for name, p in printed_parameters(paper, case, algorithm).items()}
    return problem.circuits(parameters)[0].current(curves_of(problem.dataset)[0].voltage)


def _point_errors(paper: Paper, case: Case) -> None:
    printed = paper.printed(f"table{case.errors}").drop(columns=["voltage", "current"])
    curve = curves_of(paper.problem("comparison", case.name, "DET").dataset)[0]
    errors = {name: curve.current - _fitted_current(paper, case, name) for name in printed.columns}
    is_module = case.name == "module"

    columns: dict[str, object] = {"Vm (V)": curve.voltage, "Ime (A)": curve.current}
    for name, error in errors.items():
        ours = [like_printed(Printed(text), abs(each)) for text, each in zip(printed[name], error, strict=True)]
        columns |= {
            f"{name} IAE, printed": printed[name].to_numpy(),
            f"{name} IAE, ours": pd.Series(ours, dtype=object),
        }
        if not is_module:
            columns |= {f"{name} Ies (A)": curve.current - error, f"{name} RE": error / curve.current}
    caption = "Each point's IAE in A for the best run, beside the printed one."
    paper.table(f"Table {case.errors}", caption, pd.DataFrame(columns), digits=4, folded=True)

    summed = pd.DataFrame([printed.astype(float).sum().map("{:.4f}".format)], pd.Index(["total IAE"], name="quantity"))
    paper.beside(
        f"Table {case.errors}, totals",
        "The IAE summed over the points, in A.",
        paper.printed("table6_totals") if is_module else summed,
        lambda _, name, __: Verdict(
            np.abs(errors[name]).sum(), "not_comparable", "The paper's table has other currents."
        ),
    )

    number = np.arange(1, len(printed) + 1)
    panels = {"Our IAE (A)": {name: (number, np.abs(error)) for name, error in errors.items()}}
    if is_module:
        panels = {"Printed IAE (A)": {name: (number, printed[name].astype(float)) for name in errors}} | panels
        caption = "The IAE of Table 6, and of our best runs. For OIS and DAB, ours is that of their printed parameters."
    else:
        panels["Our RE"] = {name: (number, error / curve.current) for name, error in errors.items()}
        caption = "IAE and RE of each algorithm's best run. RE keeps its sign, as in the paper's tables."
    log = list(panels) if is_module else []
    figure = line_panels(panels, "Measurement", log=log, shared_rows=is_module)
    _in_grey(figure, [name for name in errors if name not in paper.labels("comparison", case.name)])
    paper.figure(f"Fig. {case.errors_figure}", caption, figure)


def _in_grey(figure: Figure, labels: list[str]) -> None:
    """The seven algorithms that we run use up the colours, so a quoted method would borrow one of theirs."""
    borrowed = {line.get_color() for line in figure.axes[0].lines if line.get_label() in labels}
    for line in figure.findobj(Line2D):
        if any(same_color(line.get_color(), colour) for colour in borrowed):
            line.set(color="darkgrey", markerfacecolor="darkgrey", markeredgecolor="darkgrey")
