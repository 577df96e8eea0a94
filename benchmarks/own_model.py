"""The cost of a user's equation beside the bundled model of the same equation."""

import math

import numpy as np
from scipy import special

from pvbench import Problem, algorithms, run_trial


def with_numpy(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    u = v + i * resistance_series
    return photocurrent - saturation_current * (np.exp(u / (ideality * vt)) - 1) - u / resistance_shunt - i


def with_math(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    u = v + i * resistance_series
    return photocurrent - saturation_current * math.expm1(u / (ideality * vt)) - u / resistance_shunt - i


def with_scipy(v, i, vt, photocurrent, saturation_current, ideality, resistance_series, resistance_shunt):
    u = v + i * resistance_series
    return photocurrent - saturation_current * special.expm1(u / (ideality * vt)) - u / resistance_shunt - i


def nanoseconds(dataset, model, objective):
    """For an evaluation in DE: the least of several runs."""
    budget = 1000 if model is with_scipy else 20_000
    trial = run_trial(
        Problem(dataset, model=model, objective=objective), algorithms.DE(), runs=5, budget=budget, workers=1
    )
    return 1e9 * trial.runs["seconds"].min() / budget


if __name__ == "__main__":
    print("| Objective | Points | Bundled | `np.exp` | `math.expm1` | SciPy, in Python |\n|---|--:|--:|--:|--:|--:|")
    for objective in ("residual_rmse", "current_rmse"):
        for dataset, points in (("rtc_france", 26), ("xsi12922", 188)):
            models = ("single_diode", with_numpy, with_math, with_scipy)
            bundled, *own = (nanoseconds(dataset, model, objective) for model in models)
            cells = " | ".join(f"{each:,.0f} ({each / bundled:.1f}×)" for each in own)
            print(f"| `{objective}` | {points} | {bundled:,.0f} | {cells} |", flush=True)
