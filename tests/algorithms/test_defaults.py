"""Where the sources allow several readings: the defaults do the method justice, and the others stay available."""

import numpy as np
import pytest
from algorithms.landscapes import WIDTH, final_values, flat, run, slope

from pvbench.algorithms import ABSO, CPSO, DET, FDA, PSO, Chameleon, RandomSearch

OPTIMUM = 9.860218779e-4


def success_rate(optimiser, budget=50_000):
    return np.mean(final_values(optimiser, budget, 20) <= OPTIMUM * (1 + 1e-4))


def median(optimiser):
    return np.median(final_values(optimiser, 50_000, 30))


def test_det_reaches_the_optimum_unless_its_crossover_rate_starts_low_and_may_sink():
    assert success_rate(DET(), 75_150) >= 0.9
    assert success_rate(DET(first_crossover=0.5, crossover_weight=0.2), 75_150) >= 0.9
    assert success_rate(DET(first_crossover=0.5), 75_150) <= 0.3


@pytest.mark.parametrize(("settings", "rate"), [({}, 0.9), ({"first_crossover": 0.3}, 0.3)])
def test_det_first_crosses_over_at_its_starting_rate(settings, rate):
    members, trials = run(DET(**settings), budget=300, dimension=200).points.reshape(2, 150, -1)
    assert np.mean(trials != members) == pytest.approx(rate, abs=0.03)


def test_det_weighs_the_old_crossover_rate_by_1_minus_s_and_the_successful_ones_by_b():
    det = DET(first_crossover=0.5, learning_rate=0.6, crossover_weight=0.2)
    members, first, second = run(det, budget=450, dimension=200).points.reshape(3, 150, -1)
    assert np.mean((second != members) & (second != first)) == pytest.approx(0.4 * 0.5 + 0.2 * 0.5, abs=0.03)


def test_chameleon_is_its_authors_later_program():
    assert Chameleon() == Chameleon(version="b")
    assert median(Chameleon()) < 1.2e-3 < median(Chameleon(version="a"))


def test_fda_has_the_one_neighbour_of_its_authors_driver():
    assert FDA() == FDA(neighbours=1)
    assert median(FDA()) < 1.2e-3 < median(FDA(neighbours=8))


def test_cpso_is_near_its_published_result_and_far_ahead_of_random_search():
    ours = median(CPSO())
    assert ours == pytest.approx(1.39e-3, rel=0.25)
    assert ours < median(RandomSearch()) / 10


def test_cpso_probes_along_a_logistic_orbit_in_a_box_that_narrows_with_the_budget():
    # On flat ground the first point stays the best.
    points = run(CPSO(population=10, probes=5, radius=0.01), flat, budget=1510).points
    probes = points[10:].reshape(100, 15, 3)[:, 10:]
    reach = 0.01 * WIDTH * (1 - np.arange(20, 1510, 15) / 1510)
    y = ((probes - points[0]) / reach[:, None, None] + 1) / 2
    assert y[:, 1:] == pytest.approx(4 * y[:, :-1] * (1 - y[:, :-1]), abs=1e-8)
    assert np.ptp(y[-20:]) > 0.9


def test_cpso_gives_better_particles_less_inertia():
    def path(least):
        return run(CPSO(least_inertia=least, radius=0), budget=170)

    adaptive, constant = path(0.4), path(0.9)
    costs = adaptive.costs[50:100]
    slowed = (adaptive.points[110:160] != constant.points[110:160]).any(axis=1)
    moving = (adaptive.points[50:100] != adaptive.points[:50]).any(axis=1)
    assert slowed.tolist() == (moving & (costs < costs.mean())).tolist()


@pytest.mark.parametrize(("settings", "partly"), [({}, True), ({"boundary": "point"}, False)])
def test_abso_puts_back_only_the_offending_coordinates(settings, partly):
    points, costs, _ = run(ABSO(**settings), slope, budget=60, dimension=10)
    stayed = points[30:] == points[np.argsort(costs[:30])]
    assert stayed.any()
    assert (stayed.any(axis=1) & ~stayed.all(axis=1)).any() == partly


def test_pso_with_one_random_number_a_term_flies_straight_and_follows_the_valley():
    points, costs, _ = run(PSO(social=1, random_numbers="term"), budget=100)
    others = np.arange(50) != costs[:50].argmin()
    fractions = (points[50:] - points[:50])[others] / (points[costs[:50].argmin()] - points[:50])[others]
    assert np.ptp(fractions, axis=1) == pytest.approx(0, abs=1e-9)
    assert success_rate(PSO()) <= 0.3 < 0.7 <= success_rate(PSO(random_numbers="term"))
