"""The steps of the TLBO and Jaya families. The tests rebuild the population from the log of evaluations."""

import itertools
import math

import numpy as np
import pytest
from algorithms.landscapes import LOWER, UPPER, clipped, flat, logged_search, run, stream

from pvbench.algorithms import GOTLBO, IJAYA, ITLBO, PGJAYA, TLBO, itlbo
from pvbench.algorithms.jaya_steps import fix_extremes, jaya_step
from pvbench.algorithms.teaching import teach_and_learn
from pvbench.problems.search import state_of

SIZE, DIMENSION = 6, 60


class Replay:
    """The members of a logged run, and the evaluations that are still to come."""

    def __init__(self, optimiser, budget, size=SIZE, dimension=DIMENSION):
        points, costs, _ = run(optimiser, budget=budget, dimension=dimension)
        self.members, self.costs = points[:size].copy(), costs[:size].copy()
        self.log = zip(points[size:], costs[size:], strict=True)

    def turn(self, i):
        """Member i as it was, and the next trial, which replaces it if it is better."""
        x, (trial, cost) = self.members[i].copy(), next(self.log)
        if cost < self.costs[i]:
            self.members[i], self.costs[i] = trial, cost
        return x, trial

    def keep_best(self, count):
        order = np.argsort(self.costs)[:count]
        self.members, self.costs = self.members[order], self.costs[order]


def is_spanned(x, trial, *steps):
    """Whether the trial is x plus a fraction of each step, in every coordinate, and then clipped."""
    least, most = x + np.minimum(steps, 0).sum(axis=0), x + np.maximum(steps, 0).sum(axis=0)
    return bool(((clipped(least) - 1e-9 <= trial) & (trial <= clipped(most) + 1e-9)).all())


def pairs_without(i, size=SIZE):
    return itertools.permutations(set(range(size)) - {i}, 2)


def test_tlbo_teaches_from_the_current_best_and_mean_and_then_learns_from_the_better_of_two():
    replay, factors, fractions = Replay(TLBO(population=SIZE), 11 * SIZE), [], []
    for _ in range(5):
        for i in range(SIZE):
            steps = {t: replay.members[replay.costs.argmin()] - t * replay.members.mean(axis=0) for t in (1, 2)}
            x, trial = replay.turn(i)
            (factor,) = (t for t, step in steps.items() if is_spanned(x, trial, step))
            factors.append(factor)
            fractions.append((trial - x) / steps[factor])
        for i in range(SIZE):
            steps = np.sign(replay.costs[i] - replay.costs)[:, None] * (replay.members - replay.members[i])
            x, trial = replay.turn(i)
            assert any(is_spanned(x, trial, step) for step in np.delete(steps, i, axis=0))
    assert np.mean(factors) == pytest.approx(1.5, abs=0.25)
    assert np.ptp(fractions, axis=1).min() > 0.8


def test_gotlbo_mirrors_a_step_in_the_limit():
    def first_trial(reflecting):
        (search, log), members = logged_search(dimension=DIMENSION), np.full((4, DIMENSION), -3.0)
        members[0] = 5.0
        work = np.empty((2, DIMENSION))
        teach_and_learn(state_of(search), stream(), members, np.zeros(4), *work, reflecting)
        return log[1, 1:]

    # The same draws give the same step, which is at most 3 from the centre of the box and the mean of −1.
    mirrored, stopped = first_trial(True), first_trial(False)
    beyond = stopped == UPPER
    assert beyond.any()
    assert np.array_equal(mirrored[~beyond], stopped[~beyond])
    assert UPPER - 2 < mirrored[beyond].min() < UPPER - 0.5 < mirrored[beyond].max() < UPPER


