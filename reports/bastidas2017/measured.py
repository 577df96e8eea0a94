"""Beyond the paper: its parameters, from five measured points, against whole measured curves."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from pvbench import Circuit, fit_curve, load_dataset, translate_desoto
from pvbench.experiments.bastidas2017.data import FivePoints
from pvbench.experiments.bastidas2017.limits import guess_of
from pvbench.paper_tools import Paper, curves_of, line_panels
from pvbench.reports.bastidas2017.terms import AXES, STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C, points_of, typical_run

_TRANSLATED, _WHOLE = "translated", "fit to all points"
_SIGNIFICANCE = 0.001  # Strict, since curves of one module are not independent.


def add_measured(paper: Paper) -> tuple[str, str]:
    """Returns the findings on whole curves, and on the trends of the parameters."""
    paper.text(
        "The paper's points come from King's model. Here they are picked from outdoor curves of a Mitsubishi module, "
        "and each result is scored on all the points of its curve."
    )
    return _whole_curves(paper), _trends(paper)


def _whole_curves(paper: Paper) -> str:
    curves = {
        number: curves_of(load_dataset("mitsubishi", curve=int(number)))[0] for number in paper.labels("measured")
    }
    reference = min(curves, key=lambda number: abs((curves[number].irradiance or 0) - STC_IRRADIANCE_W_M2))
    circuits = {number: _circuits(paper, number) for number in curves}
    points = points_of(paper.problem("measured", reference, "PM"))
    stc, rows = _moved_to_stc(circuits[reference]["GA"], points), []
    for number, curve in curves.items():
        own = circuits[number] | {_TRANSLATED: _moved(stc, points_of(paper.problem("measured", number, "PM")))}
        errors = {
            name: np.sqrt(np.mean((each.current(curve.voltage) - curve.current) ** 2)) for name, each in own.items()
        }
        milliamperes = {name: 1e3 * rmse for name, rmse in (errors | {_WHOLE: fit_curve(curve).rmse}).items()}
        rows.append({"curve": number, "W/m²": round(curve.irradiance or 0), "°C": curve.temperature, **milliamperes})
    table = pd.DataFrame(rows)
    caption = f"RMSE of the current in mA. The GA's values for curve {reference} are translated in De Soto's form."
    paper.table("Measured curves", caption, table, digits=3)
    lines = {name: (table["W/m²"], table[name]) for name in table.columns[3:]}
    figure = line_panels({"RMSE (mA)": lines}, "Irradiance (W/m²)", log=["RMSE (mA)"], joined=False)
    paper.figure("Measured curves", "The same errors. The temperature differs from curve to curve.", figure)

    others = table[table["curve"] != reference]
    median = others[table.columns[3:]].median()
    return (
        f"On whole outdoor curves of another module, the GA's parameters beat translated ones on "
        f"{(others['GA'] < others[_TRANSLATED]).sum()} of {len(others)}. The median RMSE is {median['GA']:.0f} mA for "
        f"the GA, {median[_TRANSLATED]:.0f} mA translated, and {median['optimum']:.0f} mA at the optimum of eq. 4."
    )


def _circuits(paper: Paper, number: str) -> dict[str, Circuit]:
    problem, trials = paper.problem("measured", number, "PM"), paper.trials("measured", number)
    sets = {"guess": guess_of(problem), "GA": typical_run(trials["PM"]), "optimum": trials["optimum"].best}
    return {name: problem.circuits(own)[0] for name, own in sets.items()}


def _moved(stc: Circuit, to: FivePoints) -> Circuit:
    assert to.irradiance and to.temperature and to.alpha_isc
    return translate_desoto(stc, irradiance=to.irradiance, temperature=to.temperature, alpha_isc=to.alpha_isc)


def _moved_to_stc(circuit: Circuit, at: FivePoints) -> Circuit:
    """The inverse of De Soto's equations. All but the first only multiply by a factor."""
    assert at.irradiance and at.temperature and at.alpha_isc
    further, suns = _moved(circuit, at), at.irradiance / STC_IRRADIANCE_W_M2
    return replace(
        circuit,
        photocurrent=circuit.photocurrent / suns - at.alpha_isc * (at.temperature - STC_TEMPERATURE_C),
        saturation_current=(circuit.saturation_current[0] ** 2 / further.saturation_current[0],),
        nNsVth=(circuit.nNsVth[0] ** 2 / further.nNsVth[0],),
        resistance_shunt=circuit.resistance_shunt * suns,
    )


def _trends(paper: Paper) -> str:
    curves = curves_of(load_dataset("mitsubishi", curve="all"))
    fitted = pd.DataFrame(fit_curve(curve).parameters for curve in curves)
    conditions = {"irradiance": [curve.irradiance for curve in curves], "temperature": [c.temperature for c in curves]}
    rows = []
    for name, axis in AXES.items():
        trends = {by: stats.spearmanr(fitted[name], values) for by, values in conditions.items()}
        least, most = fitted[name].quantile([0.05, 0.95])
        row = {"parameter": axis, "5th percentile": least, "95th percentile": most}
        row |= {f"correlation with {by}": trend.statistic for by, trend in trends.items()}
        rows.append(row | {"has a trend": bool(min(trend.pvalue for trend in trends.values()) < _SIGNIFICANCE)})
    table = pd.DataFrame(rows)
    caption = f"The best fit to all points of each of {len(curves)} outdoor curves, with Spearman's rank correlations."
    paper.table("Measured trends", caption, table, digits=3)
    return (
        f"In fits to {len(curves)} outdoor curves of another module, {table['has a trend'].sum()} of the {len(table)} "
        f"parameters correlate with the irradiance or the temperature (p < {_SIGNIFICANCE})."
    )
