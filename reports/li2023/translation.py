"""Figs. 9–19 and Tables 4–6: the fit moved to other conditions, with and without the correction."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve, load_dataset
from pvbench.experiments.li2023.data import curve_near
from pvbench.paper_tools import Paper, Printed, Verdict, curve_families, curves_of, line_panels
from pvbench.reports.li2023.terms import (
    AHA_TRIAL,
    CELLS,
    CORRECTIONS,
    REFERENCE_C,
    REFERENCE_W_M2,
    condition_of,
    moved,
    printed_modules,
    reference_cell,
)

_NO_CURVES = "The paper's curves at these conditions are not available to us, so we have no value."
# For Tables 4, 5 and 6, the conditions of NREL's matrix that take the place of the paper's, in W/m² and °C.
_FROM_MATRIX = {
    4: [(1000, 25), (800, 25), (600, 25), (400, 25), (200, 25)],
    5: [(1000, 25), (1000, 50), (1000, 65)],
    6: [(200, 15), (600, 50), (400, 50)],
}
# The rows of Tables 4 and 5 from which the paper takes its two coefficients.
_ROW_OF_FIG_11, _ROW_OF_FIG_15 = 2, 1


@dataclass(frozen=True)
class _Comparison:
    """A circuit at its origin in W/m² and °C, and the measurements for each of Tables 4–6."""

    circuit: Circuit
    origin: tuple[float, float]
    curves: dict[int, list[Curve]]

    def model(self, curve: Curve, kind: str) -> Circuit:
        return moved(self.circuit, curve, CORRECTIONS[kind], self.origin)

    def errors(self, curve: Curve, kind: str = "refined") -> np.ndarray:
        """In A."""
        return self.model(curve, kind).current(curve.voltage) - curve.current

    def rmse(self, curve: Curve, kind: str = "refined") -> float:
        return float(np.sqrt(np.mean(self.errors(curve, kind) ** 2)))


def add_translation(paper: Paper, supplied: list[Curve] | None) -> "_Comparison | None":
    """Returns the comparison with the paper's own curves, if they were supplied."""
    if supplied:
        paper.text("The lines are our AHA fit, moved by eq. 11–21. The markers are the supplied curves.")
        comparison = _with_supplied(paper, supplied)
    else:
        paper.text(
            "The lines are the printed AHA set, moved by eq. 11–21. The paper's curves are not available to us, so the "
            "markers are NREL's measured key points of the same module, xSi12922, at other conditions. They come "
            "from a separate measurement, so part of each gap lies between the two measurements."
        )
        matrix = {condition_of(curve): curve for curve in curves_of(load_dataset("nrel_matrix", module="xSi12922"))}
        curves = {table: [matrix[at] for at in conditions] for table, conditions in _FROM_MATRIX.items()}
        comparison = _Comparison(printed_modules(paper)["AHA"], (REFERENCE_W_M2, REFERENCE_C), curves)

    def refined(table: int, figure: int) -> None:
        _family(paper, figure, comparison, table, "refined")
        lines = {_name(curve): (curve.voltage, np.abs(comparison.errors(curve))) for curve in comparison.curves[table]}
        drawing = line_panels({"Absolute error (A)": lines}, "Voltage (V)", markers=not supplied, joined=bool(supplied))
        paper.figure(f"Fig. {figure + 1}", "The refined model's error at the measured points.", drawing)
        if supplied:
            _judged_table(paper, comparison, table)

    _family(paper, 9, comparison, 4, "unrefined")
    _sensitivity(paper, comparison.circuit)
    _with_and_without(paper, 11, comparison, comparison.curves[4][_ROW_OF_FIG_11])
    refined(4, 12)
    _family(paper, 14, comparison, 5, "unrefined")
    _with_and_without(paper, 15, comparison, comparison.curves[5][_ROW_OF_FIG_15])
    refined(5, 16)
    refined(6, 18)
    if not supplied:
        for table in _FROM_MATRIX:
            _printed_table(paper, table)
    return comparison if supplied else None


