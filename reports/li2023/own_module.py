"""The printed AHA set and the printed correction, against NREL's matrix of the paper's own module."""

import pandas as pd

from pvbench import IdealityCorrection, load_dataset
from pvbench.paper_tools import Paper, curves_of, rough_key_points
from pvbench.reports.li2023.terms import CORRECTIONS, condition_of, moved, printed_modules

_QUANTITIES = {"Pm": "pmp", "Voc": "voc"}
_STC = (1000.0, 25.0)  # W/m² and °C
_LOW_W_M2 = 600
_NEAR = "near the paper's"
_REVERSED = IdealityCorrection(
    per_irradiance=-IdealityCorrection().per_irradiance, per_kelvin=-IdealityCorrection().per_kelvin
)
# The conditions of the matrix that are nearest to the paper's 202–1052 W/m² and 18–42 °C.
_PAPERS_LEAST_W_M2, _PAPERS_MOST_C = 200, 50


def add_own_module(paper: Paper, on_other_modules: str) -> None:
    paper.text(
        "Nothing is fitted here. The paper's curve and NREL's matrix are separate measurements of the module. So each "
        "error is also given after scaling the model to the measured value at STC, which leaves only the translation."
    )
    ratios = _ratios(paper)
    readings = {"as printed": 100 * (ratios - 1), "scaled to STC": 100 * (ratios / ratios.loc[_STC] - 1)}
    by_condition = pd.concat(readings, axis="columns").drop(columns="reversed", level=2)
    by_condition.columns = pd.Index([f"{name}, {kind}, {reading}" for reading, name, kind in by_condition.columns])
    caption = "The model over the measurement, minus 1, in %."
    paper.table("xSi12922 by condition", caption, by_condition.reset_index(), digits=2)
    _low_light(paper, readings["scaled to STC"])
    _correction(paper, readings, on_other_modules)


def _ratios(paper: Paper) -> pd.DataFrame:
    """The model over the measurement: a row for each condition, and a column for each quantity and model."""
    circuit, curves = printed_modules(paper)["AHA"], curves_of(load_dataset("nrel_matrix", module="xSi12922"))
    columns = {
        (symbol, kind): [
            getattr(moved(circuit, curve, correction).key_points(), name) / getattr(rough_key_points(curve), name)
            for curve in curves
        ]
        for symbol, name in _QUANTITIES.items()
        for kind, correction in (CORRECTIONS | {"reversed": _REVERSED}).items()
    }
    index = pd.MultiIndex.from_tuples(map(condition_of, curves), names=["irradiance", "temperature"])
    return pd.DataFrame(columns, index=index).sort_index()


def _low_light(paper: Paper, errors: pd.DataFrame) -> None:
    low = errors.query(f"{_PAPERS_LEAST_W_M2} <= irradiance <= {_LOW_W_M2} and temperature == {_STC[1]}")
    power, voltage = -low["Pm", "unrefined"], -low["Voc", "unrefined"]
    paper.claim(
        "Without the correction, the translated curve is too low at low irradiance.",
        (power > 0) & (voltage > 0),
        test=f"At 25 °C and each measured irradiance from {_PAPERS_LEAST_W_M2} to {_LOW_W_M2} W/m²: Pm and Voc, scaled "
        "to STC, are too low.",
        evidence=f"Against NREL's measurements of the same module, Pm is {power.min():.1f} to {power.max():.1f} % too "
        f"low, and Voc {voltage.min():.1f} to {voltage.max():.1f} %.",
        table="xSi12922 by condition",
        basis="other",
        control=("the corrected model", (low["Pm", "refined"] < 0) & (low["Voc", "refined"] < 0)),
    )


def _correction(paper: Paper, readings: dict[str, pd.DataFrame], on_other_modules: str) -> None:
    near = f"irradiance >= {_PAPERS_LEAST_W_M2} and temperature <= {_PAPERS_MOST_C}"
    rms = {
        (scope, reading): ((errors if scope == "all" else errors.query(near)) ** 2).mean().unstack() ** 0.5
        for scope in ("all", _NEAR)
        for reading, errors in readings.items()
    }
    table = pd.DataFrame(
        {"conditions": scope, "quantity": symbol, "reading": reading}
        | {f"{kind} (%)": rms[scope, reading].loc[symbol, kind] for kind in CORRECTIONS}
        for scope in ("all", _NEAR)
        for symbol in _QUANTITIES
        for reading in readings
    )
    caption = (
        f"RMS errors. The matrix is wider than the paper's range, so the lower rows keep the conditions from "
        f"{_PAPERS_LEAST_W_M2} W/m² and up to {_PAPERS_MOST_C} °C."
    )
    paper.table("xSi12922", caption, table, digits=3)

    def changes(scope: str) -> str:
        errors = rms[scope, "as printed"]
        return ", and ".join(
            f"that of {symbol} goes from {errors.loc[symbol, 'unrefined']:.2f} to {errors.loc[symbol, 'refined']:.2f} %"
            for symbol in _QUANTITIES
        ).replace("that", "the RMS error", 1)

    own = {reading: rms[_NEAR, reading] for reading in readings}
    paper.claim(
        "The printed correction of the ideality brings the model closer to the module's measurements.",
        {reading: errors["refined"] < errors["unrefined"] for reading, errors in own.items()},
        test="For Pm and for Voc: the RMS error falls, over the measured conditions near the paper's own.",
        evidence=f"Against NREL's measurements of the same module, {changes(_NEAR)}.",
        table="xSi12922",
        basis="other",
        control=("the correction with its signs reversed", own["as printed"].eval("reversed < unrefined")),
        carries_over=f"Over all of NREL's conditions, {changes('all')}. {on_other_modules}",
    )
