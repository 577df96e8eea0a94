"""The steps that set the evolutionary algorithms apart."""

import numpy as np
import pytest
from algorithms.landscapes import LOWER, UPPER, WIDTH, flat, run, sphere, stream

from pvbench import Problem
from pvbench.algorithms import CMAES, DE, DET, GA, HS, LSHADE, DEAdaptiveBounds
from pvbench.algorithms.genetic_operators import select_by_tournament, select_stochastic_uniform
from pvbench.algorithms.lshade import _lehmer_mean
from pvbench.problems.problem import start_search
from pvbench.problems.search import outcome_of


@pytest.mark.parametrize(("optimiser", "budget"), [(DE(), 50_000), (LSHADE(), 50_000), (CMAES(), 6000)])
def test_the_strong_baselines_reach_the_published_optimum(optimiser, budget):
    search = start_search(Problem("rtc_france"), budget)
    optimiser.minimize(search, np.random.default_rng(0))
    assert outcome_of(search).trace[-1, 1] == pytest.approx(9.8602e-4, rel=1e-5)


def test_lshade_weighs_successes_by_their_gain():
    mean = _lehmer_mean(np.array([0.2, 0.9, 0.8]), np.array([1e308, 0.0, 0.5e308]))
    assert mean == pytest.approx((2 * 0.2**2 + 0.8**2) / (2 * 0.2 + 0.8))


def test_det_restarts_all_but_the_best_after_as_many_stagnant_generations_as_members():
    # At this crossover rate a trial is known by the coordinates that it inherits.
    points = run(DET(population=5, first_crossover=0.5), flat, budget=100, dimension=30).points
    first, stagnant, fresh, later = points[:5], points[5:30], points[30:34], points[34:39]
    assert (stagnant.reshape(5, 5, -1) == first).any(axis=2).all()
    assert not np.isin(fresh, points[:30]).any()
    assert (later == [first[0], *fresh]).any(axis=1).all()


def test_harmonies_come_from_the_memory_and_move_within_the_bandwidth():
    unpitched = run(HS(memory_rate=1, pitch_rate=0)).points
    assert all(np.isin(column[30:], column[:30]).all() for column in unpitched.T)
    pitched = run(HS(population=4, memory_rate=1, pitch_rate=1, bandwidth=0.001), flat).points
    offsets = np.abs(pitched[4:, None] - pitched[:4]).min(axis=1)
    assert offsets.max() == pytest.approx(0.001 * WIDTH, rel=0.01)


def test_stochastic_uniform_selection_gives_each_member_its_share_to_within_one():
    weights, parents = np.arange(1, 21) ** -0.5, np.empty(200, np.int64)
    select_stochastic_uniform(stream(), np.cumsum(weights) / weights.sum(), parents)
    assert np.abs(np.bincount(parents) - 200 * weights / weights.sum()).max() < 1


def test_a_tournament_is_won_by_the_best_of_four():
    parents = np.empty(20_000, np.int64)
    select_by_tournament(stream(), 10, parents)
    assert np.bincount(parents, minlength=10) / 20_000 == pytest.approx(-np.diff(np.linspace(1, 0, 11) ** 4), abs=0.01)


def test_ga_splits_the_children_as_matlab_does():
    points = run(GA(population=20, elites=5, crossover_fraction=0.7, mutation_rate=1), budget=50).points
    inherited = np.isin(points[20:35], points[:20]).all(axis=1)
    assert inherited.tolist() == [True] * 11 + [False] * 4  # 10.5 rounds up.


def test_intermediate_crossover_stays_between_the_parents():
    points = run(GA(crossover="intermediate", crossover_fraction=1)).points
    assert ((points[:100].min(axis=0) <= points) & (points <= points[:100].max(axis=0))).all()
    assert np.isin(points[100:198], points[:100]).mean() < 0.1


def test_adaptive_mutation_shrinks_its_step_fourfold_after_a_failure():
    ga = GA(population=40, elites=39, crossover_fraction=0, mutation="adaptive_feasible")
    points = run(ga, flat, budget=50).points
    for generation in range(4, 10):
        step = np.abs(points[: 40 + generation] - points[40 + generation]).max(axis=1).min()
        assert step == pytest.approx(WIDTH / 4**generation)


def test_a_seeded_ga_starts_from_the_guess_and_its_ranges():
    start = {"guess": {"x0": 5.0, "x1": 1.0}, "start_ranges": {"x0": (0.0, 1.0)}}
    seeded, plain = (run(GA(seeded=on), budget=100, dimension=2, **start).points for on in (True, False))
    assert seeded[0].tolist() == [5, 1]
    assert 0 <= seeded[1:, 0].min() < seeded[1:, 0].max() <= 1
    assert np.ptp(plain[:, 0]) > 0.9 * WIDTH


def test_a_ga_stops_when_it_stalls_and_not_before():
    ga = GA(population=20, elites=15, stall_generations=7)
    assert run(ga, flat).outcome.evaluations == 20 + 7 * 5
    assert run(GA(stall_generations=3), sphere, budget=5000, dimension=20).outcome.evaluations > 1000


def limits(note):
    return np.array([[note[f"{side}_{d}"] for d in range(3)] for side in ("lower", "upper")])


def test_adaptive_bounds_follow_the_quartiles_of_each_round():
    size = 9 * 7 * 30
    points, costs, outcome = run(DEAdaptiveBounds(rounds=2), budget=2 * size + 5)
    runs, winners = points[:size].reshape(9, -1, 3), costs[:size].reshape(9, -1).argmin(axis=1)
    least, _, q1, _, q2, _, q3, _, most = np.sort(runs[range(9), winners], axis=0)
    lower, upper = np.maximum(q2 - 1.5 * (q3 - q1), least), np.minimum(q2 + 1.5 * (q3 - q1), most)

    first, second, again = outcome.notes
    assert limits(second) == pytest.approx(np.array([lower, upper]))
    assert ((lower <= points[size : 2 * size]) & (points[size : 2 * size] <= upper)).all()
    assert limits(first).tolist() == limits(again).tolist() == [[LOWER] * 3, [UPPER] * 3]
    assert [(note["attempt"], note["round"], note["evaluations"], note["best"]) for note in outcome.notes] == [
        (1, 1, size, costs[:size].min()),
        (1, 2, 2 * size, costs[: 2 * size].min()),
        (2, 1, 2 * size + 5, costs[2 * size :].min()),
    ]


def test_adaptive_bounds_start_again_once_they_meet_and_classic_ones_never_move():
    adaptive, classic = (run(DEAdaptiveBounds(rounds=99, adapt=on), budget=60_000) for on in (True, False))
    assert adaptive.outcome.notes[-1]["attempt"] > 1
    assert classic.outcome.notes[-1]["attempt"] == 1
    assert all(np.ptp(limits(note), axis=0).tolist() == [WIDTH] * 3 for note in classic.outcome.notes)
