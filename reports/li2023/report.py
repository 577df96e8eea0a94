"""Li et al. 2023: 17 optimisers on one curve, and that fit moved to other conditions."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve, IdealityCorrection, translate_desoto, translate_li
from pvbench.analysis.rendering import plots
from pvbench.analysis.statistics.comparison import Comparison
from pvbench.analysis.statistics.significance import against_baseline
from pvbench.analysis.statistics.ties import merge_ties
from pvbench.arrays import Floats
from pvbench.data.catalog import load_dataset
from pvbench.data.dataset import curves_of
from pvbench.data.originals import original_curve, read_conditions
from pvbench.data.reconstructed import sampled
from pvbench.experiments.li2023.assessment import assess_ideality_correction
from pvbench.fitting.curve.fit import fit_curve
from pvbench.harness.trial import Trial
from pvbench.printed import Printed
from pvbench.reproduction.figures import curve_families, line_panels
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict, by_digits, by_runs, stand_in, unless_unattainable

CELLS, ITERATIONS = 36, 800
ALPHA_ISC = 2.5e-3  # A/K. The paper gives none; 0.05 %/K is usual for crystalline silicon.
PAPERS_TERMS, FAIR_TERMS = "equal iterations", "equal evaluations"
STAND_IN = "The paper's curves were not published; ours are De Soto's translation of one diode with n = 1."

Label = tuple[str, str]  # a row of Tables 4–6: W/m² and °C, as printed


def check_files(files: dict[str, str]) -> None:
    if "conditions" in files:
        assess_ideality_correction(read_conditions(files["conditions"]))
    if "xsi12922_conditions" in files:
        read_conditions(files["xsi12922_conditions"])


def build(paper: Paper) -> None:
    trials = {
        terms: {a: paper.trial("comparison", a, terms) for a in paper.labels("comparison")}
        for terms in (PAPERS_TERMS, FAIR_TERMS)
    }
    reference = curves_of(load_dataset("xsi12922", path=paper.files.get("xsi12922")))[0]
    fitted = paper.best_fit("comparison", "AHA", PAPERS_TERMS)[1].connected(series=CELLS)
    paper.section("The 17 algorithms", reconstructed=reference.reconstructed)
    _single_runs(paper, trials[PAPERS_TERMS], reference, fitted)
    _ranking(paper, trials)
    paper.section("Other conditions", reconstructed=reference.reconstructed or "xsi12922_conditions" not in paper.files)
    _translation(paper, reference, fitted)
    paper.section("Does the ideality correction help?")
    _held_out_test(paper)
    paper.omit("Figs. 1–3", "a circuit diagram, a sketch and a flowchart.")
    paper.omit("Table 2", "it is the option bounds=li2023, which every run here uses.")


def _single_runs(paper: Paper, trials: dict[str, Trial], reference: Curve, fitted: Circuit) -> None:
    points, why = fitted.key_points(), stand_in(trials["AHA"])
    caption = "The module's key points, and those of our AHA fit, in A, V and W."
    paper.beside(
        "Table 1", caption, paper.printed("table1"), lambda _, c, p: by_digits(p, getattr(points, c), stand_in=why)
    )

    def judge(algorithm: str, column: str, printed: Printed) -> Verdict:
        trial, name = trials[algorithm], column.replace("rmse", "value")
        verdict = by_runs(printed, trial.best[name], trial.runs[name], stand_in=stand_in(trial))
        bound = trial.target.lower_bound if column == "rmse" and not trial.setup.reconstructed else None
        return unless_unattainable(printed, verdict, bound, "inside the limits of Table 2")

    printed = paper.printed("table3")
    paper.beside(
        "Table 3", "The paper's one run and our best, for one cell, in Ω and A, at equal iterations.", printed, judge
    )
    problem = paper.problem("comparison", "AHA", PAPERS_TERMS)
    rows = [
        {"algorithm": algorithm, "printed RMSE": printed.loc[algorithm, "rmse"], "rescored": problem.cost(row)}
        | {"inside Table 2": all(least <= row[name] <= most for name, (least, most) in problem.limits.items())}
        for algorithm, row in printed.astype(float).iterrows()
    ]
    paper.table("Table 3, rescored", "The printed parameters on our curve, in A.", pd.DataFrame(rows), digits=3)
    caption = "The module's curve (markers) and AHA's best fit."
    paper.figure("Fig. 7", caption, curve_families({"xSi12922": {"AHA": (reference, fitted)}}, power=True))
    errors = {}
    for algorithm in ("AHA", "FDA", "GWO"):
        cell, circuit = paper.best_fit("comparison", algorithm, PAPERS_TERMS)
        errors[algorithm] = (cell.voltage * CELLS, np.abs(circuit.residual(cell.voltage, cell.current)))
    caption = "The absolute error of eq. 6, for three algorithms that span the printed ranking."
    paper.figure("Fig. 8", caption, line_panels({"Absolute error (A)": errors}, "Voltage (V)", markers=False))


def _ranking(paper: Paper, trials: dict[str, dict[str, Trial]]) -> None:
    table = pd.DataFrame({"printed rank": paper.printed("table3")["rmse"].astype(float).rank()})
    for letter, (terms, own) in zip("ab", trials.items(), strict=True):
        comparison = Comparison(own)
        medians = pd.Series(merge_ties(np.array([np.median(trial.values) for trial in own.values()])), list(own))
        tests = against_baseline({name: trial.values for name, trial in own.items()}, "AHA", chosen_after=False)
        table[f"{terms}: evaluations"] = pd.Series({name: trial.setup.budget for name, trial in own.items()})
        table[f"{terms}: median"], table[f"{terms}: rank"] = medians, medians.rank()
        table[f"{terms}: AHA's result"] = tests.set_index("against")["outcome"]
        outcomes, place = tests["outcome"].value_counts(), int(medians.rank(method="min")["AHA"])
        paper.finding(
            f"At {terms}, in {own['AHA'].setup.coordinates} coordinates, AHA "
            f"{'still wins: it has the lowest median' if place == 1 else f'does not win: its median ranks {place}'} "
            f"among {len(own)} (first: {medians.idxmin()}). Against the others it wins {outcomes.get('win', 0)}, ties "
            f"{outcomes.get('tie', 0)} and loses {outcomes.get('loss', 0)} rank-sum tests."
        )
        ranked, target = comparison.ranked(), comparison.best_known
        figure = plots.convergence(ranked, target, ITERATIONS if terms == PAPERS_TERMS and not paper.quick else None)
        paper.figure(
            f"Fig. 4{letter}", f"Convergence at {terms}: median and quartiles. {comparison.describe_target()}", figure
        )
        figure = plots.boxes({name: trial.values for name, trial in ranked.items()}, "Residual RMSE (A)")
        paper.figure(f"Fig. 5{letter}", f"Every run's final value at {terms}.", figure)
    seconds = {name: trial.runs["seconds"].to_numpy() for name, trial in trials[PAPERS_TERMS].items()}
    paper.figure("Fig. 6", "The time of a run at equal iterations.", plots.boxes(seconds, "Seconds"))
    caption = "Median RMSE in A on the paper's terms, and with one budget in the unit cube with logarithmic I0."
    paper.table("Table 3, ranks", caption, table.sort_values("printed rank").reset_index())
    if trials[PAPERS_TERMS]["AHA"].setup.reconstructed:
        paper.finding(
            "The curve is reconstructed from the paper's AHA row, so rankings compare but printed values do not.",
            first=True,
        )


def _moved(fitted: Circuit, reference: Curve, to: Curve, correction: IdealityCorrection | None) -> Circuit:
    """To the curve's own condition: a supplied one need only be near the paper's."""
    assert reference.irradiance and to.irradiance and reference.temperature is not None and to.temperature is not None
    return translate_li(
        fitted,
        irradiance=to.irradiance,
        temperature=to.temperature,
        alpha_isc=ALPHA_ISC,
        cells=CELLS,
        reference_irradiance=reference.irradiance,
        reference_temperature=reference.temperature,
        correction=correction,
    )


def _curves_at(paper: Paper, reference: Curve, labels: list[Label]) -> dict[Label, Curve]:
    conditions = {
        label: {"cells": CELLS, "irradiance": float(label[0]), "temperature": float(label[1])} for label in labels
    }
    if path := paper.files.get("xsi12922_conditions"):
        columns = ("irradiance", "temperature")
        return {label: original_curve(path, "xsi12922", at, chosen_by=columns) for label, at in conditions.items()}

    assert reference.irradiance and reference.temperature is not None
    circuit, curves = fit_curve(reference, limits={"ideality": 1}).circuit, {}
    for label, at in conditions.items():
        # De Soto's equations start at STC, so the condition is shifted by as much as the reference is.
        irradiance = at["irradiance"] * 1000 / reference.irradiance
        temperature = at["temperature"] + 25 - reference.temperature
        moved = translate_desoto(circuit, irradiance=irradiance, temperature=temperature, alpha_isc=ALPHA_ISC)
        curves[label] = sampled(moved, 100, "xsi12922", at)
    return curves


def _translation(paper: Paper, reference: Curve, fitted: Circuit) -> None:
    printed = {number: paper.printed(f"table{number}", labels=2) for number in (4, 5, 6)}
    curves = _curves_at(paper, reference, [label for table in printed.values() for label in table.index])
    plain = {label: _moved(fitted, reference, curve, None) for label, curve in curves.items()}
    refined = {label: _moved(fitted, reference, curve, IdealityCorrection()) for label, curve in curves.items()}
    why = STAND_IN if next(iter(curves.values())).reconstructed else ""
    if why:
        paper.warning(f"{why} They show what the correction does, and cannot show whether it helps.")

    def errors(label: Label, models: dict[Label, Circuit]) -> Floats:
        return models[label].current(curves[label].voltage) - curves[label].current

    def judge(label: Label, _: str, value: Printed) -> Verdict:
        rmse = float(np.sqrt(np.mean(errors(label, refined) ** 2)))
        return by_digits(value, rmse, stand_in=why, cause=f"The supplied curve is at {name(label)}.")

    def name(label: Label) -> str:
        return f"{curves[label].irradiance:.0f} W/m², {curves[label].temperature:.3g} °C"

    def family_figure(number: int, table: int, title: str, models: dict[Label, Circuit]) -> None:
        family = {name(label): (curves[label], models[label]) for label in printed[table].index}
        paper.figure(
            f"Fig. {number}",
            f"{title} idealities (lines) against the curves (markers).",
            curve_families({title: family}, power=True),
        )

    def correction_figure(number: int, label: Label) -> None:
        family = {"curve": (curves[label], None), "unrefined": (None, plain[label]), "refined": (None, refined[label])}
        paper.figure(
            f"Fig. {number}", "With and without the correction.", curve_families({name(label): family}, power=True)
        )

    def corrected(table: int, family_number: int, errors_number: int) -> None:
        family_figure(family_number, table, "Refined", refined)
        lines = {name(label): (curves[label].voltage, np.abs(errors(label, refined))) for label in printed[table].index}
        figure = line_panels({"Absolute error (A)": lines}, "Voltage (V)", markers=False)
        paper.figure(f"Fig. {errors_number}", "The refined model's error.", figure)
        paper.beside(
            f"Table {table}", "The refined model's RMSE in A, by W/m² and °C.", printed[table], judge, digits=3
        )

    family_figure(9, 4, "Unrefined", plain)
    _sensitivity(paper, fitted)
    correction_figure(11, ("620", "24.9"))
    corrected(4, 12, 13)
    family_figure(14, 5, "Unrefined", plain)
    correction_figure(15, ("1018", "30"))
    corrected(5, 16, 17)
    corrected(6, 18, 19)


def _sensitivity(paper: Paper, fitted: Circuit) -> None:
    def scaled(element: str, factor: float) -> Circuit:
        return replace(fitted, **{element: factor * np.array(getattr(fitted, element))[()]})

    spans = {
        "Rs": ("resistance_series", 2),
        "Rsh": ("resistance_shunt", 2),
        "I0": ("saturation_current", 2),
        "n": ("nNsVth", 1.05),
    }
    families = {
        f"{symbol}, by a factor of {factor:g}": {
            label: (None, scaled(element, factor**power))
            for label, power in (("lower", -1), ("as fitted", 0), ("higher", 1))
        }
        for symbol, (element, factor) in spans.items()
    }
    paper.figure("Fig. 10", "Sensitivity of the curve. The paper does not give its factors.", curve_families(families))


def _held_out_test(paper: Paper) -> None:
    if "conditions" not in paper.files:
        paper.text("Only measurements can tell. --data conditions=FILE tests it on yours, held out from the fit.")
        paper.finding("The ideality correction is drawn but not tested here: that needs --data conditions=FILE.")
        return
    assessment = assess_ideality_correction(read_conditions(paper.files["conditions"]))
    paper.text(assessment.method)
    paper.table("Held-out test", "Errors on the conditions that nothing was fitted to.", assessment.errors, digits=3)
    errors = ", ".join(f"{rmse:.3g} A ({method})" for method, rmse, *_ in assessment.errors.itertuples(index=False))
    paper.finding(f"On the held-out half of the supplied measurements, the median current RMSE is {errors}.")
