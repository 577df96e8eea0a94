"""What holds the thermal optima back, and whether their parameters keep a physical meaning."""

import pandas as pd

from pvbench.paper_tools import Paper
from pvbench.reports.barth2016.measured import ThermalFits
from pvbench.reports.barth2016.terms import MODELS, as_symbols, at_limits, best_of

_POSITIVE = ("series_coefficient", "shunt_coefficient")  # by eq. 7 and 8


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


def add_physical_meaning(paper: Paper, fits: ThermalFits) -> None:
    rows = []
    for model in MODELS:
        trial = paper.trial(*best_of(paper, "thermal", model))
        source = "BP 350U, reconstructed" if trial.setup.reconstructed else "BP 350U"
        rows.append((source, model, at_limits(trial.best, trial.setup.limits), trial.best))
    for (part, model), (fit, *_) in fits.items():
        if model in MODELS:
            # A parameter on a limit is the only kind that has no standard error.
            limited = [name for name in fit.parameters if name not in fit.standard_errors]
            rows.append(("Mitsubishi", f"{model}, without the {part} quarter", limited, fit.parameters))
    table = pd.DataFrame(
        {"module": source, "fit of": model, "at a limit": as_symbols(limited)}
        | {"wrong sign": as_symbols([name for name in _POSITIVE if parameters[name] < 0])}
        for source, model, limited, parameters in rows
    )
    caption = "Parameters of the best thermal fits that a limit sets, or that are negative against eq. 7 and 8."
    paper.table("Physical meaning", caption, table)
    suspect = (table[["at a limit", "wrong sign"]] != "none").any(axis="columns").groupby(table["module"], sort=False)
    counts = " and ".join(f"{own.sum()} of {own.size} fits ({module})" for module, own in suspect)
    trial = paper.trial(*best_of(paper, "thermal", MODELS[0]))
    gap = trial.best["ideality_exponent"] - trial.setup.limits["ideality_exponent"][0]
    paper.claim(
        "A good fit can have parameters that have lost their physical meaning.",
        suspect.any(),
        test="For each module: a best thermal fit has a parameter on a limit to six digits, or with the wrong sign.",
        evidence=f"This is so for {counts}. A random search seldom lands exactly on a limit: for the BP 350U with one "
        f"diode, a ends {gap:.1g} above its lower limit.",
        table="Physical meaning",
    )
