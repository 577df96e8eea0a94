"""The steps of JADE, SHADE, Rcr-IJADE, EJADE and SEDE.

Where the members are the rows of an identity matrix, a trial shows the coefficient of each member.
"""

import copy
import itertools
import math

import numpy as np
import pytest
from algorithms.landscapes import LOWER, UPPER, flat, logged_search, run, slope, squared_distance, stream

from pvbench.algorithms import EJADE, JADE, SEDE, SHADE, RcrIJADE, ejade, jade, pbest, rcr_ijade, sede, shade
from pvbench.algorithms.ranking import pick_by_rank
from pvbench.problems.search import state_of


@pytest.fixture
def watch(monkeypatch):
    """Run a module's main loop in Python, and list the arguments and the result of each call of the named steps."""

    def watch(module, *steps):
        monkeypatch.setattr(module, "_evolve", module._evolve.py_func)
        return [record(module, step, getattr(module, step)) for step in steps]

    def record(module, name, step):
        calls = []

        def recorded(*arguments):
            before = [copy.copy(each) if isinstance(each, np.ndarray) else each for each in arguments]
            calls.append((*before, step(*arguments)))
            return calls[-1][-1]

        monkeypatch.setattr(module, name, recorded)
        return calls

    return watch


def distinct(points):
    return {tuple(point) for point in np.round(list(points), 9)}


def costs_of(points):
    return np.array([squared_distance(point) for point in points])


def test_the_pbest_mutant_takes_its_last_parent_from_the_members_or_the_archive():
    rng, unit, trials = stream(), np.eye(6), np.empty((500, 6))
    for trial in trials:
        pbest.pbest_trial(rng, unit[:4], unit[4:], 2, 2, 0.3, 1.0, trial)
    choices = itertools.product([0, 1], [0, 1, 3], [0, 1, 3, 4, 5])
    mutants = (0.7 * unit[2] + 0.3 * (unit[p] + unit[a] - unit[b]) for p, a, b in choices if a != b)
    assert distinct(trials) == distinct(mutants)


def test_selection_is_strict_and_hands_over_the_beaten_parents():
    members, trials, beaten, gains = np.arange(4.0)[:, None], np.full((4, 1), 5.0), np.zeros((4, 1)), np.ones(4)
    costs = np.array([-1.0, 2.0, 0.0, math.inf])
    assert pbest.select(state_of(logged_search(flat, 4, 1)[0]), trials, members, costs, gains, beaten) == 2
    assert (members[:, 0].tolist(), beaten[:2, 0].tolist()) == ([0, 5, 2, 5], [1, 3])
    assert (costs.tolist(), gains.tolist()) == ([-1, 0, 0, 0], [0, 2, 0, math.inf])


@pytest.mark.parametrize(("module", "kind"), [(jade, JADE), (ejade, EJADE), (rcr_ijade, RcrIJADE)])
def test_the_means_of_f_and_cr_follow_the_successes(watch, module, kind):
    is_repaired = kind is RcrIJADE
    steps, f_draws, cr_draws = watch(
        module, "_make_trial" if is_repaired else "pbest_trial", "draw_mutation", "draw_crossover"
    )
    points, costs, _ = run(kind(population=20, learning_rate=0.3), budget=60, dimension=6)
    parents = np.array([step[1][i] for i, step in enumerate(steps[:20])])
    won = costs[20:40] < costs_of(parents)
    f, cr = np.array([step[-4:-2] for step in steps[:20]])[won].T
    if is_repaired:
        cr = (points[20:40] != parents).mean(axis=1)[won]
    assert 1 < won.sum() < 20
    assert (f_draws[0][1], cr_draws[0][1]) == (0.5, 0.5)
    assert f_draws[20][1] == pytest.approx(0.35 + 0.3 * (f @ f) / f.sum())
    assert cr_draws[20][1] == pytest.approx(0.35 + 0.3 * cr.mean())


@pytest.mark.parametrize(
    ("module", "optimiser", "elites"), [(jade, JADE(population=50), {3}), (shade, SHADE(), set(range(2, 11)))]
)
def test_the_elite_is_the_best_few_and_the_archive_holds_up_to_n_former_members(watch, module, optimiser, elites):
    (steps,) = watch(module, "pbest_trial")
    run(optimiser, budget=400)
    assert {step[4] for step in steps} == elites
    earlier = set()
    for _, members, archive, *_ in steps[::50]:
        assert (np.diff(costs_of(members)) >= 0).all()
        assert distinct(archive) <= earlier - distinct(members)
        earlier |= distinct(members)
    assert max(len(step[2]) for step in steps) == 50


def test_shade_weighs_finite_gains_and_takes_the_lehmer_mean_of_f_only():
    f, cr, pair = np.array([0.2, 0.9, 0.8, 0.1]), np.array([0.3, 0.1, 0.6, 1.0]), np.zeros(2)
    assert shade._remember(f, cr, np.array([1.6e308, 0, 0.8e308, math.inf]), pair)
    assert not shade._remember(f, cr, np.array([0, 0, 0, math.inf]), pair)
    assert pair == pytest.approx([(2 * 0.2**2 + 0.8**2) / (2 * 0.2 + 0.8), (2 * 0.3 + 0.6) / 3])


def test_shade_overwrites_its_pairs_in_turn_and_draws_from_whole_pairs(watch):
    updates, f_draws, cr_draws = watch(shade, "_remember", "draw_mutation", "draw_crossover")
    run(SHADE(memory=2), budget=250)
    pairs = [(0.5, 0.5)] * 2
    pairs += [(w @ f**2 / (w @ f), w @ cr / w.sum()) for f, cr, w, *_ in updates]
    used = np.array([(f[1], cr[1]) for f, cr in zip(f_draws, cr_draws, strict=True)]).reshape(4, 50, 2)
    assert [distinct(each) for each in used] == [distinct(pairs[first : first + 2]) for first in range(4)]


