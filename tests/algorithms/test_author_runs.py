"""The optimisers beside the results of their authors' programs, which fixtures/author_runs.md describes.

With `tests` on PYTHONPATH, this file runs as a script and prints the table of docs/benchmarks/optimisers.md.
"""

from functools import cache
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from algorithms.landscapes import KINDS
from helpers import ROOT
from scipy.stats import mannwhitneyu

from pvbench import Problem
from pvbench.algorithms import FDA, chameleon, fda
from pvbench.algorithms.randomness import stream_of
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of, state_of

AUTHOR_RUNS = dict(list(pd.read_csv(ROOT / "tests/fixtures/author_runs.csv").groupby(["algorithm", "population"])))
# Every other program is compared with the defaults of the optimiser of its name.
VARIANTS = {
    "chameleon_a": ("chameleon", {"version": "a"}),
    "chameleon_b": ("chameleon", {}),
    "fda": ("fda", {"neighbours": 8}),
    "fda_1": ("fda", {}),
}
RUNS = 400  # so many that the result depends on the optimiser, and hardly on its seeds
# All the comparisons together have a 5 % risk of a false alarm.
SIGNIFICANT = 0.05 / len(AUTHOR_RUNS)


@cache
def reported_values(optimiser, budget):
    """The final value of each run. Where pvbench departs from a program on purpose, that is undone."""
    problem, values = Problem("rtc_france"), np.empty(RUNS)
    for seed in range(RUNS):
        search, rng = start_search(problem, budget), np.random.default_rng(seed)
        if isinstance(optimiser, FDA):  # The program discards its probes.
            values[seed] = fda._drain(state_of(search), stream_of(rng), optimiser.population, optimiser.neighbours)
            continue
        with patch.object(chameleon, "_FIRST_SHOT", 1):  # The programs divide by zero in their first iteration.
            optimiser.minimize(search, rng)
        values[seed] = outcome_of(search).trace[-1, 1]
    return values


def compare(program, population, stand_in=None):
    """Our median, the program's, and the rank-sum test's p. ``stand_in`` names another optimiser to run."""
    theirs, ours = AUTHOR_RUNS[program, population], stand_in or program
    name, settings = VARIANTS.get(ours, (ours, {}))
    optimiser = KINDS[name](population=population, **settings)
    values = reported_values(optimiser, int(theirs["evaluations"].median()))
    return np.median(values), theirs["value"].median(), mannwhitneyu(values, theirs["value"]).pvalue


@pytest.mark.parametrize(("program", "population"), AUTHOR_RUNS)
def test_agrees_with_its_authors_program(program, population):
    *_, p = compare(program, population)
    assert p > SIGNIFICANT


@pytest.mark.parametrize(
    ("program", "population", "stand_in"),
    [
        ("chameleon_b", 50, "chameleon_a"),
        ("fda_1", 30, "fda"),
        ("fda", 30, "fda_1"),
        ("igwo", 30, "gwo"),
        ("lshade", 30, "de"),
    ],
)
def test_the_comparison_rejects_a_close_relative(program, population, stand_in):
    *_, p = compare(program, population, stand_in)
    assert p < SIGNIFICANT


if __name__ == "__main__":
    print("| Optimiser | Members | Evaluations | Program's runs | pvbench (mA) | Program (mA) | p |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for (program, population), runs in AUTHOR_RUNS.items():
        name, settings = VARIANTS.get(program, (program, {}))
        label = ", ".join([f"`{name}`", *(f"`{key}={value}`" for key, value in settings.items())])
        ours, theirs, p = compare(program, population)
        sizes = f"{population} | {int(runs['evaluations'].median()):,} | {len(runs)}"
        print(f"| {label} | {sizes} | {1e3 * ours:.3f} | {1e3 * theirs:.3f} | {p:.2g} |")