def test_gotlbo_opposes_within_the_limits_first_and_then_within_the_members_and_keeps_the_best_half():
    replay = Replay(GOTLBO(population=SIZE, jumping_rate=1), 11 * SIZE)
    lo, hi = np.full(DIMENSION, LOWER), np.full(DIMENSION, UPPER)
    for _ in range(3):
        images, costs = map(np.array, zip(*itertools.islice(replay.log, SIZE), strict=True))
        expected = np.median((images + replay.members) / (lo + hi)) * (lo + hi) - replay.members
        inside = expected == clipped(expected)
        assert images[inside] == pytest.approx(expected[inside])
        assert ((lo < images) & (images < hi))[~inside].all()
        replay.members, replay.costs = np.vstack([replay.members, images]), np.append(replay.costs, costs)
        replay.keep_best(SIZE)
        trials = [replay.turn(i)[1] for i in [*range(SIZE)] * 2]
        assert not np.isin(trials, [LOWER, UPPER]).any()
        lo, hi = replay.members.min(axis=0), replay.members.max(axis=0)


def test_gotlbo_opposes_after_three_generations_in_ten():
    # On flat ground the members never change, so each block of evaluations can be compared with them.
    members, _, *blocks = run(GOTLBO(population=4), flat, budget=8000, dimension=20).points.reshape(-1, 4, 20)
    jumps = (np.ptp(np.array(blocks) + members, axis=1) < 1e-9).any(axis=1).sum()
    assert jumps / ((len(blocks) - jumps) / 2) == pytest.approx(0.3, abs=0.05)


def test_itlbo_evaluates_the_mean_before_each_phase_and_compares_its_sorted_members_with_it(monkeypatch):
    turns = []
    monkeypatch.setattr(itlbo, "_study", itlbo._study.py_func)
    for name, step in [("_teach", itlbo._teach), ("_learn", itlbo._learn)]:

        def recorded(*arguments, name=name, step=step):
            turns.append((name, *arguments[-3:-1]))
            step(*arguments)

        monkeypatch.setattr(itlbo, name, recorded)

    replay, expected = Replay(ITLBO(population=20), 20 + 4 * 21, size=20, dimension=2), []
    for name in ("_teach", "_learn") * 2:
        replay.keep_best(20)
        mean, cost_of_mean = next(replay.log)
        assert mean == pytest.approx(replay.members.mean(axis=0))
        for i in range(20):
            expected.append((name, i, replay.costs[i] <= cost_of_mean))
            replay.turn(i)
    assert turns == expected
    assert {is_good for *_, is_good in turns} == {True, False}


UNIT = np.eye(SIZE)
MEAN = UNIT.mean(axis=0)
OTHERS = (0, 1, 3, 4, 5)


@pytest.mark.parametrize(
    ("phase", "is_good", "choices"),
    [
        ("_teach", True, [[UNIT[0] - UNIT[2], UNIT[a] - UNIT[b]] for a, b in pairs_without(2)]),
        ("_teach", False, [[UNIT[0] - MEAN], [UNIT[0] - 2 * MEAN]]),
        ("_learn", True, [[UNIT[j] - UNIT[b]] for j in (0, 1) for b in OTHERS if j != b]),
        ("_learn", False, [[UNIT[a] - UNIT[b], UNIT[c] - UNIT[e]] for a, b, c, e in itertools.permutations(OTHERS, 4)]),
    ],
)
def test_itlbo_scales_each_difference_by_its_own_single_number(phase, is_good, choices):
    rng, trials = stream(), np.empty((1000, SIZE))
    for trial in trials:
        getattr(itlbo, phase)(rng, UNIT, *([MEAN] if phase == "_teach" else []), 2, is_good, trial)
    steps = trials - UNIT[2]
    assert steps.any(axis=1).all(), "both partners were one member"
    fractions = steps @ np.linalg.pinv(choices)
    fits = (np.abs(fractions @ choices - steps).max(axis=2) < 1e-9) & (np.abs(fractions - 0.5) < 0.5).all(axis=2)
    assert fits.any(axis=0).all(), "a step follows none of the choices"
    assert fits.any(axis=1).all(), "a choice is never made"
    assert np.cov(fractions[fits].T) == pytest.approx(np.eye(len(choices[0])).squeeze() / 12, abs=0.015)


