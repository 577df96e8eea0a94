"""Test functions that log every point they are given, so that tests can follow an optimiser's steps."""

import math
from typing import NamedTuple

import numpy as np

from pvbench import algorithms
from pvbench.algorithms.base import name_of
from pvbench.algorithms.randomness import stream_of
from pvbench.arithmetic.elementary import cos
from pvbench.jit import address_of, leaf
from pvbench.problems.box import Box
from pvbench.problems.layout import OBJECTIVE_SIGNATURE
from pvbench.problems.problem import Problem, start_search
from pvbench.problems.search import Outcome, Search, outcome_of

ALL_KINDS = {name_of(kind()): kind for kind in (getattr(algorithms, name) for name in algorithms.__all__)}
# These landscapes have only a cost. test_tracks.py has the optimisers that need more.
KINDS = {name: kind for name, kind in ALL_KINDS.items() if kind.track == "cost"}
VARIANTS = {
    "abso-point": algorithms.ABSO(boundary="point"),
    "chameleon-a": algorithms.Chameleon(version="a"),
    "cpso-shrinking_box": algorithms.CPSO(version="shrinking_box"),
    "de-best1bin": algorithms.DE(strategy="best1bin"),
    "de_adaptive_bounds-classic": algorithms.DEAdaptiveBounds(adapt=False),
    "det-crossover_weight": algorithms.DET(first_crossover=0.5, crossover_weight=0.2),
    "fda-8": algorithms.FDA(neighbours=8),
    "ga-bastidas": algorithms.GA(
        population=20, elites=15, selection="tournament", crossover="intermediate", mutation="adaptive_feasible"
    ),
    "ijaya-redraw": algorithms.IJAYA(boundary="redraw"),
    "pso-barth": algorithms.PSO(inertia=0.4, cognitive=2, social=1, initial_speed=0.25),
    "pso-clip": algorithms.PSO(boundary="clip"),
    "pso-term": algorithms.PSO(random_numbers="term"),
    "quasi_newton-restarts": algorithms.QuasiNewton(restarts=True),
}
OPTIMISERS = {name: kind() for name, kind in KINDS.items()} | VARIANTS
LOWER, UPPER = -4.0, 6.0
WIDTH = UPPER - LOWER


@leaf
def _log(x, value, data):
    """Row 0 counts the evaluations, and each later row is a cost and its point."""
    rows = data.points[0]
    rows[0, 0] += 1
    row = rows[min(int(rows[0, 0]), len(rows) - 1)]
    row[0] = value
    for d in range(x.size):
        row[1 + d] = x[d]
    return value


@leaf
def squared_distance(x):
    """From a point off the origin and off the diagonal, which several optimisers favour."""
    total = 0.0
    for d in range(x.size):
        total += (x[d] - 2.5 * cos(d + 1.0)) ** 2
    return total


@leaf
def sphere(x, data):
    return _log(x, squared_distance(x), data)


@leaf
def slope(x, data):
    """Negative, and lowest in the upper corner."""
    total = -100.0
    for d in range(x.size):
        total -= x[d]
    return _log(x, total, data)


@leaf
def flat(x, data):
    return _log(x, 0.0, data)


@leaf
def holed(x, data):
    """The sphere, undefined in most of the box."""
    return _log(x, math.nan if x[0] < 0 else math.inf if x[0] > 3 else squared_distance(x), data)


@leaf
def undefined(x, data):
    return _log(x, math.inf, data)


class Run(NamedTuple):
    points: np.ndarray
    costs: np.ndarray
    outcome: Outcome


def logged_search(landscape=sphere, budget=1000, dimension=3, **start):
    """A search and its log. The data has a PV problem's type, so optimisers compile once for both."""
    box = Box({f"x{d}": (LOWER, UPPER) for d in range(dimension)}, **start)
    log = np.zeros((1, budget + 1, dimension + 1))
    data = Problem()._measurements()._replace(points=log)
    return Search(box, address_of(landscape, OBJECTIVE_SIGNATURE), data, budget), log[0]


def run(optimiser, landscape=sphere, budget=1000, dimension=3, seed=0, **start):
    search, log = logged_search(landscape, budget, dimension, **start)
    optimiser.minimize(search, np.random.default_rng(seed))
    outcome = outcome_of(search)
    assert log[0, 0] == outcome.evaluations <= budget, "a point was outside the box, or the budget was passed"
    rows = log[1 : outcome.evaluations + 1]
    return Run(rows[:, 1:], rows[:, 0], outcome)


def stream():
    return stream_of(np.random.default_rng(0))


def clipped(points):
    return np.clip(points, LOWER, UPPER)


def interior(points):
    """Which rows no boundary rule has touched."""
    return ((points > LOWER) & (points < UPPER)).all(axis=-1)


def final_values(optimiser, budget, runs, problem=None):
    """The residual RMSE that each seed ends with, by default for one diode on RTC France."""
    problem, values = problem or Problem("rtc_france"), np.empty(runs)
    for seed in range(runs):
        search = start_search(problem, budget)
        optimiser.minimize(search, np.random.default_rng(seed))
        values[seed] = outcome_of(search).trace[-1, 1]
    return values
