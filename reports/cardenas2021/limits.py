"""Section 3: the limits that follow from a datasheet."""

from dataclasses import replace

import numpy as np

from pvbench.experiments.cardenas2021.data import KC200GT
from pvbench.experiments.cardenas2021.limits import ideal_circuit, power_loss
from pvbench.paper_tools import Paper, Printed, Verdict, curve_families, line_panels
from pvbench.reports.cardenas2021.terms import VOLTS


def add_limits(paper: Paper) -> None:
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
        return paper.by_digits(printed, ours[name][side == "upper"], cause=causes.get((side, name), ""))

    paper.beside("Table 1", "The limits for φ = 1 %, in V and Ω.", paper.printed("table1"), judge)
    losses = {
        "loss at the most Rs": power_loss(ideal, series=most_series),
        "loss at the least Rsh": power_loss(ideal, shunt=least_shunt),
    }
    printed = paper.printed("text").loc[list(losses)]
    paper.beside(
        "Sections 3.2–3.3",
        "Φ at the limits, in %.",
        printed,
        lambda name, _, value: paper.by_digits(value, losses[name]),
    )
