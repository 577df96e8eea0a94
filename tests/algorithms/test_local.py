"""The steps that set the optimisers of one point, or of a simplex, apart."""

import numpy as np
import pytest
from algorithms.landscapes import LOWER, WIDTH, flat, logged_search, run, squared_distance
from scipy import optimize, stats

from pvbench import Problem
from pvbench.algorithms import CSNMS, SA, PatternSearch, QuasiNewton, RandomSearch, TrustRegion
from pvbench.algorithms.cs_nms import _flip
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of, state_of


def test_random_search_is_uniform():
    assert stats.kstest(run(RandomSearch()).points.ravel(), stats.uniform(LOWER, WIDTH).cdf).pvalue > 0.001


def test_annealing_at_one_temperature_samples_boltzmanns_distribution():
    points = run(SA(first_temperature=0.02, last_temperature=0.02), budget=60_001, dimension=2).points
    resting = points[10_001::2, 1]  # These moves try the other coordinate.
    assert resting.var() == pytest.approx(0.02 / 2, rel=0.1)
    assert np.mean(np.diff(resting) != 0) == pytest.approx(0.5, abs=0.1)


def test_pattern_search_contracts_after_a_failed_poll_and_then_starts_again():
    points = run(PatternSearch(mesh=0.01, tolerance=0.004), flat, budget=10, dimension=2).points
    poll = 0.01 * WIDTH * np.vstack([np.eye(2), -np.eye(2)])
    assert points[1:9] - points[0] == pytest.approx(np.vstack([poll, poll / 2]))
    assert (points[9] != points[0]).all()


def test_pattern_search_expands_after_a_success():
    points = run(PatternSearch(mesh=0.001), budget=4, dimension=1, seed=2).points
    assert np.diff(points[:, 0]) == pytest.approx(0.001 * WIDTH * np.array([1, 2, 4]))


def test_a_nest_flips_as_scipys_nelder_mead_does():
    simplex = np.array(sorted(np.random.default_rng(0).random((4, 3)), key=squared_distance))
    theirs = []
    options = {"initial_simplex": simplex, "maxfev": 84}
    optimize.minimize(
        lambda x: theirs.append(x.copy()) or squared_distance(x), simplex[0], method="Nelder-Mead", options=options
    )
    search, log = logged_search(budget=80)
    costs = np.array([squared_distance(x) for x in simplex])
    while search.remaining:
        _flip(state_of(search), simplex, costs, np.empty((3, 3)))
    assert log[1:, 1:] == pytest.approx(np.array(theirs[4:]))


def test_abandoned_nests_keep_exploring():
    kept, abandoned = (run(CSNMS(discovery=fraction), budget=10_000).costs[-2000:] for fraction in (0, 0.25))
    assert np.mean(kept > 1) < 0.05 < np.mean(abandoned > 1)


@pytest.mark.parametrize("kind", [QuasiNewton, TrustRegion])
@pytest.mark.parametrize("scaled", [True, False])
def test_scipys_methods_start_at_the_guess_and_stop_at_the_minimum(kind, scaled):
    points, costs, _ = run(kind(scaled=scaled), budget=5000, guess={"x0": LOWER, "x1": 0.0, "x2": 2.0})
    assert points[0].tolist() == [LOWER, 0, 2]
    assert costs.min() < 1e-10
    assert len(costs) < 1000


@pytest.mark.parametrize("kind", [QuasiNewton, TrustRegion])
def test_scipys_methods_improve_on_a_guess_that_lies_on_a_limit(kind):
    search = start_search(Problem("sandia", objective="six_equation_cost", bounds="bastidas2017"), 3000)
    assert (search.guess == search.lower).any()
    kind().minimize(search, np.random.default_rng(0))
    values = outcome_of(search).trace[:, 1]
    assert values[-1] < 0.99 * values[0]
