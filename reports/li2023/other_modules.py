"""The method on modules that the paper has not seen, judged on held-out conditions."""

import pandas as pd

from pvbench import fit_together, load_dataset
from pvbench.experiments.li2023.assessment import Assessment, assess_ideality_correction
from pvbench.paper_tools import Paper, curves_of, nrel_modules, rough_key_points
from pvbench.reports.li2023.terms import condition_of

_UNCORRECTED = {"ideality_per_irradiance": 0.0, "ideality_per_kelvin": 0.0}
_RMSE = "median current RMSE (A)"
_QUICK_STEP = 7  # A reduced run keeps every seventh module and curve.


def add_matrices(paper: Paper) -> str:
    """Returns the finding."""
    paper.text(
        "Key points at one condition cannot determine two diodes. So for these modules eq. 11–21 are fitted to every "
        "second condition at once, and they predict the others. The two coefficients of the correction are either "
        "fixed at 0 or fitted, as the paper fits them to its own module."
    )
    rows = []
    others = [module for module in nrel_modules() if module.name != "xSi12922"]
    for module in others[:: _QUICK_STEP if paper.quick else 1]:
        curves = sorted(curves_of(load_dataset("nrel_matrix", module=module.name)), key=condition_of)
        row: dict[str, object] = {"module": module.name, "technology": module.technology}
        # Both halves hold all the temperatures, and nearly all the irradiances.
        for kind, limits in (("unrefined", _UNCORRECTED), ("refined", None)):
            fit = fit_together(curves[::2], model="li", held_out=curves[1::2], limits=limits)
            errors = fit.held_out  # type: ignore[union-attr]
            row |= {f"Pm, {kind} (%)": errors["pmp_rms_percent"], f"Voc, {kind} (%)": errors["voc_rms_percent"]}
        rows.append(row)
    table = pd.DataFrame(rows)
    table = table[["module", "technology", *sorted(table.columns[2:], key=lambda name: name.split(",")[0])]]
    paper.table("Other modules", "RMS errors on the held-out conditions of NREL's matrices.", table, digits=3)
    falls = {name: (table[f"{name}, refined (%)"] < table[f"{name}, unrefined (%)"]).sum() for name in ("Pm", "Voc")}
    return (
        f"With its two coefficients fitted anew, it lowers the error of Pm on {falls['Pm']} of {len(table)} other "
        f"modules, from a median of {table['Pm, unrefined (%)'].median():.2f} to "
        f"{table['Pm, refined (%)'].median():.2f} %. It lowers the error of Voc on {falls['Voc']} of them."
    )


def add_outdoor_curves(paper: Paper) -> str:
    """Returns the finding."""
    curves = curves_of(load_dataset("mitsubishi", curve="all"))[:: _QUICK_STEP if paper.quick else 1]
    assessment = assess_ideality_correction(curves)
    paper.text(
        f"The outdoor curves of the Mitsubishi module allow the paper's own procedure. {assessment.method} The source "
        "computes the irradiance from the module's own current, which favours every model."
    )
    bright = min(curves, key=lambda curve: abs(condition_of(curve)[0] - 1000))
    shares = 100 * assessment.errors[_RMSE] / rough_key_points(bright).isc
    table = assessment.errors.assign(**{"median RMSE (% of Isc at 1000 W/m²)": shares})
    paper.table("Outdoor curves", "Errors on the held-out curves.", table, digits=3)
    rmse = table.set_index("method")[_RMSE]
    return (
        f"On another module's outdoor curves, the median RMSE is {rmse['uncorrected']:.3f} A without the correction, "
        f"and {rmse['fitted coefficients']:.3f} A with coefficients fitted to that module. The printed coefficients, "
        f"which were not meant for it, give {rmse['printed coefficients']:.3f} A."
    )


def add_supplied_module(paper: Paper, assessment: Assessment) -> None:
    paper.text(
        f"The supplied measurements. {assessment.method} The printed coefficients belong to two diodes and to one "
        "module, so their row is no test of the paper where the reference has one diode."
    )
    paper.table("Held-out test", "Errors on the conditions that nothing was fitted to.", assessment.errors, digits=3)
    errors = ", ".join(f"{rmse:.3g} A ({method})" for method, rmse, *_ in assessment.errors.itertuples(index=False))
    paper.finding(f"On the held-out half of the supplied measurements, the median current RMSE is {errors}.")
