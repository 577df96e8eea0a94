"""How close fits come to known parameters, and how often their standard errors cover them.

usage: python benchmarks/fit_accuracy.py [FOLDER]    (the folder that holds ivcurves/)
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pvlib.pvsystem import i_from_v, v_from_i

from pvbench import Curve, CurveFit, fit_curve

MODULE = {
    "photocurrent": 9.0,
    "saturation_current": 2e-10,
    "resistance_series": 0.3,
    "resistance_shunt": 400.0,
    "nNsVth": 1.6,
}
SIMULATIONS = 2000


def load_case(folder: Path, case: str) -> tuple[list[Curve], list[dict[str, float]]]:
    content = json.loads((folder / f"{case}.json").read_text())
    conditions = {"cells": content["cells_in_series"], "temperature": 25}
    curves = [Curve(curve["Voltages"], curve["Currents"], **conditions) for curve in content["IV Curves"]]
    truths = pd.read_csv(folder / f"{case}.csv").rename(columns={"n": "ideality"})
    return curves, truths.drop(columns=["Index", "cells_in_series"]).to_dict("records")


def errors(fit: CurveFit, truth: dict[str, float]) -> list[float]:
    return [abs(fit.parameters[name] / value - 1) for name, value in truth.items()]


def coverage(fits: list[CurveFit], truth: dict[str, float]) -> str:
    """How often ±1.96 standard errors hold each true value, among the fits that give one."""
    shares = [
        np.mean(
            [
                abs(fit.parameters[name] - value) <= 1.96 * fit.standard_errors[name]
                for fit in fits
                if name in fit.standard_errors
            ]
        )
        for name, value in truth.items()
    ]
    return ", ".join(f"{name} {share:.1%}" for name, share in zip(truth, shares, strict=True))


def ivcurves(folder: Path) -> None:
    for case in ("case1", "case2"):
        curves, truths = load_case(folder, case)
        worst = max(max(errors(fit_curve(curve), truth)) for curve, truth in zip(curves, truths, strict=True))
        print(f"{case}: {len(curves)} exact curves, largest relative error of a parameter {worst:.1e}")
    for case in ("case3a", "case3c"):
        curves, (truth,) = load_case(folder, case)
        points = np.hstack([[curve.voltage, curve.current] for curve in curves])
        pooled = fit_curve(Curve(*points, cells=curves[0].cells, temperature=25))
        fits = [fit_curve(curve) for curve in curves]
        median = np.median([sum(errors(fit, truth)) for fit in fits])
        print(f"{case}: score {sum(errors(pooled, truth)):.3f} pooled, median {median:.3f} for one curve")
        print(f"  coverage: {coverage(fits, truth)}")


def simulate(points: int, volts: float, amperes: float) -> None:
    rng = np.random.default_rng(0)
    voltage = np.linspace(0, v_from_i(0, **MODULE), points)
    current = i_from_v(voltage, **MODULE)
    fits = [fit_curve(Curve(rng.normal(voltage, volts), rng.normal(current, amperes))) for _ in range(SIMULATIONS)]
    print(f"{points} points, noise {volts:g} V and {amperes:g} A: {coverage(fits, MODULE)}")


if __name__ == "__main__":
    ivcurves(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/outside") / "ivcurves")
    for count in (25, 100):
        simulate(count, 0, 0.005)
        simulate(count, 0.01, 0.005)
