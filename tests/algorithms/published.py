"""Published results of the optimisers that recent PV papers compare with, and the same experiments in pvbench.

All use the residual RMSE in raw coordinates. docs/benchmarks/optimisers.md names the sources in full.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from algorithms.landscapes import KINDS, final_values

from pvbench import Bounds, Problem
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of

UNIT = 1e-4  # A
ONE_DIODE, TWO_DIODES, MODULE = "RTC, 1 diode", "RTC, 2 diodes", "PWP201"
GONG, LIANG, MOURA, AEBSA = "Gong 2013", "Liang 2020", "Moura 2021", "AEBSA 2025"
MOURA_BUDGET = 50_000  # Assumed: the table states none, and this is one of the values in the driver's history.
# Gong and Cai's 100 runs of Rcr-IJADE first reach this RMSE after so many evaluations: the mean and the deviation.
TARGET, EVALUATIONS_TO_TARGET, DEVIATION_TO_TARGET = 1e-3, 4430, 1085


class Row(NamedTuple):
    """The least, mean and greatest RMSE are in ``UNIT``. The deviation is in A, or None if it is misprinted."""

    name: str
    source: str
    population: int
    budget: int
    runs: int
    problem: str
    least: float
    mean: float
    most: float
    deviation: float | None


ROWS = [
    Row("rcr_ijade", GONG, 50, 10_000, 100, ONE_DIODE, 9.860219, 9.860219, 9.860219, 5.12e-16),
    Row("rcr_ijade", GONG, 50, 20_000, 100, TWO_DIODES, 9.824849, 9.826140, 9.860244, None),
    Row("rcr_ijade", GONG, 50, 10_000, 100, MODULE, 24.25075, 24.25075, 24.25075, 2.90e-17),
    Row("jade", GONG, 50, 10_000, 100, ONE_DIODE, 9.860219, 10.01006, 11.42030, 2.88e-5),
    Row("jade", GONG, 50, 10_000, 100, MODULE, 24.25075, 24.28243, 26.39902, 2.18e-5),
    Row("jade", LIANG, 100, 50_000, 30, ONE_DIODE, 9.860219, 10.05171, 11.22289, 3.22e-5),
    Row("jade", LIANG, 100, 50_000, 30, TWO_DIODES, 9.943835, 12.08892, 18.47508, 2.20e-4),
    Row("jade", LIANG, 100, 50_000, 30, MODULE, 24.25075, 24.25979, 24.37901, 2.61e-6),
    Row("shade", MOURA, 50, MOURA_BUDGET, 30, ONE_DIODE, 9.860219, 9.860219, 9.860219, 2.06e-17),
    Row("shade", MOURA, 50, MOURA_BUDGET, 30, MODULE, 24.25075, 24.25075, 24.25075, 1.76e-17),
    Row("ejade", MOURA, 50, MOURA_BUDGET, 30, ONE_DIODE, 9.860219, 9.960660, 12.87344, 5.50e-5),
    Row("ejade", MOURA, 50, MOURA_BUDGET, 30, MODULE, 24.25075, 24.25075, 24.25075, 2.28e-17),
    Row("sede", LIANG, 30, 50_000, 30, ONE_DIODE, 9.860219, 9.860219, 9.860219, 4.20e-17),
    Row("sede", LIANG, 30, 50_000, 30, TWO_DIODES, 9.824849, 9.828931, 9.860219, 9.17e-7),
    Row("sede", LIANG, 30, 50_000, 30, MODULE, 24.25075, 24.25075, 24.25075, 3.14e-17),
    Row("itlbo", MOURA, 50, MOURA_BUDGET, 30, ONE_DIODE, 9.860219, 9.860219, 9.860219, 1.59e-17),
    Row("itlbo", MOURA, 50, MOURA_BUDGET, 30, MODULE, 24.25075, 24.25075, 24.25075, 1.53e-17),
    Row("gotlbo", LIANG, 50, 50_000, 30, ONE_DIODE, 9.866085, 10.82997, 13.95586, 9.71e-5),
    Row("gotlbo", LIANG, 50, 50_000, 30, MODULE, 24.27130, 24.69844, 25.74944, 3.12e-5),
    Row("ijaya", LIANG, 20, 50_000, 30, ONE_DIODE, 9.860219, 9.860509, 9.868411, 1.49e-7),
    Row("ijaya", LIANG, 20, 50_000, 30, TWO_DIODES, 9.824935, 9.868601, 9.994102, 3.22e-6),
    Row("ijaya", LIANG, 20, 50_000, 30, MODULE, 24.25075, 24.25098, 24.25333, 5.08e-8),
    Row("ijaya", MOURA, 50, MOURA_BUDGET, 30, ONE_DIODE, 9.860883, 9.914384, 10.04344, 4.65e-6),
    Row("pgjaya", LIANG, 20, 50_000, 30, ONE_DIODE, 9.860219, 9.860230, 9.860354, 2.80e-9),
    Row("pgjaya", LIANG, 20, 50_000, 30, TWO_DIODES, 9.826047, 9.860306, 9.959993, 2.37e-6),
    Row("pgjaya", LIANG, 20, 50_000, 30, MODULE, 24.25075, 24.25125, 24.26052, 1.79e-7),
    Row("pgjaya", AEBSA, 20, 20_000, 30, ONE_DIODE, 9.860223, 9.933099, 10.30404, 1.29e-5),
]


@cache
def problem_of(label):
    if label == MODULE:  # The papers limit the ideality of all 36 cells together.
        return Problem("pwp201", bounds=Bounds("literature", limits={"ideality": (1 / 36, 50 / 36)}))
    return Problem("rtc_france", model="double_diode" if label == TWO_DIODES else "single_diode", bounds="literature")


def repeat(row, runs, **settings):
    """Our final values for the row's experiment, in ``UNIT``, from the seeds 0, 1, 2 and so on."""
    optimiser = KINDS[row.name](population=row.population, **settings)
    return final_values(optimiser, row.budget, runs, problem_of(row.problem)) / UNIT


def mean_gap(row, values):
    """Our mean minus the published one, in standard errors of that difference.

    The error includes half of the last of the seven published digits. Ours stands in for a misprinted deviation.
    """
    ours = values.std(ddof=1)
    theirs = ours if row.deviation is None else row.deviation / UNIT
    rounding = 0.5e-6 * 10 ** np.floor(np.log10(row.mean))
    return (values.mean() - row.mean) / np.sqrt(ours**2 / values.size + theirs**2 / row.runs + rounding**2)


def evaluations_to_target(optimiser, runs):
    """When each run on one diode reaches ``TARGET``, or ∞ if it does not. The trace is at most 2 % late."""
    counts = np.empty(runs)
    for seed in range(runs):
        search = start_search(problem_of(ONE_DIODE), 10_000)
        optimiser.minimize(search, np.random.default_rng(seed))
        trace = outcome_of(search).trace
        counts[seed] = trace[trace[:, 1] <= TARGET, 0].min(initial=np.inf)
    return counts
