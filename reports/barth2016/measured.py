"""Beyond the paper: its models on outdoor curves near 1000 W/m², judged on points and temperatures left out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve, JointFit, fit_curve, fit_together, load_dataset
from pvbench.paper_tools import SMALL_DIFFERENCE, Paper, curves_of, line_panels, rough_key_points
from pvbench.reports.barth2016.terms import MODELS, best_of

_NEAR_W_M2, _FITTING_POINTS = 50, 11
_DIM_CURVE = 19  # near 200 W/m²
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
    gains = _favourable_reading(paper, [*bright[:: 63 if paper.quick else 42], *_other_curves()])
    _, _, one, two, _ = table.iloc[1]
    _judge_diodes(
        paper,
        f"It depends on the curve. On bright curves of a Mitsubishi module, one diode leaves a median of {one:.3f} % "
        f"of Isc on the check points, and two leave {two:.3f} %. Fitted to all points, a second diode lowers the error "
        f"by {gains.iloc[-3]:.0f} % on a dim curve of that module, by {gains.iloc[-2]:.0f} % on a module of 72 cells, "
        f"and by {gains.iloc[-1]:.0f} % on the R.T.C. France cell.",
    )


def _other_curves() -> list[Curve]:
    datasets = load_dataset("mitsubishi", curve=_DIM_CURVE), load_dataset("module72"), load_dataset("rtc_france")
    return [curves_of(dataset)[0] for dataset in datasets]


def _judge_diodes(paper: Paper, carries_over: str) -> None:
    temperatures = paper.labels(MODELS[0]) if "bp350u" in paper.files else []
    one, two = (
        np.array([paper.trial(*best_of(paper, model, each)).values.min() for each in temperatures]) for model in MODELS
    )
    paper.claim(
        "Two diodes describe the panel's curves better than one.",
        two < (1 - SMALL_DIFFERENCE) * one,
        test=f"At each temperature: the best error of two diodes is at least {100 * SMALL_DIFFERENCE:g} % lower.",
        evidence=f"The best fits leave a mean of {one.mean():.4f} A with one diode, and {two.mean():.4f} A with two."
        if temperatures
        else "The paper's points are published, but not available to us. Ours are computed from two diodes, so they "
        "would favour the claim. With --data, it is tested on the real ones.",
        table="Table 1",
        carries_over=carries_over,
    )


def _favourable_reading(paper: Paper, curves: list[Curve]) -> "pd.Series[float]":
    """Returns by how many % a second diode lowers each curve's error."""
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
        "apply, and a dim curve and two other devices are added."
    )
    paper.table("One diode or two, without limits", caption, table, digits=3)
    return 100 * (1 - table["two diodes (%)"] / table["one diode (%)"]).clip(lower=0)  # Two diodes include one.


def add_held_out_temperatures(paper: Paper, fits: ThermalFits) -> str:
    """Returns the finding."""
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
    is_own = table["model"].isin(MODELS)
    medians, others = table.loc[is_own, "median error (%)"], table.loc[~is_own, "median error (%)"]
    return (
        f"On temperatures that a fit to another module has not seen, the median error is at most {medians.max():.2f} % "
        f"of Isc, and that of De Soto's model {others.min():.2f} to {others.max():.2f} %. Those "
        f"curves span only {np.ptp([_temperature(curve) for curve in _bright_curves()]):.0f} K."
    )
