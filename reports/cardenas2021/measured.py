"""Beyond the paper: its parameters, from measured key points, against measurements that it has not seen."""

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve, Datasheet, fit_curve, translate_desoto
from pvbench.experiments.cardenas2021.measured import OUTDOOR, condition_of, split
from pvbench.paper_tools import Paper, curve_families, nrel_modules, rough_key_points
from pvbench.reports.cardenas2021.modules import judge_technologies
from pvbench.reports.cardenas2021.terms import KEY_POINTS, point_error

_LOW_LIGHT = (200, 25)  # W/m² and °C
_BANDS_W_M2 = (100, 300, 500, 700, 900, 1100, 1400)


def add_measured(paper: Paper) -> None:
    paper.text(
        "The method gets measured key points at STC and near NOCT, as a datasheet would give them. Its model is then "
        "moved to every other measured condition by the paper's own equations. No bright outdoor curve is at 25 °C, so "
        "that module's values at STC are extrapolated from half of its curves near 1000 W/m². A cell with two or three "
        "junctions counts as so many cells."
    )
    technologies = {each.name: each.technology for each in nrel_modules()} | {OUTDOOR: "multi-Si, outdoors"}
    errors = {module: _held_out_errors(paper, module) for module in paper.labels("measured")}
    table = pd.DataFrame(
        {
            "module": module,
            "technology": technologies[module],
            "J as fitted (%)": paper.trial("measured", module).values.min(),
        }
        | {"held-out conditions": len(own), "held-out J (%)": own["J"].mean()}
        | {"RMS error of Pmp (%)": np.sqrt((own["pmp"] ** 2).mean())}
        | {
            "error of Pmp at 200 W/m² (%)": own.set_index(["irradiance", "temperature"])["pmp"]
            .sort_index()
            .get(_LOW_LIGHT)
        }
        for module, own in errors.items()
    )
    paper.table("Measured key points", "The errors on conditions that the fit has not seen.", table, digits=3)
    is_crystalline = ~table["module"].str.match("aSi|CdTe|CIGS")
    ranges = [
        f"{own.min():.1f} to {own.max():.1f} % for {len(own)} {kind} modules"
        for kind, rows in (("crystalline", is_crystalline), ("thin-film", ~is_crystalline))
        if len(own := table.loc[rows, "held-out J (%)"])
    ]
    judge_technologies(
        paper,
        f"On {len(table)} measured modules, J is at most {table['J as fitted (%)'].max():.2f} % at STC and NOCT. At "
        f"other conditions, for which the paper claims nothing, it is {', and '.join(ranges)}.",
    )
    _whole_curves(paper, errors[OUTDOOR])


def _predicted(paper: Paper, module: str) -> list[tuple[Curve, Circuit]]:
    problem = paper.problem("measured", module)
    assert isinstance(problem.dataset, Datasheet)
    at_stc, alpha_isc = problem.circuits(paper.trial("measured", module).best)[0], problem.dataset.alpha_isc

    def moved(irradiance: float, temperature: float) -> Circuit:
        return translate_desoto(
            at_stc, irradiance=irradiance, temperature=temperature, alpha_isc=alpha_isc, form="varshni"
        )

    return [(curve, moved(*condition_of(curve))) for curve in split(module)[2]]


def _held_out_errors(paper: Paper, module: str) -> pd.DataFrame:
    """For each condition: J, the error of Pmp, and the RMSE of the current relative to Isc, all in %."""
    rows = []
    for curve, circuit in _predicted(paper, module):
        measured, model = rough_key_points(curve), circuit.key_points()
        rmse = np.sqrt(np.mean((circuit.current(curve.voltage) - curve.current) ** 2))
        error = point_error(model, [getattr(measured, name) for name in KEY_POINTS])
        rows.append((*condition_of(curve), error, 100 * (model.pmp / measured.pmp - 1), 100 * rmse / measured.isc))
    return pd.DataFrame(rows, columns=["irradiance", "temperature", "J", "pmp", "rmse"])


def _whole_curves(paper: Paper, errors: pd.DataFrame) -> None:
    pairs = _predicted(paper, OUTDOOR)
    errors = errors.assign(best=[100 * fit_curve(curve).rmse / rough_key_points(curve).isc for curve, _ in pairs])
    table = pd.DataFrame(
        {"irradiance (W/m²)": f"{band.left} to {band.right}", "curves": len(own)}
        | {"RMSE (% of Isc)": own["rmse"].median(), "RMSE of each curve's own fit (% of Isc)": own["best"].median()}
        | {"error of Pmp (%)": own["pmp"].median()}
        for band, own in errors.groupby(pd.cut(errors["irradiance"], _BANDS_W_M2), observed=True)
    )
    paper.table(
        "Measured curves", "Medians over the held-out outdoor curves of the Mitsubishi module.", table, digits=3
    )
    shown = [pairs[int(share * (len(pairs) - 1))] for share in (0.9, 0.5, 0.25, 0.05)]
    family = {"{:.0f} W/m², {:.0f} °C".format(*condition_of(curve)): (curve, circuit) for curve, circuit in shown}
    paper.figure(
        "Measured curves", "Four of them (markers), and the predicted curves.", curve_families({"": family}, power=True)
    )
    paper.finding(
        f"On {len(errors)} held-out outdoor curves, the median RMSE of the predicted current is "
        f"{errors['rmse'].median():.2g} % of Isc. A fit to each curve itself leaves {errors['best'].median():.2g} %. "
        "Part of the difference may come from our extrapolation of the module's key points to STC."
    )
