"""Chellaswamy and Ramesh 2016: three classic problems, two commercial modules, and partial shading."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pvbench import Bounds, Circuit, Curve, Problem, ShadedArray, certify
from pvbench.analysis.rendering import plots
from pvbench.analysis.statistics.comparison import Comparison
from pvbench.analysis.statistics.significance import against_baseline
from pvbench.data.dataset import curves_of
from pvbench.data.modules import KC200GT, SM55
from pvbench.experiments.chellaswamy2016.data import datasheet_circuit
from pvbench.fitting.proof.rescoring import rescore
from pvbench.harness.success import SUCCESS_TOLERANCE
from pvbench.printed import Printed
from pvbench.reproduction.figures import curve_families, line_panels
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict, by_digits, by_interval, stand_in, unless_unattainable

NO_SETTINGS = "The paper gives no limits, and does not fully specify the method."
NO_CELL_MODEL = "The paper's cell parameters are not given; ours come from the datasheet."
# The paper states no limits, so a claim is called unattainable only if it is so within these too.
WIDE_LIMITS = {
    "photocurrent": (0, 2),
    "saturation_current": (0, 1e-3),
    "ideality": (0.5, 5),
    "resistance_series": (0, 5),
    "resistance_shunt": (0, 1e5),
}
MODULES = {"KC200GT": KC200GT, "SM55": SM55}


class Case(NamedTuple):
    """One of the three problems, and the numbers of its tables and figures."""

    name: str
    parameters: int
    errors: int
    convergence_figure: int | None
    errors_figure: int
    fit_figure: int


CASES = (Case("single diode", 1, 2, 6, 7, 8), Case("double diode", 3, 4, 9, 10, 11), Case("module", 5, 6, None, 12, 13))


def build(paper: Paper) -> None:
    limits = {case.name: _wide_limits(paper.problem("comparison", case.name, "DET")) for case in CASES}
    for case in CASES:
        paper.section(case.name.capitalize())
        _parameters(paper, case, limits[case.name])
        _rescoring(paper, case)
        _point_errors(paper, case)
    paper.section("Commercial modules", reconstructed=len(paper.files) < len(paper.protocol.folder.spec.data))
    _modules(paper)
    paper.section("Partial shading", reconstructed=True)
    _shading(paper)
    paper.section("Statistics")
    _statistics(paper, limits)

    rescored = sum(len(paper.printed(f"table{case.parameters}")) for case in CASES)
    paper.finding(
        f"{paper.count('unattainable')} printed RMSEs lie below the proven optimum of the paper's objective, eq. 11, "
        f"even with an ideality from 0.5 to 5. Of {rescored} printed parameter sets, "
        f"{paper.count('reproduced', 'Rescored')} can give their printed RMSE, allowing for their rounding.",
        first=True,
    )
    paper.omit("Figs. 1–5 and 17", "circuit diagrams.")
    paper.omit(
        "Our own OIS and DAB fits", "the paper quotes these from others, so their printed parameters are rescored."
    )
    paper.omit(
        "The printed currents and RE of Tables 2 and 4", "they follow from the printed IAE, whose totals are judged."
    )
    paper.omit("The measured curves of Figs. 18–19", "they were not published.")


class WideLimits(NamedTuple):
    lower_bound: float | None
    best_current_rmse: float

    def judge(self, printed: Printed, ours: float) -> Verdict:
        verdict = Verdict(ours, "not_comparable", NO_SETTINGS)
        where = "on the original curve, with n from 0.5 to 5, I0 to 1 mA, Iph to 2 A, Rs to 5 Ω and Rsh to 100 kΩ"
        if printed.most >= self.best_current_rmse:
            where += f"; the RMSE of the solved current, another quantity, does reach {self.best_current_rmse:.4e}"
        return unless_unattainable(printed, verdict, self.lower_bound, where)


def _wide_limits(problem: Problem) -> WideLimits:
    residual, current = (
        Problem(problem.dataset, model=problem.model, objective=objective, bounds=Bounds(limits=WIDE_LIMITS))
        for objective in ("residual_rmse", "current_rmse")
    )
    return WideLimits(certify(residual).lower_bound, certify(current, gap=0.9).best_value)


def _printed_parameters(paper: Paper, case: Case, algorithm: str) -> dict[str, Printed]:
    row = paper.printed(f"table{case.parameters}").loc[algorithm].drop(["rmse", "seconds"])
    cells = curves_of(paper.problem("comparison", case.name, "DET").dataset)[0].cells or 1
    return {
        name.removeprefix("module_"): Printed(text, 1 / cells if name == "module_ideality" else 1)
        for name, text in row.items()
    }


def _parameters(paper: Paper, case: Case, limits: WideLimits) -> None:
    trials = paper.trials("comparison", case.name)

    def judge(algorithm: str, column: str, printed: Printed) -> Verdict:
        best = trials[algorithm].best
        if column == "rmse":
            return limits.judge(printed, best["value"])
        if column == "seconds":
            return Verdict(best["seconds"], "not_comparable", "Another program on another computer.")
        return Verdict(
            36 * best["ideality"] if column == "module_ideality" else best[column], "not_comparable", NO_SETTINGS
        )

    printed = paper.printed(f"table{case.parameters}")
    caption = "The best run of each algorithm, in A, Ω and s. CPSO, ABSO and DET are approximations."
    paper.beside(f"Table {case.parameters}", caption, printed[printed.index.isin(trials)], judge)
    if case.convergence_figure:
        figure = plots.convergence(trials, Comparison(trials).best_known)
        paper.figure(
            f"Fig. {case.convergence_figure}", "Convergence: median and quartiles, for every algorithm.", figure
        )
    caption = "The measured curve and DET's best fit."
    paper.figure(f"Fig. {case.fit_figure}", caption, plots.fit({"DET": trials["DET"]}))


def _rescoring(paper: Paper, case: Case) -> None:
    problem, points = (
        paper.problem("comparison", case.name, "DET"),
        paper.printed(f"table{case.errors}").astype(float),
    )
    curve = curves_of(problem.dataset)[0]
    misprinted = Curve(points["voltage"], points["current"], cells=curve.cells, temperature=curve.temperature)
    as_printed = Problem(misprinted, model=problem.model, bounds=Bounds(limits=problem.limits))
    rows = []
    for algorithm, text in paper.printed(f"table{case.parameters}")["rmse"].items():
        parameters, claim = _printed_parameters(paper, case, algorithm), Printed(text)
        score = rescore(problem, parameters)
        least, most = score.ranges["residual_rmse"]
        cause = "They do fit the RMSE of the solved current." if score.explains(claim, "current_rmse") else ""
        verdict = by_interval(
            claim, score.residual_rmse, (least, most), "what the parameters' rounding allows", cause=cause
        )
        paper.record(f"Rescored Table {case.parameters}, {algorithm}, rmse", claim, verdict)
        rows.append(
            {"algorithm": algorithm, "printed RMSE": text, "residual RMSE": score.residual_rmse}
            | {"least by rounding": least, "most by rounding": most, "current RMSE": score.current_rmse}
            | {"on the printed points": as_printed.cost({name: p.value for name, p in parameters.items()})}
            | {"verdict": verdict.verdict}
        )
    caption = (
        f"The printed parameters on the original curve, in A. Table {case.errors} prints the curve with errors; "
        "at the original temperature, those points have a best residual RMSE of "
        f"{certify(as_printed, gap=0.5).best_value:.4e} A."
    )
    paper.table(f"Table {case.parameters}, rescored", caption, pd.DataFrame(rows), digits=4)


def _point_errors(paper: Paper, case: Case) -> None:
    trials, problem = paper.trials("comparison", case.name), paper.problem("comparison", case.name, "DET")
    printed, curve = (
        paper.printed(f"table{case.errors}").drop(columns=["voltage", "current"]),
        curves_of(problem.dataset)[0],
    )
    columns: dict[str, object] = {"voltage (V)": curve.voltage, "current (A)": curve.current}
    totals = {}
    for algorithm in printed:
        if algorithm in trials:
            fitted = trials[algorithm].points["fitted_current"].to_numpy()
        else:
            parameters = {name: p.value for name, p in _printed_parameters(paper, case, algorithm).items()}
            fitted = problem.circuits(parameters)[0].current(curve.voltage)
        errors = curve.current - fitted
        totals[algorithm] = np.abs(errors).sum()
        columns |= {f"{algorithm} IAE printed": printed[algorithm].to_numpy(), f"{algorithm} IAE": np.abs(errors)}
        if case.name != "module":
            columns |= {f"{algorithm} current": fitted, f"{algorithm} RE": errors / curve.current}
    caption = "Each point's IAE in A for the best run, beside the printed one."
    paper.table(f"Table {case.errors}", caption, pd.DataFrame(columns), digits=4, folded=True)

    summed = pd.DataFrame([printed.astype(float).sum().map("{:.4f}".format)], pd.Index(["total IAE"], name="quantity"))
    paper.beside(
        f"Table {case.errors}, totals",
        "The IAE summed over the points, in A.",
        paper.printed("table6_totals") if case.name == "module" else summed,
        lambda _, algorithm, __: Verdict(totals[algorithm], "not_comparable", "The paper's table has other currents."),
    )
    drawn = {algorithm: trials[algorithm] for algorithm in printed if algorithm in trials}
    paper.figure(f"Fig. {case.errors_figure}", "IAE and RE of each algorithm's best run.", plots.point_errors(drawn))


def _modules(paper: Paper) -> None:
    def judge(case: str, column: str, printed: Printed) -> Verdict:
        trial = paper.trial("modules", case, "1000")
        ours = trial.best.get(column.replace("rmse", "value"), trial.best.get(column.removesuffix("_1"), np.nan))
        return by_digits(printed, ours, stand_in=stand_in(trial))

    caption = "DET's best fit at 1000 W/m², in A and Ω."
    paper.beside("Table 7", caption, paper.printed("table7"), judge)
    for number, model in enumerate(("single diode", "double diode", "array"), start=14):
        families = {
            case: {f"{level} W/m²": paper.best_fit("modules", case, level) for level in paper.labels("modules", case)}
            for case in paper.labels("modules")
            if case.endswith(model)
        }
        paper.figure(f"Fig. {number}", "The curves (markers) and DET's best fits (lines).", curve_families(families))


def _shaded_array(module: str, connection: str, irradiances: str, temperature: str) -> ShadedArray:
    circuits: list[Circuit] = [
        datasheet_circuit(MODULES[module], float(g), float(temperature)) for g in irradiances.split()
    ]
    return ShadedArray([circuits] if connection == "series" else [[circuit] for circuit in circuits])


def _shading(paper: Paper) -> None:
    caption = "The datasheets that the modules are modelled from, in W, V and A."
    paper.table("Table 8", caption, paper.printed("table8").reset_index())

    patterns = paper.printed("table9", labels=5)
    arrays = {label: _shaded_array(label[0], *label[2:]) for label in patterns.index}
    peaks = {label: array.peaks() for label, array in arrays.items()}

    def judge(label: tuple[str, ...], column: str, printed: Printed) -> Verdict:
        powers = [*sorted((peak.power for peak in peaks[label]), reverse=True), np.nan]
        if column == "peaks":
            cause = "Modules in parallel share one voltage, near which all have their maximum."
            return by_digits(printed, len(peaks[label]), cause=cause if label[2] == "parallel" else "")
        return Verdict(powers[column == "second_peak"], "not_comparable", NO_CELL_MODEL)

    caption = "Shading in W/m² and °C, with a bypass diode a module and a blocking diode a string; peaks in W."
    paper.beside("Table 9", caption, patterns, judge)
    rows = [{"module": label[0], "case": label[1]} | peak._asdict() for label, found in peaks.items() for peak in found]
    paper.table("Table 9, peaks", "Every local maximum of the power, in V, A and W.", pd.DataFrame(rows), digits=4)
    for number, module in enumerate(MODULES, start=18):
        curves = {label[1]: array.curve(300) for label, array in arrays.items() if label[0] == module}
        by_quantity = {"Power (W)": {case: (v, v * i) for case, (v, i) in curves.items()}, "Current (A)": curves}
        caption = f"Three shaded {module} modules, modelled from the datasheet."
        paper.figure(f"Fig. {number}", caption, line_panels(by_quantity, "Voltage (V)", markers=False))
    counts = "; ".join(
        f"{len(peaks[label])} for {label[0]} in {label[2]}, {label[1]} (printed: {n})"
        for label, n in patterns["peaks"].items()
    )
    paper.finding(f"Power peaks under shading: {counts}.")


def _statistics(paper: Paper, limits: dict[str, WideLimits]) -> None:
    comparisons = {case.name: Comparison(paper.trials("comparison", case.name)) for case in CASES}

    def success(problem: str, algorithm: str) -> float:
        return float(np.mean(comparisons[problem].trials[algorithm].values <= comparisons[problem].success_threshold))

    def judge(label: tuple[str, str], column: str, printed: Printed) -> Verdict:
        if column == "success_rate":
            return Verdict(success(*label), "not_comparable", "The paper does not define success.")
        ours = paper.trial("comparison", *label).spread()[column]
        return (
            Verdict(ours, "not_comparable", NO_SETTINGS) if column == "std" else limits[label[0]].judge(printed, ours)
        )

    caption = f"The RMSE over all runs, in A. Our runs succeed within {100 * SUCCESS_TOLERANCE:g} % of the optimum."
    paper.beside("Table 10", caption, paper.printed("table10", labels=2), judge, digits=6)
    tests = pd.concat(
        {
            name: against_baseline(
                {label: trial.values for label, trial in comparison.trials.items()}, "DET", chosen_after=False
            )
            for name, comparison in comparisons.items()
        },
        names=["problem", None],
    ).reset_index("problem")
    caption = "DET against the others, with Holm's correction. The paper mentions this test but prints no result."
    paper.table("Table 10, Wilcoxon", caption, tests, digits=3)
    rates = ", ".join(f"{success(name, 'DET'):.0%} ({name})" for name in comparisons)
    paper.finding(
        f"Our approximation of DET reaches the optimum in {rates} of runs, and wins "
        f"{(tests['outcome'] == 'win').sum()} "
        f"of {len(tests)} rank-sum tests against the paper's rivals at equal evaluations."
    )
