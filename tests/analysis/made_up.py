"""Trials and samples with chosen results, so that a test of the analysis optimises nothing."""

import numpy as np
import pandas as pd

from pvbench.harness.execution.scores import METRICS
from pvbench.results.trial import Setup, Target, Trial

SETUP = {
    "dataset": "cell",
    "model": "single_diode",
    "objective": "residual_rmse",
    "bounds": "custom",
    "settings": {},
    "limits": {"ideality": [1.0, 2.0]},
    "coordinates": "raw",
    "start": {},
    "budget": 100,
    "seed": 0,
    "trace_parameters": False,
    "data_hash": "d" * 16,
    "code_hash": "c" * 16,
    "unit": "A",
    "approximation": False,
    "reconstructed": False,
}
# Each takes a generator and a shape. A run that is not stuck ends at the optimum, 1.
DISTRIBUTIONS = {
    "continuous": lambda rng, shape: 1 + rng.lognormal(0, 2, shape),
    "tied": lambda rng, shape: 1 + (rng.random(shape) < 0.1) * rng.integers(1, 3, shape).astype(float),
}


def trial(algorithm, values, *, best_value=None, lower_bound=None, reached_at=40, **setup):
    """Each run finds its final value at one evaluation, and takes as many seconds as its number."""
    values, seeds = np.asarray(values, dtype=float), np.arange(len(values))
    columns = {"seed": seeds, "value": values, "evaluations": 100, "seconds": seeds * 1.0, "ideality": 1 + seeds / 100}
    return Trial(
        setup=Setup(**SETUP | setup, algorithm=algorithm),
        target=Target(best_value=best_value, lower_bound=lower_bound),
        runs=pd.DataFrame(columns | dict.fromkeys(METRICS, values) | {"outside_limits": 0}),
        traces=pd.DataFrame({"seed": seeds, "evaluations": reached_at, "value": values}),
        points=pd.DataFrame(),
        curve=pd.DataFrame(),
        notes=pd.DataFrame(),
    )


def stuck(count, runs=30):
    """Runs at the optimum, of which the first few are stuck above it."""
    return np.r_[2.0 + np.arange(count), np.ones(runs - count)]