def test_a_rank_is_drawn_in_proportion_to_the_square_of_the_members_behind_it():
    rng = stream()
    counts = np.bincount([pick_by_rank(rng, 5, 1) for _ in range(4000)], minlength=5)
    assert counts / 4000 == pytest.approx(np.array([16, 0, 4, 1, 0]) / 21, abs=0.02)


def test_the_mutant_of_rcr_ijade_starts_from_a_ranked_parent_and_only_its_last_parent_can_be_the_worst():
    rng, unit, trials = stream(), np.eye(4), np.empty((500, 4))
    for trial in trials:
        rcr_ijade._make_trial(rng, unit, 1, 2, 0.3, 1.0, trial)
    mutants = (0.7 * unit[a] + 0.3 * (unit[p] + unit[b] - unit[3]) for p in (0, 1) for a, b in [(0, 2), (2, 0)])
    assert distinct(trials) == distinct(mutants)


def test_the_last_parent_of_rcr_ijade_is_rejected_with_the_probability_of_its_weight():
    rng, unit, trials, size = stream(), np.eye(8), np.empty((40_000, 8)), 8
    for trial in trials:
        rcr_ijade._make_trial(rng, unit, 7, 1, 0.3, 1.0, trial)
    weights, expected = ((size - 1 - np.arange(7)) / size) ** 2, np.zeros(7)
    for a, b in itertools.permutations(range(7), 2):
        left = (1 - weights) * ~np.isin(np.arange(7), (a, b))
        expected += weights[a] / weights.sum() * weights[b] / (weights.sum() - weights[a]) * left / left.sum()
    # Where it is the best member, the step towards that member hides it.
    assert (trials[:, 1:7] < 0).mean(axis=0) == pytest.approx(expected[1:], abs=0.008)


def test_ejade_sorts_its_rates_promotes_winners_at_once_and_shrinks(watch):
    (steps,) = watch(ejade, "pbest_trial")
    points, costs, _ = run(EJADE(), budget=400)
    members, size, spent = points[:50], 50, 50
    while spent + size <= 400:
        generation = steps[spent - 50 : spent - 50 + size]
        assert (np.diff([step[6] for step in generation]) >= 0).all()
        for i, step in enumerate(generation):
            members = members[np.argsort(costs_of(members))[:size]]
            assert np.array_equal(step[1], members)
            assert step[3:5] == (i, math.ceil(size / 20))
            if costs[spent + i] < squared_distance(members[i]):
                members[i] = points[spent + i]
        spent += size
        size = math.floor(50 - 46 * spent / 400)


@pytest.mark.parametrize("spent", [0.0, 0.3, 1.0])
def test_sede_moves_from_random_parents_to_the_best_as_the_budget_is_spent(spent):
    rng, trial = stream(), np.empty(300)
    members = np.random.default_rng(0).random((4, 300))
    x, best, others = members[3], members[1], list(itertools.permutations(members[:3]))
    random = [(f, a + f * (b - c)) for f in (1, 0.8) for a, b, c in others]
    greedy = [(f, x + f * (best - x) + f * (a - b)) for f in (1, 0.8) for a, b, _ in others]
    bases, mutants = zip(*random, *greedy, strict=True)
    mutants, settings, certainly_greedy = np.array(mutants), [], 0
    for _ in range(1200):
        sede._make_trial(rng, members, 3, 1, spent, trial)
        changed = trial != x
        if changed.any() and not changed.all():
            (matches,) = np.nonzero(np.abs(mutants - trial)[:, changed].max(axis=1) < 1e-12)
            settings.append((bases[matches[0]], changed.mean()))
            certainly_greedy += bases[matches[0]] == 0.8 and matches[0] >= len(random)
        else:
            coefficients = np.linalg.lstsq(members.T, trial)[0]
            assert np.abs(coefficients @ members - trial).max() < 1e-9
            assert coefficients.sum() == pytest.approx(1)
    f, cr = np.array(settings).T
    groups = [cr[(f == 1) & (cr < 0.5)], cr[(f == 1) & (cr > 0.5)], cr[f == 0.8]]
    assert [group.mean() for group in groups] == pytest.approx([0.1, 0.9, 0.2], abs=0.01)
    assert [group.size / 1200 for group in groups] == pytest.approx([1 / 6] * 3, abs=0.035)
    # With F = 1 the two strategies can give the same mutant, so only F = 0.8 tells them apart.
    assert certainly_greedy / groups[2].size == pytest.approx(spent, abs=0.1)


def test_sede_accepts_ties_and_passes_on_its_progress(watch):
    (steps,) = watch(sede, "_make_trial")
    points = run(SEDE(), flat, budget=90).points
    assert np.array_equal(steps[30][1], points[30:60])
    assert (steps[0][4], steps[30][4]) == pytest.approx((1 / 3, 2 / 3))


@pytest.mark.parametrize(
    ("kind", "halves"), [(JADE, True), (SHADE, True), (SEDE, True), (RcrIJADE, False), (EJADE, False)]
)
def test_the_boundary_rule_goes_halfway_or_draws_anew(kind, halves):
    members, trials = run(kind(population=20), slope, budget=40, dimension=20).points.reshape(2, 20, -1)
    assert np.isin(trials, [(members + LOWER) / 2, (members + UPPER) / 2]).any() == halves
    assert not np.isin(trials, [LOWER, UPPER]).any()
