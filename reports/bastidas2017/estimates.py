"""Sections 3.2 to 4.1: the GA's settings, the explicit guess, and what the GA adds to it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pvbench import sensitivities
from pvbench.experiments.bastidas2017.explicit import SILICON_BAND_GAP_EV
from pvbench.experiments.bastidas2017.limits import guess_of, raw_guess
from pvbench.paper_tools import Paper, Printed, Verdict, curve_families, line_panels
from pvbench.reports.bastidas2017.figures import heat_map, paths
from pvbench.reports.bastidas2017.terms import AXES, COST, STC, points_of, typical_run


def add_guess(paper: Paper) -> None:
    problem = paper.problem(*STC)
    points, guess = points_of(problem), raw_guess(problem.dataset)
    rated = {"isc": points.current[0], "imp": points.current[2], "vmp": points.voltage[2], "voc": points.voltage[4]}
    rated |= {"beta_voc": points.beta_voc, "alpha_isc": 100 * (points.alpha_isc or 0) / points.current[0]}
    caption = "BP585 in the paper and in the Sandia table, in V, A, V/K and %/K."
    paper.beside(
        "Table 2", caption, paper.printed("table2"), lambda _, name, value: paper.by_digits(value, rated[name])
    )

    band_gap = Printed(str(SILICON_BAND_GAP_EV))  # The paper gives none, and ours has only these digits.

    def judge(_: str, name: str, printed: Printed) -> Verdict:
        least, most = sorted(raw_guess(points, end)[name] for end in (band_gap.least, band_gap.most))
        return paper.by_interval(printed, guess[name], (least, most), f"a band gap that rounds to {band_gap.text} eV")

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


def add_estimates(paper: Paper) -> None:
    def judge(condition: str, name: str, printed: Printed) -> Verdict:
        trial, guess = (
            paper.trial("estimates", condition, "PM"),
            raw_guess(paper.problem("estimates", condition, "PM").dataset),
        )
        results = np.append(trial.runs[name], guess[name])  # A GA that finds nothing better returns its seed.
        cause = f"The explicit guess alone is within {100 * abs(guess[name] / printed.value - 1):.2f} % of it."
        return paper.by_runs(printed, typical_run(trial)[name], results, cause=cause)

    rows, near_guess = [], []
    for number, figure in ((3, 6), (4, 7)):
        printed = paper.printed(f"table{number}")
        paper.beside(
            f"Table {number}",
            "Ours is the run of median cost. A verdict is against all our runs and their seed, the explicit guess.",
            printed,
            judge,
        )
        family = {}
        for condition in printed.index:
            problem, trials = (paper.problem("estimates", condition, "PM"), paper.trials("estimates", condition))
            sets = {"printed": printed.loc[condition].astype(float), "guess": guess_of(problem)}
            sets |= {"our GA": typical_run(trials["PM"]), "optimum": trials["optimum"].best}
            rows += [
                {"condition": condition, "source": source}
                | {name: own[name] for name in AXES}
                | {"cost": problem.cost(own)}
                for source, own in sets.items()
            ]
            near_guess += [abs(sets["guess"][name] / sets["printed"][name] - 1) < 0.005 for name in AXES]
            family[condition] = (points_of(problem), problem.circuits(sets["our GA"])[0])
        paper.figure(
            f"Fig. {figure}", "King's five points and the GA's curve.", curve_families({"": family}, power=True)
        )
    caption = "The printed parameters beside the guess alone, our GA, and the best known inside Table 1's limits."
    paper.table("Tables 3–4, compared", caption, pd.DataFrame(rows), digits=4)
    paper.finding(
        f"The explicit guess alone gives {sum(near_guess)} of the {len(near_guess)} values of Tables "
        "3–4 to within 0.5 %."
    )


def add_evolution(paper: Paper) -> None:
    trial, problem = paper.trial("evolution", "PM"), paper.problem("evolution", "PM")
    guess, optimum = guess_of(problem), paper.trial("evolution", "optimum").best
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
        {COST: spread, "Standard deviation": {"standard deviation": (steps, costs.std(axis=0, ddof=1))}},
        "Evaluations",
        markers=False,
    )
    paper.figure("Fig. 9", "The best cost so far, over those runs.", figure)

    cause = f"The guess, which is in the first generation, already costs only {problem.cost(guess):.3g}."
    paper.beside(
        "Section 4.1",
        "Eq. 4.",
        paper.printed("text"),
        lambda _, name, value: paper.by_statistic(value, trial.values, name, cause=cause, ceiling=problem.cost(guess)),
    )
    paper.finding(
        f"At 800 W/m² and 47 °C the guess costs {problem.cost(guess):.3g}, the GA "
        f"{trial.values.mean():.3g} on average, and "
        f"the optimum {optimum['value']:.3g}. The paper prints {paper.printed('text').iloc[0, 0]}."
    )


def add_settings(paper: Paper) -> None:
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
    rows = [{"selection": name, **trial.spread()} for name, trial in paper.trials("selection").items()]
    paper.table(
        "Section 3.2",
        "The final cost with two rules of selection, at 800 W/m² and 47 °C.",
        pd.DataFrame(rows),
        digits=3,
    )
