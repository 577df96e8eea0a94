"""Fit 3,585 outdoor curves with pvbench, SciPy and pvlib, and compare the errors and the CPU time.

usage: python benchmarks/fit_speed.py [FOLDER]    (the folder that holds curves/sandia_mitsubishi_all.csv)
"""

import sys
import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
from pvlib.ivtools.sde import fit_sandia_simple
from pvlib.pvsystem import i_from_v
from scipy.optimize import least_squares

from pvbench import Curve, fit_curve, read_curves
from pvbench.physics.constants import thermal_voltage

MODULE = (9.0, 2e-10, 0.3, 400.0, 1.6)


def with_pvbench(curve: Curve) -> tuple[float, ...]:
    return tuple(fit_curve(curve).to_pvlib().values())


def with_scipy(curve: Curve) -> tuple[float, ...]:
    """As a careful user would: I0 and Rsh on a logarithmic scale, from a guess read off the curve."""
    isc, voc, nNsVth = (curve.current.max(), curve.voltage.max(), 1.2 * thermal_voltage(curve.temperature, curve.cells))

    def parameters(x):
        return x[0], np.exp(x[1]), x[2], np.exp(x[3]), x[4]

    start = [isc, np.log(isc) - voc / nNsVth, 0.05 * voc / isc, np.log(100 * voc / isc), nNsVth]
    limits = [0, -60, 0, 0, 0.2], [2 * isc, -3, voc / isc, np.log(1e5 * voc / isc), 5]
    solution = least_squares(
        lambda x: i_from_v(curve.voltage, *parameters(x)) - curve.current, start, bounds=limits, x_scale="jac"
    )
    return parameters(solution.x)


def with_pvlib(curve: Curve) -> tuple[float, ...]:
    try:
        return fit_sandia_simple(curve.voltage, curve.current)
    except RuntimeError:
        return (np.nan,) * 5


def rmse(curve: Curve, parameters: tuple[float, ...]) -> float:
    """By pvlib's solver, for every method alike."""
    return float(np.sqrt(np.mean((i_from_v(curve.voltage, *parameters) - curve.current) ** 2)))


def compare(path: Path) -> None:
    curves = [reading.get() for reading in read_curves(path, cells=36)]
    errors = {}
    for method in (with_pvbench, with_scipy, with_pvlib):
        method(curves[0])
        start = time.process_time()
        fits = [method(curve) for curve in curves]
        milliseconds = 1e3 * (time.process_time() - start) / len(curves)
        own = errors[method] = np.array([rmse(*pair) for pair in zip(curves, fits, strict=True)])
        ratio = own / errors[with_pvbench]
        print(
            f"{method.__name__:13} {milliseconds:6.2f} ms a curve, {np.isfinite(own).sum():,} fitted, median RMSE "
            f"{1e3 * np.nanmedian(own):.3f} mA; by over 1e-6 of it, better than pvbench on "
            f"{(ratio < 1 - 1e-6).sum()} and worse on {(ratio > 1 + 1e-6).sum()}"
        )


def scaling(folder: Path) -> None:
    for points in (1_000, 10_000, 100_000):
        voltage = np.linspace(0, 39.2, points)
        current = i_from_v(voltage, *MODULE) + np.random.default_rng(0).normal(0, 0.01, points)
        np.savetxt(path := folder / "curve.csv", np.column_stack([voltage, current]), "%.6f", ",", header="V,I")
        start = time.process_time()
        fit_curve(read_curves(path)[0].get())
        seconds = time.process_time() - start
        tracemalloc.start()
        fit_curve(read_curves(path)[0].get())
        print(f"{points:7,} points: {seconds:.3f} s and {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # The peers overflow on their way.
    compare(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/outside") / "curves" / "sandia_mitsubishi_all.csv")
    with tempfile.TemporaryDirectory() as scratch:
        scaling(Path(scratch))