def judge_current(paper: Paper, comparison: _Comparison | None, carries_over: str) -> None:
    allowed = max(Printed(text).most for text in paper.printed("table6", labels=2)["rmse"])
    rmse = {
        kind: np.array([comparison.rmse(curve, kind) for curve in comparison.curves[6]] if comparison else [])
        for kind in CORRECTIONS
    }
    paper.claim(
        "The refined model predicts the module's current at other conditions with an RMSE of 0.03 to 0.07 A.",
        rmse["refined"] <= allowed,
        test=f"On each curve of Table 6: the RMSE is at most {allowed:.2f} A.",
        evidence=f"The RMSE is {rmse['refined'].min():.3f} to {rmse['refined'].max():.3f} A."
        if comparison
        else "The paper's curves are published, but not available to us. With --data, this claim is tested on them.",
        table="Table 6",
        control=("the model without the correction", rmse["unrefined"] <= allowed),
        carries_over=carries_over,
    )


def _with_supplied(paper: Paper, supplied: list[Curve]) -> _Comparison:
    file = Path(paper.files["xsi12922_conditions"]).name
    conditions = {number: paper.printed(f"table{number}", labels=2).index for number in _FROM_MATRIX}
    curves = {n: [curve_near(supplied, file, *map(float, label)) for label in own] for n, own in conditions.items()}
    fitted = paper.best_fit(*AHA_TRIAL)[1].connected(series=CELLS)
    return _Comparison(fitted, condition_of(reference_cell(paper)), curves)


def _name(curve: Curve) -> str:
    return "{:.0f} W/m², {:.3g} °C".format(*condition_of(curve))


def _family(paper: Paper, number: int, comparison: _Comparison, table: int, kind: str) -> None:
    family = {_name(curve): (curve, comparison.model(curve, kind)) for curve in comparison.curves[table]}
    caption = f"The {kind} model (lines) and the measurements (markers)."
    paper.figure(f"Fig. {number}", caption, curve_families({kind.capitalize(): family}, power=True))


def _with_and_without(paper: Paper, number: int, comparison: _Comparison, curve: Curve) -> None:
    family: dict[str, tuple[Curve | None, Circuit | None]] = {"measured": (curve, None)}
    family |= {kind: (None, comparison.model(curve, kind)) for kind in CORRECTIONS}
    figure = curve_families({_name(curve): family}, power=True)
    paper.figure(f"Fig. {number}", "With and without the correction.", figure)


def _judged_table(paper: Paper, comparison: _Comparison, table: int) -> None:
    printed = paper.printed(f"table{table}", labels=2)
    curves = dict(zip(printed.index, comparison.curves[table], strict=True))

    def judge(label: tuple[str, str], _: str, value: Printed) -> Verdict:
        rmse = comparison.rmse(curves[label])
        return paper.by_digits(value, rmse, cause=f"The supplied curve is at {_name(curves[label])}.")

    paper.beside(f"Table {table}", "The refined model's RMSE.", printed, judge, digits=3)


def _printed_table(paper: Paper, table: int) -> None:
    printed: pd.DataFrame = paper.printed(f"table{table}", labels=2).reset_index()
    for irradiance, temperature, text in printed.itertuples(index=False):
        verdict = paper.by_digits(Printed(text), math.nan, stand_in=_NO_CURVES)
        paper.record(f"Table {table}, {irradiance}, {temperature}, rmse", Printed(text), verdict)
    paper.table(f"Table {table}", f"The refined model's RMSE, as printed. {_NO_CURVES}", printed, folded=True)


def _sensitivity(paper: Paper, circuit: Circuit) -> None:
    def scaled(element: str, factor: float) -> Circuit:
        return replace(circuit, **{element: factor * np.array(getattr(circuit, element))[()]})

    spans = {
        "Rs": ("resistance_series", 2),
        "Rsh": ("resistance_shunt", 2),
        "Io": ("saturation_current", 2),
        "n": ("nNsVth", 1.05),
    }
    families = {
        f"{symbol}, by a factor of {factor:g}": {
            label: (None, scaled(element, factor**power))
            for label, power in (("lower", -1), ("as fitted", 0), ("higher", 1))
        }
        for symbol, (element, factor) in spans.items()
    }
    paper.figure("Fig. 10", "Sensitivity of the curve. The paper does not give its factors.", curve_families(families))