@pytest.mark.parametrize(
    ("costs", "weight"), [([4, 1, 2], 1 / 16), ([0, 0, 0], 1), ([1, math.inf, 2], 0), ([math.inf] * 3, 1)]
)
def test_the_weight_of_the_worst_is_the_squared_ratio_of_the_costs(costs, weight):
    best, worst = np.empty((2, 3))
    assert fix_extremes(np.eye(3), np.array(costs, float), best, worst) == weight
    assert (best.argmax(), worst.argmax()) == (np.argmin(costs), np.argmax(costs))


def test_the_jaya_step_uses_the_absolute_value_and_a_number_for_each_term():
    x, best, worst, trial = (np.full(20_000, value) for value in (-1.0, 4.0, 9.0, 0.0))
    jaya_step(stream(), x, best, worst, 0.25, trial)
    assert (trial.mean(), trial.var()) == pytest.approx((-1 + 3 / 2 - 2 / 2, (3**2 + 2**2) / 12), abs=0.03)


def jaya_steps(replay):
    """For each member, the two terms of its Jaya step in this generation."""
    best, worst = replay.members[[replay.costs.argmin(), replay.costs.argmax()]]
    weight = (replay.costs.min() / replay.costs.max()) ** 2
    return [(best - abs(x), -weight * (worst - abs(x))) for x in replay.members]


def assert_logistic(steps):
    """In many coordinates, the longest of the steps u·(2z − 1) is close to 2z − 1."""
    z = np.array([(1 + step[np.abs(step).argmax()]) / 2 for step in steps])
    assert z[1:] == pytest.approx(4 * z[:-1] * (1 - z[:-1]), abs=0.06)
    assert np.ptp(z) > 0.5


def test_ijaya_moves_the_best_chaotically_and_the_others_evenly_by_jaya_or_towards_the_better_of_two():
    replay, by_jaya, chaotic = Replay(IJAYA(population=SIZE), 21 * SIZE, dimension=600), [], []
    for _ in range(20):
        leader, terms = replay.costs.argmin(), jaya_steps(replay)
        for i in range(SIZE):
            members, costs = replay.members, replay.costs
            steps = [members[a] - members[b] for a, b in pairs_without(i) if costs[a] < costs[b]]
            x, trial = replay.turn(i)
            if i == leader:
                chaotic.append(trial - x)
            else:
                by_jaya.append(is_spanned(x, trial, *terms[i]))
                assert by_jaya[-1] or any(is_spanned(x, trial, step) for step in steps)
    assert np.mean(by_jaya) == pytest.approx(0.5, abs=0.15)
    assert_logistic(chaotic)


@pytest.mark.parametrize(("boundary", "clips"), [("clip", True), ("redraw", False)])
def test_ijaya_follows_its_boundary_setting(boundary, clips):
    assert np.isin(run(IJAYA(boundary=boundary)).points, [LOWER, UPPER]).any() == clips


def test_pgjaya_lets_better_members_explore_and_its_fading_chaotic_trial_replace_the_worst():
    generations = 60
    budget = SIZE + generations * (SIZE + 1)
    replay = Replay(PGJAYA(population=SIZE), budget, dimension=1000)
    explored, chaotic = np.zeros(SIZE), []
    for _ in range(generations):
        ranks, terms = replay.costs.argsort(kind="stable").argsort(), jaya_steps(replay)
        for i in range(SIZE):
            members = replay.members.copy()
            x, trial = replay.turn(i)
            if not is_spanned(x, trial, *terms[i]):
                explored[ranks[i]] += 1
                steps = (members[a] - members[b] for a, b in pairs_without(i) if ranks[a] < SIZE - 1)
                assert any(is_spanned(x, trial, step) for step in steps)
        best = replay.members[replay.costs.argmin()].copy()
        chaotic.append(replay.turn(replay.costs.argmax())[1] - best)
    assert explored / generations == pytest.approx((np.arange(SIZE)[::-1] / SIZE) ** 2, abs=0.15)
    spent = (2 * SIZE + np.arange(generations) * (SIZE + 1)) / budget
    assert np.mean(np.array(chaotic) != 0, axis=1) == pytest.approx(1 - spent, abs=0.08)
    assert_logistic(chaotic[:20])
