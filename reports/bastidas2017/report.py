"""Bastidas-Rodríguez et al. 2017: a GA on five points, seeded with an explicit guess."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pvbench import Circuit, Problem, sensitivities, translate_desoto
from pvbench.data.dataset import FivePoints
from pvbench.experiments.bastidas2017.explicit import SILICON_BAND_GAP_EV
from pvbench.experiments.bastidas2017.limits import raw_guess
from pvbench.harness.trial import Trial
from pvbench.physics.constants import thermal_voltage
from pvbench.printed import Printed
from pvbench.problems.problem import box_of
from pvbench.reproduction.figures import curve_families, heat_map, line_panels, paths
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict, by_digits, by_interval, by_runs, by_statistic

AXES = {
    "photocurrent": "Iph (A)",
    "saturation_current": "Isat (A)",
    "ideality": "η",
    "resistance_series": "Rs (Ω)",
    "resistance_shunt": "Rh (Ω)",
}
STC = ("estimates", "1000 W/m², 25 °C", "PM")
COST, NSSE = "Cost (eq. 4)", "NSSE (%)"


def build(paper: Paper) -> None:
    paper.section("The GA's settings")
    _settings(paper)
    paper.section("The explicit guess")
    _guess(paper)
    paper.section("What the GA adds")
    _estimates(paper)
    _evolution(paper)
    _methods(paper)
    paper.section("Other conditions")
    _grid(paper)
    paper.omit("Figs. 1–2", "a circuit diagram and a sketch of the five points.")
    paper.omit("Table 1", "it is the protocol's settings and the option bounds=bastidas2017.")


def _points(problem: Problem) -> FivePoints:
    assert isinstance(problem.dataset, FivePoints)
    return problem.dataset


def _nsse(problem: Problem, parameters: Any) -> float:
    return Problem(problem.dataset, objective="nsse").cost(parameters)


def _typical(trial: Trial) -> dict[str, float]:
    """The run of median cost. The paper shows single runs, not the best of many."""
    return trial.runs.sort_values("value").iloc[len(trial.runs) // 2].to_dict()


def _settings(paper: Paper) -> None:
    trials = paper.trials("population")
    sizes = [int(size) for size in trials]
    by_quantity = {
        quantity: {"mean": (sizes, [trial.runs[column].mean() for trial in trials.values()])}
        for quantity, column in ((COST, "value"), ("Evaluations", "evaluations"))
    }
    paper.figure("Fig. 3", "Means over the runs, at 800 W/m² and 47 °C.", line_panels(by_quantity, "Population"))
    least = pd.DataFrame(
        {
            elites: {share: t.values.min() for share, t in paper.trials("operators", elites).items()}
            for elites in paper.labels("operators")
        }
    )
    paper.figure(
        "Fig. 4", "The least cost of the runs, with 20 members.", heat_map(least, "Elites", "Crossover fraction", COST)
    )


def _guess(paper: Paper) -> None:
    problem = paper.problem(*STC)
    points, guess = _points(problem), raw_guess(problem.dataset)
    rated = {"isc": points.current[0], "imp": points.current[2], "vmp": points.voltage[2], "voc": points.voltage[4]}
    rated |= {"beta_voc": points.beta_voc, "alpha_isc": 100 * (points.alpha_isc or 0) / points.current[0]}
    caption = "BP585 in the paper and in the Sandia table, in V, A, V/K and %/K."
    paper.beside("Table 2", caption, paper.printed("table2"), lambda _, name, value: by_digits(value, rated[name]))

    band_gap = Printed(str(SILICON_BAND_GAP_EV))  # The paper gives none, and ours has only these digits.

    def judge(_: str, name: str, printed: Printed) -> Verdict:
        least, most = sorted(raw_guess(points, end)[name] for end in (band_gap.least, band_gap.most))
        return by_interval(printed, guess[name], (least, most), f"a band gap that rounds to {band_gap.text} eV")

    paper.beside("Section 3.4", "Eq. 5–11 at STC, in A and Ω.", paper.printed("guess"), judge)
    circuit = problem.circuits(guess)[0]
    voltage, by_quantity = np.linspace(0, points.voltage[4], 100), {}
    for name, slope in sensitivities(circuit, voltage, solved=True).items():
        value = np.ravel(getattr(circuit, name))[0]
        changes = {
            f"{step:+.0%}": replace(circuit, **{name: value * (1 + step)}).current(voltage) - circuit.current(voltage)
            for step in (0.1, -0.1)
        }
        symbol = AXES.get(name, "η").split()[0]
        by_quantity[f"ΔI (A) from {symbol}"] = {label: (voltage, change) for label, change in changes.items()}
        by_quantity[f"ΔI (A) from {symbol}"]["+10% to first order"] = (voltage, 0.1 * value * slope)
    caption = "The error in the current from an error in each parameter: solved, and from eq. 18–22 with Rs's feedback."
    paper.figure("Fig. 5", caption, line_panels(by_quantity, "Voltage (V)", markers=False))


def _estimates(paper: Paper) -> None:
    def judge(condition: str, name: str, printed: Printed) -> Verdict:
        trial, guess = (
            paper.trial("estimates", condition, "PM"),
            raw_guess(paper.problem("estimates", condition, "PM").dataset),
        )
        cause = f"The explicit guess alone is within {abs(guess[name] / printed.value - 1):.2%} of it."
        return by_runs(printed, _typical(trial)[name], trial.runs[name], cause=cause)

    rows, near_guess = [], []
    for number, figure in ((3, 6), (4, 7)):
        printed = paper.printed(f"table{number}")
        paper.beside(f"Table {number}", "The GA's run of median cost, in A and Ω.", printed, judge)
        family = {}
        for condition in printed.index:
            problem, trials = (paper.problem("estimates", condition, "PM"), paper.trials("estimates", condition))
            sets = {"printed": printed.loc[condition].astype(float), "guess": box_of(problem).guess}
            sets |= {"our GA": _typical(trials["PM"]), "optimum": trials["optimum"].best}
            rows += [
                {"condition": condition, "source": source}
                | {name: own[name] for name in AXES}
                | {"cost": problem.cost(own)}
                for source, own in sets.items()
            ]
            near_guess += [abs(sets["guess"][name] / sets["printed"][name] - 1) < 0.005 for name in AXES]
            family[condition] = (_points(problem), problem.circuits(sets["our GA"])[0])
        paper.figure(
            f"Fig. {figure}", "King's five points and the GA's curve.", curve_families({"": family}, power=True)
        )
    caption = "The printed parameters beside the guess alone, our GA, and the best known inside Table 1's limits."
    paper.table("Tables 3–4, compared", caption, pd.DataFrame(rows), digits=4)
    paper.finding(
        f"The explicit guess alone gives {sum(near_guess)} of the {len(near_guess)} values of Tables "
        "3–4 to within 0.5 %."
    )


def _evolution(paper: Paper) -> None:
    trial, problem = paper.trial("evolution", "PM"), paper.problem("evolution", "PM")
    guess, optimum = box_of(problem).guess, paper.trial("evolution", "optimum").best
    steps = np.unique(np.geomspace(1, trial.runs["evaluations"].max(), 150).round())
    by_quantity = {
        axis: (trial.convergence(steps, name), {"guess": guess[name], "optimum": optimum[name]})
        for name, axis in AXES.items()
    }
    caption = f"The best member's parameters in each of {len(trial.runs)} runs, at 800 W/m² and 47 °C."
    paper.figure("Fig. 8", caption, paths(steps, by_quantity, "Evaluations"))
    costs = trial.convergence(steps)
    spread = {name: (steps, getattr(costs, name)(axis=0)) for name in ("mean", "min", "max")}
    spread["optimum"] = (steps, np.full(steps.size, optimum["value"]))
    figure = line_panels(
        {COST: spread, "Standard deviation": {"over the runs": (steps, costs.std(axis=0, ddof=1))}},
        "Evaluations",
        markers=False,
    )
    paper.figure("Fig. 9", "The best cost so far, over those runs.", figure)

    cause = f"The guess, which is in the first generation, already costs only {problem.cost(guess):.3g}."
    paper.beside(
        "Section 4.1",
        "Eq. 4.",
        paper.printed("text"),
        lambda _, name, value: by_statistic(value, trial.values, name, cause=cause, ceiling=problem.cost(guess)),
    )
    paper.finding(
        f"At 800 W/m² and 47 °C the guess costs {problem.cost(guess):.3g}, the GA "
        f"{trial.values.mean():.3g} on average, and "
        f"the optimum {optimum['value']:.3g}. The paper prints {paper.printed('text').iloc[0, 0]}."
    )


def _methods(paper: Paper) -> None:
    def judge(label: tuple[str, str], irradiance: str, printed: Printed) -> Verdict:
        key = ("methods", label[0], irradiance, label[1])
        scored = Problem(paper.problem(*key).dataset, objective="nsse")
        runs = [scored.cost(run) for _, run in paper.trial(*key).runs.iterrows()]
        why = "" if label[1] == "PM" else "SciPy's solver stands in for MATLAB's, whose settings are not given."
        return by_runs(printed, scored.cost(_typical(paper.trial(*key))), runs, stand_in=why)

    paper.beside(
        "Table 5", "NSSE in %, by °C and W/m². PM is the GA.", paper.printed("table5", labels=2), judge, digits=4
    )
    rows = []
    for temperature in paper.labels("methods"):
        for irradiance in paper.labels("methods", temperature):
            problem = paper.problem("methods", temperature, irradiance, "PM")
            sets = {"guess": box_of(problem).guess} | {
                m: _typical(t) for m, t in paper.trials("methods", temperature, irradiance).items()
            }
            unphysical = [name for name, value in raw_guess(problem.dataset).items() if not value > 0]
            rows.append(
                {"°C": temperature, "W/m²": irradiance}
                | {name: _nsse(problem, own) for name, own in sets.items()}
                | {"guess set to its limit": ", ".join(unphysical)}
            )
    table = pd.DataFrame(rows)
    paper.table(
        "Table 5, compared", "NSSE in % of the guess alone, each method, and the optimum of eq. 4.", table, digits=3
    )
    ratios = {name: (table[name] / table["optimum"]).median() for name in ("guess", "PM", "TR")}
    paper.finding(
        f"Over Table 5's conditions, the median NSSE is {ratios['guess']:.1f} times that of the optimum for the guess, "
        f"{ratios['PM']:.1f} times for the GA, and {ratios['TR']:.1f} times for a trust region from the same guess."
    )


def _translated(stc: Circuit, problem: Problem, form: Any) -> dict[str, float]:
    points = _points(problem)
    assert points.irradiance and points.temperature and points.alpha_isc and points.cells
    moved = translate_desoto(
        stc, irradiance=points.irradiance, temperature=points.temperature, alpha_isc=points.alpha_isc, form=form
    )
    ideality = moved.nNsVth[0] / thermal_voltage(points.temperature, points.cells)
    return vars(moved) | {"saturation_current": moved.saturation_current[0], "ideality": ideality}


def _grid(paper: Paper) -> None:
    stc, rows = paper.problem(*STC).circuits(_typical(paper.trial(*STC)))[0], []
    for irradiance in paper.labels("grid"):
        for temperature in paper.labels("grid", irradiance):
            problem, trials = (
                paper.problem("grid", irradiance, temperature, "PM"),
                paper.trials("grid", irradiance, temperature),
            )
            sets = {"GA": _typical(trials["PM"]), "optimum": trials["optimum"].best}
            sets |= {
                "eq. 24–29 as printed": _translated(stc, problem, "bastidas2017"),
                "De Soto": _translated(stc, problem, "standard"),
            }
            rows += [
                {"source": source, "irradiance": f"{irradiance} W/m²", "temperature": float(temperature)}
                | {axis: own[name] for name, axis in AXES.items()}
                | {NSSE: _nsse(problem, own)}
                for source, own in sets.items()
            ]
    table = pd.DataFrame(rows)

    def figure(number: int, quantities: list[str], sources: list[str]) -> None:
        by_quantity = {
            f"{quantity}, {source}": {
                level: (own["temperature"], own[quantity])
                for level, own in table[table["source"] == source].groupby("irradiance", sort=False)
            }
            for quantity in quantities
            for source in sources
        }
        log = [name for name in by_quantity if name.startswith(("Isat", "Rh", "NSSE"))]
        caption = "Fitted at each condition, and translated from the GA's fit at STC."
        paper.figure(f"Fig. {number}", caption, line_panels(by_quantity, "Temperature (°C)", log=log, shared_rows=True))

    compared, axes = ["GA", "eq. 24–29 as printed", "De Soto"], list(AXES.values())
    for number, quantities in ((10, axes[:1]), (11, axes[1:3]), (12, axes[3:]), (13, [NSSE])):
        figure(number, quantities, compared)
    paper.table("Figs. 10–13, values", "With the optimum of eq. 4.", table, digits=4, folded=True)
    medians = ", ".join(
        f"{value:.2g} % ({source})" for source, value in table.groupby("source", sort=False)[NSSE].median().items()
    )
    paper.finding(f"Over the grid of conditions the median NSSE is {medians}.")
