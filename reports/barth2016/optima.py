"""How well the thermal optima fit, what holds them back, and whether their parameters keep a physical meaning."""

import numpy as np
import pandas as pd
from scipy.constants import electron_volt

from pvbench.paper_tools import Paper, curves_of
from pvbench.reports.barth2016.measured import ThermalFits
from pvbench.reports.barth2016.parameters import on_check_points
from pvbench.reports.barth2016.terms import MODELS, as_symbols, at_limits, best_of


def add_free_exponent(paper: Paper) -> None:
    rows = []
    for model in MODELS:
        trials = {
            "0.4 to 1.5, as printed": paper.trial(*best_of(paper, "thermal", model)),
            "−1.5 to 1.5": paper.trial("free exponent", model),
        }
        for limits, trial in trials.items():
            exponent = trial.best["ideality_exponent" if model == MODELS[0] else "ideality_exponent_1"]
            rows.append({"model": model, "limits of a": limits, "a": exponent, "fit": trial.values.min()})
    table = pd.DataFrame(rows)
    caption = "The best run, with the printed limits of eq. 5's exponent and with wider ones of our own."
    paper.table("The exponent of the ideality", caption, table, digits=3)
    one, one_free, two, two_free = table["fit"]
    paper.finding(
        f"The best thermal fits leave {one:.4f} A with one diode and {two:.4f} A with two. Their exponents a are "
        f"{table['a'][0]:.2f} and {table['a'][2]:.2f}, where the printed lower limit is 0.4. If a may be negative, "
        f"they leave {one_free:.4f} and {two_free:.4f} A."
    )


def add_thermal_claim(paper: Paper, carries_over: str) -> None:
    rows = []
    for number, model in zip((4, 5), MODELS, strict=True):
        key = best_of(paper, "thermal", model)
        check, (_, at_25_c) = on_check_points(paper, key), paper.best_fit(*best_of(paper, model, "25"))
        misses = np.concatenate([at_25_c.current(curve.voltage) - curve.current for curve in curves_of(check.dataset)])
        printed = paper.printed(f"table{number}")["check"].astype(float).min()
        rows.append((model, printed, check.cost(paper.trial(*key).best), np.abs(misses).mean()))
    table = pd.DataFrame(rows, columns=["model", "printed (A)", "ours (A)", "the fit at 25 °C alone (A)"])
    paper.table("One set for all temperatures", "Xfit on the check points of all four curves.", table, digits=3)
    _, printed, ours, unchanged = (table[column] for column in table)
    paper.claim(
        "One set of parameters describes the panel's curves from 0 to 75 °C.",
        ours <= printed,
        test="For each thermal model: the error on the check points is at most the one that the paper accepts.",
        evidence=f"Our best fits leave {ours[0]:.3f} A with one diode and {ours[1]:.3f} A with two. The paper has "
        f"{printed[0]:.3f} and {printed[1]:.3f} A.",
        table="One set for all temperatures",
        basis=_basis(paper),
        control=("the fit at 25 °C, used at every temperature", unchanged <= printed),
        carries_over=carries_over,
    )


def add_physical_meaning(paper: Paper, fits: ThermalFits) -> None:
    rows, accepted = [], paper.printed("table4")["check"].astype(float).max()
    for number, model in zip((4, 5), MODELS, strict=True):
        key = best_of(paper, "thermal", model)
        printed = paper.printed(f"table{number}").astype(float)
        printed["activation_energy"] = printed["activation_energy_J"] / electron_volt
        sets = {f"Table {number}, {name}": row for name, row in printed.iterrows()}
        for name, parameters in (sets | {f"ours, {model}": paper.trial(*key).best}).items():
            problem = paper.problem(*key)
            rows.append((name, problem.cost(parameters), as_symbols(at_limits(parameters, problem.limits))))
    table = pd.DataFrame(rows, columns=["set", "fit", "at a limit"])
    caption = "Parameters of the thermal fits that a limit sets, and so not the data."
    paper.table("Physical meaning", caption, table, digits=3)

    examples = table[(table["fit"] <= accepted) & (table["at a limit"] != "none")]
    isothermal = paper.printed("table2_two_diodes").astype(float).loc["25"]
    # A parameter on a limit is the only kind that has no standard error.
    limited = [len(fit.standard_errors) < len(fit.parameters) for (_, law), (fit, *_) in fits.items() if law in MODELS]
    paper.claim(
        "A good fit can have parameters that have lost their physical meaning.",
        [len(examples) > 0],
        test=f"Some thermal fit is within the {accepted:g} A that the paper accepts, and has a parameter on a limit.",
        evidence=f"This is so for {len(examples)} of {len(table)} sets, printed or ours. The paper's own example is "
        "the series resistance of 0 in Table 4.",
        table="Physical meaning",
        basis=_basis(paper),
        control=("the printed fit at 25 °C", [at_limits(isothermal, paper.problem(MODELS[1], "25", "CS").limits)]),
        carries_over=f"On another module, {sum(limited)} of {len(limited)} thermal fits end on our wider limits.",
    )


def _basis(paper: Paper) -> str:
    return "paper" if len(paper.files) == len(paper.protocol.folder.spec.data) else "reconstruction"
