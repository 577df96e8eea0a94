"""Try to beat the fitter on hard random curves, with SciPy's least squares from many random starts.

usage: python benchmarks/fit_global.py [CURVES]    (default 100)
"""

import sys
import warnings

import numpy as np
from scipy.optimize import least_squares

from pvbench import Circuit, Curve, fit_curve
from pvbench.problems.limits.derived import derived_limits

MODELS = {"single_diode": 1, "double_diode": 2, "triple_diode": 3}
STARTS = 8


def random_curve(rng: np.random.Generator) -> Curve:
    """From a laboratory cell to a string, of one or two diodes, with 10 to 80 points and up to 2 % of noise."""
    isc, voc, share = (10 ** rng.uniform(-4, 1.2), 10 ** rng.uniform(-0.3, 2.3), rng.choice([0, rng.uniform(0, 0.7)]))
    voc_exponents = rng.uniform(6, 50) / np.array([1, rng.uniform(1.3, 3)])
    device = Circuit(
        photocurrent=isc,
        saturation_current=isc * np.array([1 - share, share]) * np.exp(-voc_exponents),
        nNsVth=voc / voc_exponents,
        resistance_series=voc / isc * 10 ** rng.uniform(-3, -0.3),
        resistance_shunt=voc / isc * 10 ** rng.uniform(0.3, 4),
    )
    ends = rng.choice([-0.3, 0, 0.3]), rng.choice([0.85, 1, 1.1])
    voltage = np.linspace(*ends, rng.choice([10, 25, 80])) * device.key_points().voc
    return Curve(voltage, rng.normal(device.current(voltage), isc * 10 ** rng.uniform(-5, -1.7)))


def scipy_rmse(curve: Curve, diodes: int, rng: np.random.Generator) -> float:
    """The best of several descents inside the fitter's own limits, on the logarithms of the parameters."""
    limits, isc = derived_limits(curve), curve.current.max()
    names = [
        "photocurrent",
        "resistance_series",
        "resistance_shunt",
        *["saturation_current"] * diodes,
        *["nNsVth"] * diodes,
    ]
    lower, upper = np.log([(limits[name][0] or 1e-9 * limits[name][1], limits[name][1]) for name in names]).T

    def errors(x):
        values = np.exp(x)
        elements = dict(zip(names, values[:3], strict=False))
        circuit = Circuit(**elements, saturation_current=values[3:-diodes], nNsVth=values[-diodes:])
        return (circuit.current(curve.voltage) - curve.current) / isc

    def start():
        x = rng.uniform(lower, upper)
        x[:3] = np.log(isc), upper[1] - rng.uniform(0.5, 5), lower[2] + rng.uniform(2, 7)
        x[3:-diodes] = np.log(isc / diodes) - curve.voltage.max() / np.exp(x[-diodes:])
        return x.clip(lower + 1e-6, upper - 1e-6)

    cost = min(least_squares(errors, start(), bounds=(lower, upper), max_nfev=100).cost for _ in range(STARTS))
    return isc * np.sqrt(2 * cost / curve.voltage.size)


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)
    rng = np.random.default_rng(0)
    curves = [random_curve(rng) for _ in range(int(sys.argv[1]) if len(sys.argv) > 1 else 100)]
    for model, diodes in MODELS.items():
        gains = np.array([1 - scipy_rmse(curve, diodes, rng) / fit_curve(curve, model=model).rmse for curve in curves])
        print(
            f"{model}: SciPy's RMSE is lower by over 1e-6 of it on {(gains > 1e-6).sum()} of {len(curves)} curves "
            f"(at most by {max(gains.max(), 0):.1e}), and higher on {(gains < -1e-6).sum()}"
        )
