"""The steps that set the swarms apart, mostly read from the points that they evaluate."""

import numpy as np
import pytest
from algorithms.landscapes import LOWER, UPPER, WIDTH, clipped, flat, interior, run, slope, stream
from scipy import stats
from scipy.spatial.distance import cdist

from pvbench import algorithms
from pvbench.algorithms import aha, gwo, igwo


def assert_proportional(rows, others):
    assert len(rows) > 2
    assert np.ptp(rows / others, axis=1) == pytest.approx(0, abs=1e-7)


def test_a_coasting_particle_is_mirrored_in_the_limits():
    coasting = algorithms.PSO(inertia=1, cognitive=0, social=0, initial_speed=0.25)
    paths = run(coasting, budget=1500, dimension=1).points.reshape(30, 50)
    paths = paths[:, paths[0] < UPPER - WIDTH / 4]
    speeds = paths[1] - paths[0]
    unfolded = paths[0] - LOWER + np.arange(30)[:, None] * speeds
    assert 0 < speeds.min() < 0.2 * WIDTH < speeds.max() < 0.25 * WIDTH
    assert paths == pytest.approx(UPPER - np.abs(unfolded % (2 * WIDTH) - WIDTH))


def test_a_clipped_particle_stops_at_the_limit():
    assert (run(algorithms.PSO(boundary="clip"), slope).points[-1] == UPPER).all()


def test_chaos_pso_probes_the_logistic_image_of_the_best_point():
    points, costs, _ = run(algorithms.CPSO(population=10, version="shrinking_box"), budget=21)
    best = (points[costs[:20].argmin()] - LOWER) / WIDTH
    assert points[20] == pytest.approx(LOWER + WIDTH * 4 * best * (1 - best))


def test_the_worst_bees_scout_within_their_radius():
    points, costs, _ = run(algorithms.ABSO(first_radius=0.01, last_radius=0.01), budget=60)
    steps = np.abs(points[30:] - points[np.argsort(costs[:30])]).max(axis=1)
    assert 0 < steps[25:].max() <= 0.01 * WIDTH < np.median(steps[:25])


def test_discovery_spares_a_quarter_of_the_coordinates_and_the_best_nest_does_not_fly():
    nests, flights, discoveries = run(algorithms.CS(), flat, budget=75, dimension=100).points.reshape(3, 25, -1)
    assert (flights == nests).all(axis=1).tolist() == [True] + [False] * 24
    assert np.median(np.mean(discoveries == nests, axis=1)) == pytest.approx(0.25, abs=0.04)


def test_a_wolf_lands_around_the_mean_of_the_leaders():
    rng, leaders, target = (stream(), np.repeat([[1.0], [2.0], [6.0]], 20_000, 1), np.empty(20_000))
    gwo.encircle(rng, np.zeros(20_000), leaders, 1.5, target)
    assert target.mean() == pytest.approx(3, abs=0.05)
    assert target.var() == pytest.approx(1.5**2 / 3 * 4 / 3 * (1 + 4 + 36) / 9, rel=0.05)


def test_a_wolfs_neighbours_are_those_within_its_radius():
    wolves, found = np.random.default_rng(0).random((60, 4)), np.empty(60, np.int64)
    count = igwo._find_neighbours(wolves.T.copy(), wolves[7], 0.6, np.empty(60), found)
    assert found[:count].tolist() == np.flatnonzero(cdist(wolves[7:8], wolves)[0] <= 0.6).tolist()


def test_the_visit_table_agrees_with_the_papers_plain_matrix():
    rng, table, matrix = np.random.default_rng(0), aha._new_table(6), np.where(np.eye(6), -np.inf, 0.0)
    for i in rng.integers(6, size=500):
        table.clock[i] += 1
        matrix[i] += 1
        if rng.random() < 0.5:
            costs = rng.random(6)
            target = np.lexsort((costs, -matrix[i]))[0]
            matrix[i, target] = 0
            assert aha._visit(table, i, costs) == target
        if rng.random() < 0.2:
            others = np.arange(6) != i
            matrix[others, i] = matrix[others].max(axis=1) + 1
            aha._announce(table, i)


def test_hummingbirds_fly_along_one_axis_some_or_all():
    rng, x, trial, moved = stream(), np.ones(4), np.empty(4), []
    for _ in range(6000):
        aha._fly(rng, x, x, False, trial)
        moved.append(trial != x)
    assert np.bincount(np.sum(moved, axis=1)) / 6000 == pytest.approx([0, 1 / 3, 1 / 6, 1 / 6, 1 / 3], abs=0.02)
    assert np.mean(moved, axis=0) == pytest.approx(2.5 / 4, abs=0.02)


