"""Cárdenas-Bravo et al. 2021: limits from a datasheet, and DE that narrows them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from pvbench import Circuit, Datasheet, translate_desoto
from pvbench.data.modules import KC200GT
from pvbench.data.reader.resolve.ratings import POWER_MISMATCH
from pvbench.experiments.cardenas2021.limits import ideal_circuit, power_loss
from pvbench.physics.constants import thermal_voltage
from pvbench.printed import Printed
from pvbench.problems.problem import Problem
from pvbench.reproduction.figures import curve_families, line_panels
from pvbench.reproduction.paper import Paper
from pvbench.reproduction.verdicts import Verdict, by_digits, by_interval, by_runs

VOLTS = thermal_voltage(25, KC200GT.cells)  # turns an ideality into the paper's a
ELEMENTS = ("photocurrent", "saturation_current", "nNsVth", "resistance_series", "resistance_shunt")
KEY_POINTS = ("isc", "voc", "imp", "vmp", "pmp")
EXECUTIONS = 3  # the paper keeps the best of so many
J = "J (%)"

Form = Literal["standard", "varshni"]


def build(paper: Paper) -> None:
    paper.section("Limits from the datasheet")
    _limits(paper)
    paper.section("KC200GT")
    _methods(paper)
    _rounds(paper)
    _phi(paper)
    _published_sets(paper)
    paper.section("The 100 modules")
    _modules(paper)
    paper.omit("Figs. 1, 2, 8 and 9", "circuit diagrams, a sketch and a flowchart.")
    paper.omit("Table A1", "it is the dataset cardenas2021.")


def _limits(paper: Paper) -> None:
    ideal, limits = ideal_circuit(KC200GT), paper.problem("kc200gt", "Proposed").limits
    (_, most_series), (least_shunt, _) = limits["resistance_series"], limits["resistance_shunt"]

    def power_figure(number: int, element: str, label: str, values: tuple[float, ...]) -> None:
        family = {label.format(value): (None, replace(ideal, **{element: value})) for value in values}  # type: ignore[arg-type]
        paper.figure(
            f"Fig. {number}", "The ideal KC200GT with one element changed.", curve_families({"": family}, power=True)
        )

    def loss_figure(number: int, element: str, ends: tuple[float, float], label: str) -> None:
        sweep = np.geomspace(ends[0] / 10, ends[1] * 10, 100)
        lines = {"Φ": (sweep, [power_loss(ideal, **{element: ohms}) for ohms in sweep])}
        for side, ohms in zip(("lower", "upper"), ends, strict=True):
            lines[f"{side} limit, for φ = 1 %"] = (np.full(2, ohms), [0.1, 100])
        figure = line_panels({"Loss of power Φ (%)": lines}, label, log=(label, "Loss of power Φ (%)"), markers=False)
        paper.figure(f"Fig. {number}", "What the resistance costs the ideal KC200GT.", figure)

    power_figure(3, "nNsVth", "a = {:.2f} V", tuple(VOLTS * np.linspace(1, 2, 5)))
    power_figure(4, "resistance_series", "Rs = {:g} Ω", (0, 0.5, 1, 2, 5, 50))
    loss_figure(5, "series", limits["resistance_series"], "Rs (Ω)")
    power_figure(6, "resistance_shunt", "Rsh = {:g} Ω", (1000, 50, 10, 5, 1))
    loss_figure(7, "shunt", limits["resistance_shunt"], "Rsh (Ω)")

    ours = limits | {"nNsVth": tuple(VOLTS * end for end in limits["ideality"])}
    causes = {
        ("lower", "resistance_series"): "The printed value is about a thousandth of the upper limit, not eq. 29's root."
    }

    def judge(side: str, name: str, printed: Printed) -> Verdict:
        return by_digits(printed, ours[name][side == "upper"], cause=causes.get((side, name), ""))

    paper.beside("Table 1", "The limits for φ = 1 %, in V and Ω.", paper.printed("table1"), judge)
    losses = {
        "loss at the most Rs": power_loss(ideal, series=most_series),
        "loss at the least Rsh": power_loss(ideal, shunt=least_shunt),
    }
    printed = paper.printed("text").loc[list(losses)]
    paper.beside(
        "Sections 3.2–3.3", "Φ at the limits, in %.", printed, lambda name, _, value: by_digits(value, losses[name])
    )


def _methods(paper: Paper) -> None:
    trials = paper.trials("kc200gt")

    def judge(method: str, column: str, printed: Printed) -> Verdict:
        # The paper prints the best of three executions. The range of all our runs holds that of our bests of three.
        name = column.replace("J", "value")
        return by_runs(printed, trials[method].best[name], trials[method].runs[name])

    paper.beside("Table 2", "The best run, in A, V, Ω and %.", paper.printed("table2"), judge)
    rows = [
        {"method": method, "runs": len(trial.runs)}
        | {f"{name} J": value for name, value in trial.spread().items()}
        | {name: trial.best[name] for name in ELEMENTS[2:]}
        for method, trial in trials.items()
    ]
    caption = (
        "Every method at the same budget. Classic is the paper's DE without narrowing; the best values are L-SHADE's."
    )
    paper.table("Table 2, beside other methods", caption, pd.DataFrame(rows))
    medians = {method: trial.spread()["median"] for method, trial in trials.items()}
    paper.finding(
        f"KC200GT: the median J is {medians['Proposed']:.5f} % with adaptive limits, "
        f"{medians['Classic']:.5f} % without, and "
        f"{medians['Textbook DE']:.5f} % for one long textbook DE run of the same budget. The best known is "
        f"{trials['Best inside the limits'].values.min():.5f} %."
    )


def _rounds(paper: Paper) -> None:
    rounds = {
        (method, seed): notes
        for method in ("Proposed", "Classic")
        for seed, notes in paper.trial("kc200gt", method)
        .notes.query(f"attempt == 1 and seed < {EXECUTIONS}")
        .groupby("seed")
    }
    lines = {f"{method}, run {seed + 1}": (notes["round"], notes["best"]) for (method, seed), notes in rounds.items()}
    paper.figure("Fig. 10", "The best J after each round.", line_panels({J: lines}, "Round B"))
    proposed = {f"run {seed + 1}": notes for (method, seed), notes in rounds.items() if method == "Proposed"}
    by_quantity = {
        # One line for both limits, broken in the middle.
        quantity: {
            run: (
                np.r_[notes["round"], np.nan, notes["round"]],
                scale * np.r_[notes[f"lower_{d}"], np.nan, notes[f"upper_{d}"]],
            )
            for run, notes in proposed.items()
        }
        for d, (quantity, scale) in enumerate((("a (V)", VOLTS), ("Rs (Ω)", 1), ("Rsh (Ω)", 1)))
    }
    paper.figure("Fig. 11", "The lower and upper limits of each round.", line_panels(by_quantity, "Round B"))


def _phi(paper: Paper) -> None:
    trials = paper.trials("phi")
    phi = [float(label) for label in trials]
    means = {"mean": (phi, [trial.values.mean() for trial in trials.values()])}
    paper.figure("Fig. 12", "The mean J against φ.", line_panels({J: means}, "φ (%)", log=("φ (%)", J)))
    by_quantity = {
        quantity: {"mean result": (phi, [trial.runs[name].mean() for trial in trials.values()])}
        | {
            side: (phi, [trial.setup.limits[name][k] for trial in trials.values()])
            for k, side in enumerate(("lower limit", "upper limit"))
        }
        for quantity, name in (("Rs (Ω)", "resistance_series"), ("Rsh (Ω)", "resistance_shunt"))
    }
    paper.figure(
        "Fig. 13",
        "The resistances and their limits against φ.",
        line_panels(by_quantity, "φ (%)", log=("φ (%)", "Rsh (Ω)")),
    )
    trial = paper.trial("kc200gt", "Proposed")
    steps = np.geomspace(100, trial.setup.budget, 100)
    lines = {f"run {k + 1}": (steps, values) for k, values in enumerate(trial.convergence(steps)[:EXECUTIONS])}
    paper.figure(
        "Fig. 14",
        "The best J so far, for φ = 1 %.",
        line_panels({J: lines}, "Evaluations", log=("Evaluations",), markers=False),
    )


def _at_noct(circuit: Circuit, form: Form = "varshni") -> Circuit:
    return translate_desoto(circuit, irradiance=800, temperature=47, alpha_isc=KC200GT.alpha_isc, form=form)


def _key_points(values: Sequence[float], form: Form) -> dict[str, float]:
    circuit = Circuit(**dict(zip(ELEMENTS, values, strict=True)))
    conditions = {"stc": circuit.key_points(), "noct": _at_noct(circuit, form).key_points()}
    return {f"{name}_{at}": getattr(key, name) for at, key in conditions.items() for name in KEY_POINTS}


def _published_sets(paper: Paper) -> None:
    printed, problem = paper.printed("table3"), Problem(KC200GT, objective="stc_noct_error")
    sets = {method: [Printed(row[name]) for name in ELEMENTS] for method, row in printed.iterrows()}

    def scores(values: Sequence[float]) -> dict[str, float]:
        elements = dict(zip(ELEMENTS, values, strict=True))
        return _key_points(values, "varshni") | {"J": problem.cost(elements | {"ideality": elements["nNsVth"] / VOLTS})}

    corners = {method: list(itertools.product(*((p.least, p.most) for p in own))) for method, own in sets.items()}
    ours = {method: scores([p.value for p in own]) for method, own in sets.items()}
    rounded = {method: pd.DataFrame(map(scores, own)) for method, own in corners.items()}
    linear = {method: pd.DataFrame(_key_points(x, "standard") for x in own) for method, own in corners.items()}
    by_linear_gap = [
        method
        for method, points in linear.items()
        if all(Printed(printed.loc[method, name]).meets(own.min(), own.max()) for name, own in points.items())
    ]

    def judge(method: str, column: str, value: Printed) -> Verdict:
        cause = f"Ours is off by {ours[method][column] / value.value - 1:+.2%}."
        if method in by_linear_gap:
            cause += " This set's printed key points follow De Soto's linear band gap, not eq. 22."
        span = (rounded[method][column].min(), rounded[method][column].max())
        return by_interval(value, ours[method][column], span, "what the parameters' rounding allows", cause=cause)

    paper.table(
        "Table 3, parameters", "The seven published sets, in A, V and Ω.", printed[list(ELEMENTS)].reset_index()
    )
    paper.beside(
        "Table 3", "Their key points and J, rescored, in A, V, W and %.", printed.drop(columns=list(ELEMENTS)), judge
    )
    worst = max(abs(ours[method]["J"] / float(text) - 1) for method, text in printed["J"].items())
    ranking = sorted(ours, key=lambda method: ours[method]["J"])
    same = ranking == list(printed["J"].astype(float).sort_values().index)
    paper.finding(
        f"The seven sets of Table 3 score within {worst:.1%} of their printed J, in "
        f"{'the same' if same else 'another'} order. "
        f"The printed key points of {len(by_linear_gap)} sets follow De Soto's linear band gap "
        "instead of the paper's eq. 22: "
        f"{', '.join(by_linear_gap)}."
    )
    circuits = {m: Circuit(**{name: p.value for name, p in zip(ELEMENTS, sets[m], strict=True)}) for m in ranking[:3]}
    families = {
        "STC": {method: (None, circuit) for method, circuit in circuits.items()},
        "NOCT": {method: (None, _at_noct(circuit)) for method, circuit in circuits.items()},
    }
    paper.figure("Fig. 15", "The three best published sets.", curve_families(families, power=True))


def _modules(paper: Paper) -> None:
    rows = []
    for number in paper.labels("modules"):
        trials, problem = paper.trials("modules", number), paper.problem("modules", number, "Proposed")
        sheet = problem.dataset
        assert isinstance(sheet, Datasheet) and sheet.noct
        mismatch = max(sheet.power_mismatch, sheet.noct.power_mismatch, key=abs)
        rows.append(
            {"number": int(number), "module": sheet.name.split(maxsplit=2)[2]}
            | {"least Rs": problem.limits["resistance_series"][0], "most Rsh": problem.limits["resistance_shunt"][1]}
            | {method: trial.values[:EXECUTIONS].min() for method, trial in trials.items()}
            | {"flag": f"Imp·Vmp misses Pmp by {mismatch:+.1%}" if abs(mismatch) > POWER_MISMATCH else ""}
        )
    table = pd.DataFrame(rows)
    limits = {f"{name} (Ω)": {"": (table["number"], table[name])} for name in ("least Rs", "most Rsh")}
    paper.figure(
        "Fig. 16", "The limits for φ = 1 %. Modules 86–100 are thin films.", line_panels(limits, "Module", log=limits)
    )
    methods = paper.labels("modules", paper.labels("modules")[0])
    lines = {method: (table["number"], table[method]) for method in methods}
    paper.figure("Fig. 17", "J of each module: the best of three runs.", line_panels({J: lines}, "Module"))
    paper.table("Fig. 17, values", "Limits in Ω and J in %, with a NOCT of 45 °C.", table, digits=4, folded=True)

    values = np.array([paper.trial("modules", number, "Proposed").values for number in paper.labels("modules")])
    studies = values.reshape(len(values), -1, EXECUTIONS).min(axis=2)
    why = "Table A1 gives no NOCT temperatures; 45 °C stands in."
    ours = {"mean J": studies.mean(axis=0), "limit of J": studies.max(axis=0)}
    caption = "The mean J, and the value that the paper says none exceeds beside our largest, in %."
    printed = paper.printed("text").loc[list(ours)]
    paper.beside(
        "Section 5.2.2",
        caption,
        printed,
        lambda name, _, value: by_runs(value, ours[name][0], ours[name], stand_in=why),
    )
    means = ", ".join(f"{table[method].mean():.2f} % ({method.lower()})" for method in methods)
    paper.finding(
        f"Over {len(table)} modules the mean J is {means}; the paper prints {printed.loc['mean J', 'value']} %. "
        f"In {(table['flag'] != '').sum()} rows Imp·Vmp misses the printed power by over "
        f"{POWER_MISMATCH:.0%}; they are used as printed."
    )
