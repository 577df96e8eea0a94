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

    usual, other = (table[table["algorithm"] == name] for name in ("DET", "DET, RC from 0.5"))
    _judge(
        paper,
        f"On {len(usual)} measured curves of two other modules, the median run leaves {usual[_RELATIVE].min():.2f} to "
        f"{usual[_RELATIVE].max():.2f} % of Isc. It depends on the reading whether DET finds the best fit: "
        f"{100 * usual[_SUCCESS].mean():.0f} % of the runs do with RC from 0.9, and "
        f"{100 * other[_SUCCESS].mean():.0f} % with RC from 0.5.",
    )


def _judge(paper: Paper, carries_over: str) -> None:
    """Only curves that the user supplied can decide, since the reconstructed ones come from the model itself."""
    printed = paper.printed("table7")
    allowed = (printed["rmse"].astype(float) / printed["photocurrent"].astype(float)).max()
    trials = [
        trial
        for case in paper.labels("modules")
        for trial in paper.trials("modules", case).values()
        if not trial.setup.reconstructed
    ]
    limits = [allowed * trial.best["photocurrent"] for trial in trials]
    first_generations = (trial.convergence([int(trial.setup.settings["population"])])[:, 0] for trial in trials)
    paper.claim(
        "DET fits the measured curves of the SM55 and the KC200GT closely, from 200 to 1000 W/m².",
        [np.median(trial.values) <= limit for trial, limit in zip(trials, limits, strict=True)],
        test=f"On each of the paper's curves: the median run's RMSE is at most {100 * allowed:.2f} % of Iph, which is "
        "the largest such ratio in Table 7.",
        evidence=f"{len(trials)} fits of the supplied curves were tested."
        if trials
        else "The paper's curves are not published. Ours come from the model itself, so a close fit proves nothing.",
        table="Table 7, search",
        control=("DET's first generation", np.array(list(map(np.median, first_generations))) <= limits),
        carries_over=carries_over,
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