def test_a_shark_first_swims_straight_at_another_and_is_skipped_outside():
    points = run(algorithms.WSO(population=6), budget=100_000, dimension=5).points
    sharks, step = points[:6], points[6] - points[0]
    assert (np.ptp((sharks[1:] - sharks[0]) / step, axis=1) < 1e-9).sum() == 1
    # So early a shark is clipped once in thousands of moves. If all were, most would end on a limit.
    assert interior(run(algorithms.WSO(), slope, budget=100_000).points[:5000]).mean() > 0.995


def test_a_flow_runs_along_the_line_to_its_lowest_probe():
    points, costs, _ = run(algorithms.FDA(population=50, neighbours=8), budget=500)
    blocks, heights = points[50:].reshape(50, 9, 3), costs[50:].reshape(50, 9)[:, :8]
    downhill = (heights.min(axis=1) < costs[:50]) & interior(blocks[:, 8])
    lowest = blocks[range(50), heights.argmin(axis=1)]
    assert_proportional((blocks[:, 8] - points[:50])[downhill], (lowest - points[:50])[downhill])


@pytest.mark.parametrize("version", ["a", "b"])
def test_the_first_shot_of_the_tongue_is_finite(version):
    moved = run(algorithms.Chameleon(version=version), budget=5000).points[50:100]
    assert interior(moved).mean() > 0.5


@pytest.mark.parametrize(("optimiser", "radius"), [(algorithms.POA(), 0.2), (algorithms.NGO(), 0.02)])
def test_the_second_trial_is_a_shrinking_relative_change(optimiser, radius):
    points = run(optimiser, flat, budget=1050, dimension=10).points
    trials = points[50:].reshape(10, 50, 2, -1)
    # On flat ground a pelican keeps its first trial, and a goshawk does not.
    before = trials[:, :, 0] if isinstance(optimiser, algorithms.POA) else points[:50]
    changes = np.abs(trials[:, :, 1] / before - 1).max(axis=(1, 2))
    assert changes == pytest.approx(radius * (1 - np.arange(50, 1050, 100) / 1050), rel=0.03)


def test_a_migrating_gorilla_lands_on_the_diagonal():
    assert np.ptp(run(algorithms.GTO(migration=1)).points[50:100], axis=1).max() == 0


def test_sated_vultures_gather_along_one_formula():
    points, costs, _ = run(algorithms.AVOA(population=200, gather=1), budget=2000)
    x, moved, leaders = points[:200], points[200:400], points[np.argsort(costs[:200])[:2], None]
    satieties = (leaders.mean(axis=0) - moved) / (leaders * x / (leaders - x**2)).mean(axis=0)
    gathered = np.ptp(satieties, axis=1) < 1e-9
    assert gathered.sum() > 10
    assert np.abs(satieties[gathered]).max() < 0.5


def test_sparrows_move_by_rank():
    points, costs, _ = run(algorithms.Sparrow(safety=1), budget=7050)
    ranking, moved = points[np.argsort(costs[:50])], points[50:100]
    assert_proportional(moved[:10], ranking[:10])
    assert_proportional(moved[25:], np.exp((ranking[-1] - ranking[25:]) / np.arange(26, 51)[:, None] ** 2))
    followers = moved[10:25][interior(moved[10:25])]
    assert np.ptp(followers - followers[0], axis=1) == pytest.approx(0, abs=1e-9)


def test_a_following_salp_moves_halfway_to_the_one_ahead():
    before, after = run(algorithms.Salp(), budget=5000).points[-100:].reshape(2, 50, 3)
    assert after[25:] == pytest.approx((before[25:] + after[24:-1]) / 2, rel=1e-12)
    assert np.ptp(after[:25], axis=0).max() < 1e-4


def test_moths_circle_their_flames_and_the_last_share_one():
    points, costs, _ = run(algorithms.MFO(spiral=0), budget=100)
    flames = points[np.argsort(costs[:50])]
    centres = flames[np.minimum(range(50), 25)]  # Half the budget is spent, so 26 flames burn.
    assert (np.abs(points[50:] - centres) <= np.abs(flames - points[:50]) + 1e-12).all()


def test_wormholes_lead_around_the_best_universe():
    points, costs, _ = run(algorithms.MVO(wormhole_probability=1), budget=99, dimension=20)
    reach = (1 - (50 / 99) ** (1 / 6)) * UPPER
    assert np.abs(points[50:] - points[costs[:50].argmin()]).max() == pytest.approx(reach, rel=0.02)


def test_sine_cosine_steps_follow_the_papers_formula():
    points, costs, _ = run(algorithms.SCA(population=2000), budget=4000, dimension=1)
    x, best, (angle, u, coin) = (
        points[:2000, 0],
        points[costs[:2000].argmin()],
        np.random.default_rng(1).random((3, 2000)),
    )
    wave = np.where(coin < 0.5, np.sin(2 * np.pi * angle), np.cos(2 * np.pi * angle))
    expected = clipped(x + 2 * 0.5 * wave * np.abs(2 * u * best - x))
    assert stats.ks_2samp(points[2000:, 0] - x, expected - x).pvalue > 0.001
