"""Beyond the paper: its models on outdoor curves near 1000 W/m², judged on points and temperatures left out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve, JointFit, fit_curve, fit_together, load_dataset
from pvbench.paper_tools import SMALL_DIFFERENCE, Paper, curves_of, line_panels, rough_key_points
from pvbench.reports.barth2016.terms import MODELS

_NEAR_W_M2, _FITTING_POINTS = 50, 11
_LAWS = {"one diode": "single_diode_thermal", "two diodes": "double_diode_thermal", "De Soto": "desoto"}
# The idealities of eq. 14 and 16. The paper's other limits suit only its own panel.
_DIODE_MODELS: dict[str, tuple[str, dict[str, tuple[float, float]]]] = {
    "one diode": ("single_diode", {"ideality": (0.5, 2.5)}),
    "two diodes": ("double_diode", {"ideality_1": (0.5, 1.5), "ideality_2": (1.5, 3.5)}),
}


class HeldOut(NamedTuple):
    """A law, fitted without some curves, and its Xfit on each of those in % of Isc."""

    fit: JointFit
    temperatures: list[float]
    errors: list[float]


ThermalFits = dict[tuple[str, str], HeldOut]  # by the part that is held out, and by the model


def _temperature(curve: Curve) -> float:
    assert curve.temperature is not None
    return curve.temperature


def _bright_curves() -> list[Curve]:
    curves = (
        curve
        for curve in curves_of(load_dataset("mitsubishi", curve="all"))
        if abs((curve.irradiance or 0) - 1000) <= _NEAR_W_M2
    )
    return sorted(curves, key=_temperature)


def _error(circuit: Circuit, curve: Curve, points: np.ndarray | slice = slice(None)) -> float:
    """Eq. 9, in % of Isc."""
    misses = circuit.current(curve.voltage[points]) - curve.current[points]
    return 100 * float(np.abs(misses).mean()) / rough_key_points(curve).isc


def thermal_fits(paper: Paper) -> ThermalFits:
    curves, fits = _bright_curves(), {}
    quarter = len(curves) // 4
    parts = {"hottest": (curves[:-quarter], curves[-quarter:]), "coolest": (curves[quarter:], curves[:quarter])}
    for part, (fitted, held_out) in list(parts.items())[: 1 if paper.quick else None]:
        for model, law in _LAWS.items():
            fit = fit_together(fitted[:: 3 if paper.quick else 1], model=law, held_out=held_out)
            assert isinstance(fit, JointFit)
            circuits = [fit.circuit(irradiance=c.irradiance or 0, temperature=_temperature(c)) for c in held_out]
            fits[part, model] = HeldOut(fit, list(map(_temperature, held_out)), list(map(_error, circuits, held_out)))
    return fits


def _own_fits(curve: Curve) -> dict[str, float]:
    """Each model is fitted to 11 points, evenly spaced along the curve as drawn, and checked on the others."""
    steps = np.hypot(np.diff(curve.voltage) / np.ptp(curve.voltage), np.diff(curve.current) / np.ptp(curve.current))
    length = np.r_[0, np.cumsum(steps)]
    chosen = np.zeros(length.size, bool)
    chosen[np.abs(length[:, None] - np.linspace(0, length[-1], _FITTING_POINTS)).argmin(axis=0)] = True
    few = replace(curve, voltage=curve.voltage[chosen], current=curve.current[chosen])
    row: dict[str, float] = {}
    for label, (model, limits) in _DIODE_MODELS.items():
        circuit = fit_curve(few, model=model, objective="current_mae", limits=limits).circuit
        row |= {f"{label}, fitting": _error(circuit, curve, chosen), f"{label}, check": _error(circuit, curve, ~chosen)}
    return row


def add_diodes(paper: Paper, fits: ThermalFits) -> None:
    bright = _bright_curves()
    paper.text(
        f"{len(bright)} bundled curves of a Mitsubishi module lie within {_NEAR_W_M2} W/m² of 1000 W/m². They span "
        f"only {_temperature(bright[0]):.0f} to {_temperature(bright[-1]):.0f} °C, so they test the thermal models far "
        "less than the paper's 0 to 75 °C would. The fits here come from pvbench's own fitters, so that the models are "
        "judged and not the searches. The thermal fits minimise squared errors, within limits that follow from the "
        "data. Errors are eq. 9, in % of Isc."
    )
    own = pd.DataFrame(map(_own_fits, bright[:: 21 if paper.quick else 7]))
    samples = {f"{points} points": [own[f"{model}, {points}"] for model in MODELS] for points in ("fitting", "check")}
    samples["held-out temperatures"] = [
        pd.Series([error for (_, name), each in fits.items() if name == model for error in each.errors])
        for model in MODELS
    ]
    table = pd.DataFrame(
        {"judged on": name, "curves": len(one), "one diode (%)": one.median(), "two diodes (%)": two.median()}
        | {"curves where two are better": int((two < (1 - SMALL_DIFFERENCE) * one).sum())}
        for name, (one, two) in samples.items()
    )
    caption = (
        "Median errors. In the first two rows, each curve is fitted by itself on 11 points, as in the paper. The last "
        "row is for the thermal models."
    )
    paper.table("One diode or two", caption, table, digits=3)
    changes = [f"{one:.3f} and {two:.3f} % on {name}" for name, _, one, two, _ in table.itertuples(index=False)]
    paper.claim(
        "Two diodes describe the curves better than one.",
        table["two diodes (%)"] < (1 - SMALL_DIFFERENCE) * table["one diode (%)"],
        test="For measured curves, on fitting points, check points and held-out temperatures: the median error of two "
        "diodes is at least 0.5 % lower.",
        evidence=f"As shares of Isc, the errors of one and of two diodes are {'; '.join(changes)}. "
        "This is one module, and not the paper's panel.",
        table="One diode or two",
    )
    _favourable_reading(paper, [*bright[:: 63 if paper.quick else 42], *curves_of(load_dataset("module72"))])


def _favourable_reading(paper: Paper, curves: list[Curve]) -> None:
    table = pd.DataFrame(
        {"curve": curve.name}
        | {
            f"{label} (%)": _error(fit_curve(curve, model=model, objective="current_mae").circuit, curve)
            for label, (model, _) in _DIODE_MODELS.items()
        }
        for curve in curves
    )
    caption = (
        "A more favourable reading for two diodes: all points are fitted, the paper's limits of the idealities do not "
        "apply, and a second module is added. A second diode may also matter more for the paper's own panel."
    )
    paper.table("One diode or two, without limits", caption, table, digits=3)
    gains = 100 * (1 - table["two diodes (%)"] / table["one diode (%)"]).clip(lower=0)  # Two diodes include one.
    paper.finding(
        f"With all points and free idealities, a second diode lowers the error by up to {gains.iloc[:-1].max():.1f} % "
        f"on the Mitsubishi module, and by {gains.iloc[-1]:.1f} % on the measured module of 72 cells."
    )


def add_held_out_temperatures(paper: Paper, fits: ThermalFits) -> None:
    table = pd.DataFrame(
        {"held out": f"the {part} quarter, {min(each.temperatures):.0f} to {max(each.temperatures):.0f} °C"}
        | {"model": model, "median error (%)": np.median(each.errors), "worst error (%)": max(each.errors)}
        | {"RMS error of Pmax (%)": each.fit.held_out["pmp_rms_percent"]}
        for (part, model), each in fits.items()
    )
    paper.table("Held-out temperatures", "The paper's two thermal models, and De Soto's beside them.", table, digits=3)
    lines = {
        model: np.hstack([[each.temperatures, each.errors] for (_, name), each in fits.items() if name == model])
        for model in _LAWS
    }
    figure = line_panels({"Xfit (% of Isc)": {m: (x, y) for m, (x, y) in lines.items()}}, "T (°C)", joined=False)
    paper.figure("Held-out temperatures", "The error on each curve that a fit has not seen.", figure)
    printed = paper.printed("table5").astype(float).iloc[0]
    allowed, own = 100 * printed["check"] / printed["photocurrent_ref"], table[table["model"].isin(MODELS)]
    medians, others = own["median error (%)"], table.drop(own.index)["median error (%)"]
    paper.claim(
        "One set of parameters predicts the curve at other temperatures.",
        own["worst error (%)"] <= allowed,
        test=f"For each thermal model and held-out quarter: no curve's error is above the {allowed:.1f} % of the "
        "photocurrent that the paper accepts in Table 5.",
        evidence=f"The median error is {medians.min():.2f} to {medians.max():.2f} % of Isc, and the worst is "
        f"{own['worst error (%)'].max():.2f} % (De Soto's medians: {others.min():.2f} to {others.max():.2f} %). The "
        f"curves span only {np.ptp([_temperature(curve) for curve in _bright_curves()]):.0f} K.",
        table="Held-out temperatures",
    )
