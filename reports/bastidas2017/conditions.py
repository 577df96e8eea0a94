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


def add_conditions(paper: Paper) -> pd.DataFrame:
    """Returns the parameters and the NSSE from each source, at each condition."""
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

    dim = table[table["irradiance"] == table["irradiance"].iloc[-1]].set_index("source")["Rs (Ω)"]
    paper.finding(
        f"At {table['irradiance'].iloc[-1]}, heat moves the GA's Rs from {dim['GA'].iloc[0]:.2g} to "
        f"{dim['GA'].iloc[-1]:.2g} Ω, and that of the optimum from {dim['optimum'].iloc[0]:.2g} to "
        f"{dim['optimum'].iloc[-1]:.2g} Ω (Fig. 12)."
    )
    return table


def judge_translation(paper: Paper, table: pd.DataFrame, carries_over: str) -> None:
    errors = table.pivot_table(index=["irradiance", "temperature"], columns="source", values=NSSE)
    median = errors.median()

    def outcomes(fitted: str, translated: str) -> list[bool | None]:
        return paper.is_lower([(np.sqrt(10) * errors[fitted] / errors[translated], 1)])

    paper.claim(
        "Fitting at each condition has errors an order of magnitude below those of translating from STC.",
        {"with eq. 24–29 as printed": outcomes("GA", _AS_PRINTED), "in De Soto's form": outcomes("GA", _STANDARD)},
        test="Over the conditions: the ratio of the NSSEs rounds to a factor of ten or more, so it is above √10.",
        evidence=f"The median NSSE is {median['GA']:.2g} % for the GA. It is {median[_AS_PRINTED]:.2g} % for eq. 24–29 "
        f"as printed, and {median[_STANDARD]:.2g} % for De Soto's form. This sets a fit against a prediction.",
        table=_TABLE,
        control=("eq. 24–29 in the GA's place, against De Soto's form", outcomes(_AS_PRINTED, _STANDARD)),
        carries_over=carries_over,
    )


def judge_changes(paper: Paper, carries_over: str) -> None:
    irradiances = paper.labels("grid")
    temperatures = paper.labels("grid", irradiances[0])
    bright, dim = (paper.trial("grid", irradiances[k], temperatures[k], "PM").runs for k in (0, -1))

    def differ(first: pd.DataFrame, second: pd.DataFrame) -> list[bool | None]:
        return [outcome is not None or None for outcome in paper.is_lower((first[name], second[name]) for name in AXES)]

    def median(runs: pd.Series) -> str:
        return np.format_float_positional(runs.median(), precision=3, fractional=False, trim="-")

    changes = (f"{AXES[name]} from {median(bright[name])} to {median(dim[name])}" for name in list(AXES)[2:])
    paper.claim(
        "All five parameters change with irradiance and temperature, including η, Rs and Rh.",
        differ(bright, dim),
        test="For each parameter: the GA's runs differ between the two furthest conditions.",
        evidence=f"From {irradiances[0]} W/m² and {temperatures[0]} °C to {irradiances[-1]} W/m² and "
        f"{temperatures[-1]} °C, the medians go as follows: {', '.join(changes)}.",
        table=_TABLE,
        control=("two halves of the runs at one condition", differ(bright[::2], bright[1::2])),
        carries_over=carries_over,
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
