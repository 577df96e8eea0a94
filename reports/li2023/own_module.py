"""The printed AHA set and the printed correction, against NREL's matrix of the paper's own module."""

import numpy as np
import pandas as pd

from pvbench import load_dataset
from pvbench.paper_tools import Paper, curves_of, rough_key_points
from pvbench.reports.li2023.terms import CORRECTIONS, condition_of, moved, printed_modules

_QUANTITIES = {"Pm": "pmp", "Voc": "voc"}
_STC = (1000.0, 25.0)  # W/m² and °C
_LOW_W_M2 = 600
# The conditions of the matrix that are nearest to the paper's 202–1052 W/m² and 18–42 °C.
_PAPERS_LEAST_W_M2, _PAPERS_MOST_C = 200, 50


def add_own_module(paper: Paper) -> None:
    paper.text(
        "Nothing is fitted here. The paper's curve and NREL's matrix are separate measurements of the module. So each "
        "error is also given after scaling the model to the measured value at STC, which leaves only the translation."
    )
    ratios = _ratios(paper)
    readings = {"as printed": 100 * (ratios - 1), "scaled to STC": 100 * (ratios / ratios.loc[_STC] - 1)}
    by_condition = pd.concat(readings, axis="columns")
    by_condition.columns = pd.Index([f"{name}, {kind}, {reading}" for reading, name, kind in by_condition.columns])
    caption = "The model over the measurement, minus 1, in %."
    paper.table("xSi12922 by condition", caption, by_condition.reset_index(), digits=2)
    _low_light(paper, readings["scaled to STC"])
    _correction(paper, readings)


def _ratios(paper: Paper) -> pd.DataFrame:
    """The model over the measurement: a row for each condition, and a column for each quantity and model."""
    circuit, curves = printed_modules(paper)["AHA"], curves_of(load_dataset("nrel_matrix", module="xSi12922"))
    columns = {
        (symbol, kind): [
            getattr(moved(circuit, curve, correction).key_points(), name) / getattr(rough_key_points(curve), name)
            for curve in curves
        ]
        for symbol, name in _QUANTITIES.items()
        for kind, correction in CORRECTIONS.items()
    }
    index = pd.MultiIndex.from_tuples(map(condition_of, curves), names=["irradiance", "temperature"])
    return pd.DataFrame(columns, index=index).sort_index()


def _low_light(paper: Paper, errors: pd.DataFrame) -> None:
    low = errors.query(f"irradiance <= {_LOW_W_M2} and temperature == {_STC[1]}")
    power, voltage = low["Pm", "unrefined"], low["Voc", "unrefined"]
    paper.claim(
        "Without the correction, the translated curve is too low at low irradiance.",
        (power < 0) & (voltage < 0),
        test=f"For each measured irradiance up to {_LOW_W_M2} W/m² at 25 °C: Pm and Voc, scaled to STC, are too low.",
        evidence=f"The error of Pm is {power.min():+.1f} to {power.max():+.1f} %, and that of Voc is "
        f"{voltage.min():+.1f} to {voltage.max():+.1f} %.",
        table="xSi12922 by condition",
    )


def _correction(paper: Paper, readings: dict[str, pd.DataFrame]) -> None:
    near = f"irradiance >= {_PAPERS_LEAST_W_M2} and temperature <= {_PAPERS_MOST_C}"
    rows = [
        {"conditions": f"{scope} ({len(own)})", "quantity": symbol, "reading": reading}
        | {f"{kind} (%)": float(np.sqrt((own[symbol, kind] ** 2).mean())) for kind in CORRECTIONS}
        for scope in ("all", "near the paper's")
        for symbol in _QUANTITIES
        for reading, errors in readings.items()
        for own in [errors if scope == "all" else errors.query(near)]
    ]
    table = pd.DataFrame(rows)
    caption = (
        f"RMS errors. The matrix is wider than the paper's range, so the lower rows are a more favourable reading: "
        f"they keep the conditions from {_PAPERS_LEAST_W_M2} W/m² and up to {_PAPERS_MOST_C} °C."
    )
    paper.table("xSi12922", caption, table, digits=3)
    helps, is_whole = table["refined (%)"] < table["unrefined (%)"], table["conditions"].str.startswith("all")
    changes = [
        f"{symbol} {reading} {before:.2f} → {after:.2f} %"
        for _, symbol, reading, before, after in table[is_whole].itertuples(index=False)
    ]
    paper.claim(
        "The printed correction of the ideality brings the model closer to the module's measurements.",
        helps[is_whole],
        test="For Pm and Voc, as printed and scaled to STC: the RMS error over all 18 measured conditions falls.",
        evidence=f"{'; '.join(changes)}. Near the paper's own conditions, {helps[~is_whole].sum()} of "
        f"{(~is_whole).sum()} fall.",
        table="xSi12922",
    )
