"""Section 5: parameters fitted at each condition, beside those translated from STC."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pvbench import Circuit, Problem, translate_desoto
from pvbench.experiments.bastidas2017.translation import translate_as_printed
from pvbench.paper_tools import Paper, legend_above, line_styles, panels, thermal_voltage
from pvbench.reports.bastidas2017.terms import AXES, NSSE, STC, nsse_of, points_of, typical_run

_AS_PRINTED, _STANDARD = "eq. 24–29 as printed", "De Soto's form"
_TRANSLATIONS: dict[str, Any] = {_AS_PRINTED: translate_as_printed, _STANDARD: translate_desoto}
_MARKERS = {_AS_PRINTED: "o", _STANDARD: "x"}
_TABLE = "Figs. 10–13, values"


def add_conditions(paper: Paper) -> None:
    stc, rows = paper.problem(*STC).circuits(typical_run(paper.trial(*STC)))[0], []
    for irradiance in paper.labels("grid"):
        for temperature in paper.labels("grid", irradiance):
            problem, trials = (
                paper.problem("grid", irradiance, temperature, "PM"),
                paper.trials("grid", irradiance, temperature),
            )
            sets = {"GA": typical_run(trials["PM"]), "optimum": trials["optimum"].best}
            sets |= {name: _translated(stc, problem, translate) for name, translate in _TRANSLATIONS.items()}
            rows += [
                {"source": source, "irradiance": f"{irradiance} W/m²", "temperature": float(temperature)}
                | {axis: own[name] for name, axis in AXES.items()}
                | {NSSE: nsse_of(problem, own)}
                for source, own in sets.items()
            ]
    table, axes = pd.DataFrame(rows), list(AXES.values())
    caption = (
        "Lines are fitted at each condition: by the GA on the left, and the optimum of eq. 4 on the right. Markers are "
        "translated from the GA's fit at STC. De Soto's form is our reading of eq. 26, 27 and 29."
    )
    for number, quantities in ((10, axes[:1]), (11, axes[1:3]), (12, axes[3:]), (13, [NSSE])):
        paper.figure(f"Fig. {number}", caption, _figure(table, quantities))
    paper.table(_TABLE, "With the optimum of eq. 4.", table, digits=4, folded=True)

    median = table.groupby("source")[NSSE].median()
    paper.claim(
        "Fitting at each condition has errors an order of magnitude below those of translating from STC.",
        [median[name] / median["GA"] >= np.sqrt(10) for name in _TRANSLATIONS],
        test="For eq. 24–29 as printed, and in De Soto's form: the ratio of the median NSSEs rounds to a factor of ten "
        "or more, so it is above √10.",
        evidence=f"The median NSSE is {median['GA']:.2g} % for the GA, {median[_AS_PRINTED]:.2g} % as printed, and "
        f"{median[_STANDARD]:.2g} % in De Soto's form. This sets a fit against a prediction.",
        table=_TABLE,
    )
    dim = table[table["irradiance"] == table["irradiance"].iloc[-1]].set_index("source")["Rs (Ω)"]
    paper.finding(
        f"At {table['irradiance'].iloc[-1]}, heat moves the GA's Rs from {dim['GA'].iloc[0]:.2g} to "
        f"{dim['GA'].iloc[-1]:.2g} Ω, and that of the optimum from {dim['optimum'].iloc[0]:.2g} to "
        f"{dim['optimum'].iloc[-1]:.2g} Ω (Fig. 12)."
    )


def _translated(stc: Circuit, problem: Problem, translate: Any) -> dict[str, float]:
    points = points_of(problem)
    assert points.temperature and points.cells
    moved = translate(stc, irradiance=points.irradiance, temperature=points.temperature, alpha_isc=points.alpha_isc)
    ideality = moved.nNsVth[0] / thermal_voltage(points.temperature, points.cells)
    return vars(moved) | {"saturation_current": moved.saturation_current[0], "ideality": ideality}


def _figure(table: pd.DataFrame, quantities: list[str]) -> Figure:
    styles = line_styles(table["irradiance"].unique())
    with panels(len(quantities), 2, height=3.0, sharey="row", sharex=True) as (figure, axes):
        for panel, (quantity, fitted) in zip(
            axes, ((q, f) for q in quantities for f in ("GA", "optimum")), strict=True
        ):
            for (source, level), own in table.groupby(["source", "irradiance"], sort=False):
                points, colour = (own["temperature"], own[quantity]), styles[level]["color"]
                if source == fitted:
                    panel.plot(*points, color=colour, label=level)
                elif source in _MARKERS:
                    panel.plot(*points, _MARKERS[source], color=colour, fillstyle="none")
            is_log = quantity.startswith(("Isat", "Rh", "NSSE"))
            panel.set(xlabel="Temperature (°C)", ylabel=quantity, title=fitted, yscale="log" if is_log else "linear")
            panel.label_outer()
        for name, marker in _MARKERS.items():
            axes[0].plot([], marker, color="black", fillstyle="none", label=name)
        legend_above(figure, axes[0])
    return figure
