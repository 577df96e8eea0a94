"""The optimisers of recent PV papers beside their published results.

benchmarks/optimisers/rivals.py repeats every row with more runs. The tests take the rows of one diode on RTC France
that agree, and one row each for two diodes and the module. docs/benchmarks/optimisers.md lists those that differ.
"""

import numpy as np
import pytest
from algorithms import published
from algorithms.published import AEBSA, GONG, LIANG, MODULE, MOURA, ONE_DIODE, TWO_DIODES

from pvbench.algorithms import JADE, RcrIJADE

ROWS = {(row.name, row.source, row.problem): row for row in published.ROWS}
RUNS = 20
DISTINCT = 3  # standard errors


@pytest.mark.parametrize(
    "key",
    [
        ("rcr_ijade", GONG, ONE_DIODE),
        ("rcr_ijade", GONG, MODULE),
        ("shade", MOURA, ONE_DIODE),
        ("ejade", MOURA, MODULE),
        ("sede", LIANG, ONE_DIODE),
        ("itlbo", MOURA, ONE_DIODE),
    ],
    ids=str,
)
def test_every_run_reaches_the_optimum_where_every_published_run_does(key):
    assert published.repeat(ROWS[key], 5) == pytest.approx(ROWS[key].most, rel=2e-7)


@pytest.mark.parametrize(
    "key",
    [
        ("jade", LIANG, ONE_DIODE),
        ("sede", LIANG, TWO_DIODES),
        ("gotlbo", LIANG, ONE_DIODE),
        ("pgjaya", AEBSA, ONE_DIODE),
    ],
    ids=str,
)
def test_the_mean_and_the_typical_run_agree_with_the_published_ones(key):
    row = ROWS[key]
    values = published.repeat(row, RUNS)
    assert abs(published.mean_gap(row, values)) < DISTINCT
    assert row.least * (1 - 1e-7) < np.median(values) < row.most


def test_the_comparison_rejects_a_close_relative():
    row = ROWS["jade", LIANG, ONE_DIODE]
    assert published.mean_gap(row, published.repeat(row._replace(name="shade"), 5)) < -DISTINCT


def test_rcr_ijade_reaches_the_target_as_soon_as_published_and_jade_does_not():
    counts = published.evaluations_to_target(RcrIJADE(), 50)
    error = published.DEVIATION_TO_TARGET * np.sqrt(1 / 50 + 1 / 100)
    assert counts.mean() == pytest.approx(published.EVALUATIONS_TO_TARGET, abs=DISTINCT * error)
    assert np.median(published.evaluations_to_target(JADE(population=50), 10)) > counts.max()
