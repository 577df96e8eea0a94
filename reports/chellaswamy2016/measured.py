"""Beyond the paper: DET on measured module curves, at the paper's five irradiances."""

import numpy as np
import pandas as pd

from pvbench import Circuit, Curve
from pvbench.paper_tools import SUCCESS_TOLERANCE, Comparison, Paper, curve_families

_RELATIVE, _SUCCESS = "median run (% of Isc)", "runs at the optimum"


def add_measured(paper: Paper) -> None:
    paper.text(
        "The points of the paper's SM55 and KC200GT curves are not available. Here DET fits outdoor curves of a "
        "Mitsubishi module near the same five irradiances, and one curve of a module of 72 cells."
    )
    table = pd.DataFrame(
        _row(paper, curve, reading) for curve in paper.labels("measured") for reading in paper.labels("measured", curve)
    )
    caption = (
        f"Eq. 11 on measured curves. A run is at the optimum if it ends within {100 * SUCCESS_TOLERANCE:g} % of it."
    )
    paper.table("Measured modules", caption, table, digits=3)

    families: dict[str, dict[str, tuple[Curve, Circuit]]] = {}
    for curve in paper.labels("measured"):
        module, _, irradiance = curve.partition(", ")
        families.setdefault(module, {})[irradiance or module] = paper.best_fit("measured", curve, "DET")
    caption = "Measured points (markers) and DET's best fits with one diode (lines). The temperatures differ."
    paper.figure("Measured modules", caption, curve_families(families))

    printed = paper.printed("table7")
    allowed = 100 * (printed["rmse"].astype(float) / printed["photocurrent"].astype(float)).max()
    usual, other = (table[table["algorithm"] == name] for name in ("DET", "DET, RC from 0.5"))
    paper.claim(
        "DET fits the measured curves of real modules closely, from 200 to 1000 W/m².",
        usual[_RELATIVE] <= allowed,
        test=f"On each measured curve, with one diode: the median run's RMSE is at most {allowed:.2f} % of Isc, which "
        "is the largest ratio of RMSE to Iph in Table 7.",
        evidence=f"The median run has {usual[_RELATIVE].min():.2f} to {usual[_RELATIVE].max():.2f} % of Isc, and "
        f"{100 * usual[_SUCCESS].mean():.0f} % of all runs reach the optimum. With RC from 0.5, "
        f"{(other[_RELATIVE] <= allowed).sum()} of {len(other)} curves pass.",
        table="Measured modules",
    )


def _row(paper: Paper, label: str, reading: str) -> dict[str, object]:
    trial, (curve, circuit) = paper.trial("measured", label, reading), paper.best_fit("measured", label, reading)
    comparison, median = Comparison({reading: trial}), float(np.median(trial.values))
    return {
        "curve": label,
        "°C": curve.temperature,
        "algorithm": reading,
        "optimum (mA)": 1e3 * comparison.best_known,
        "median run (mA)": 1e3 * median,
        _RELATIVE: 100 * median / circuit.key_points().isc,
        _SUCCESS: np.mean(trial.values <= comparison.success_threshold),
    }
