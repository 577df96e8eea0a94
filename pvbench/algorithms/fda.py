"""The flow direction algorithm."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Population
from pvbench.algorithms.moves import anywhere, distance, evaluate_all, keep_better, start
from pvbench.algorithms.randomness import Stream, normal, pick, random, stream_of
from pvbench.algorithms.ranking import best_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import power
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of

_EPSILON = float(np.finfo(float).eps)
_SPEED_LIMIT = 0.1  # of the box's width


@dataclass(frozen=True, kw_only=True)
class FDA(Algorithm):
    """Flow direction algorithm (Karami et al., Comput. Ind. Eng. 156, 2021), as its program has it.

    With s the fraction of the budget spent, g the best flow, W the box's width, u uniform and z normal,
    each iteration draws w = (1 − s)^(2z)·s·u·u, with u for each coordinate. Each flow x in turn evaluates
    b probes x + z·w·(u·ξ − u·x)·‖g − x‖, with ξ a uniform point and z for each coordinate. Its trial is

        x + c·(y − x)/r if the best probe y beats x, where r = √‖y − x‖ and c = z·(f(y) − f(x))/r;
            a c beyond 0.1·W in every coordinate becomes 0.1·W, with the opposite sign;
        else x + z·(x_j − x), with z for each coordinate, if a random flow j is no worse;
        else x + z·(g − x).

    A better trial replaces x. A probe never does, though the run's best point may be one.

    Boundary rule: clip.

    Attributes:
        neighbours: b. The authors' driver script sets 1.
    """

    population: Population = 50
    neighbours: Count = 1

    def minimize(self, search: Search, rng: Generator) -> None:
        _drain(state_of(search), stream_of(rng), self.population, self.neighbours)


@leaf
def _draw_weights(rng: Stream, spent: float, weights: Floats) -> None:
    scale = power(1 - spent + _EPSILON, 2 * normal(rng)) * spent
    for d in range(weights.size):
        weights[d] = scale * random(rng) * random(rng)


@leaf
def _probe(search: State, rng: Stream, x: Floats, weights: Floats, reach: float, probe: Floats) -> None:
    u1, u2 = random(rng), random(rng)
    for d in range(x.size):
        offset = u1 * anywhere(search, rng, d) - u2 * x[d]
        probe[d] = x[d] + normal(rng) * weights[d] * offset * reach
    clip(search, probe)


@leaf
def _run_downhill(search: State, rng: Stream, x: Floats, lowest: Floats, drop: float, trial: Floats) -> None:
    root = math.sqrt(distance(lowest, x))
    speed, too_fast = normal(rng) * drop / root, True
    for d in range(x.size):
        too_fast &= abs(speed) > _SPEED_LIMIT * (search.upper[d] - search.lower[d])
    for d in range(x.size):
        limited = math.copysign(_SPEED_LIMIT * (search.upper[d] - search.lower[d]), -speed)
        trial[d] = x[d] + (limited if too_fast else speed) * (lowest[d] - x[d]) / root


@leaf
def _leave_sink(rng: Stream, flows: Floats, costs: Floats, i: int, best: int, trial: Floats) -> None:
    j, z = pick(rng, len(flows)), normal(rng)
    for d in range(trial.size):
        if costs[j] <= costs[i]:
            trial[d] = flows[i, d] + normal(rng) * (flows[j, d] - flows[i, d])
        else:
            trial[d] = flows[i, d] + z * (flows[best, d] - flows[i, d])


@kernel
def _drain(search: State, rng: Stream, size: int, neighbours: int) -> float:
    """Returns the cost of the best flow, which is what the program reports."""
    flows, costs = start(search, rng, size)
    probes, heights = np.empty((neighbours, search.lower.size)), np.empty(neighbours)
    weights, trial, best = np.empty(search.lower.size), np.empty(search.lower.size), best_of(costs)
    while not exhausted(search):
        _draw_weights(rng, progress(search), weights)
        for i in range(size):
            reach = distance(flows[best], flows[i])
            for k in range(neighbours):
                _probe(search, rng, flows[i], weights, reach, probes[k])
            evaluate_all(search, probes, heights)
            lowest = best_of(heights)
            if heights[lowest] < costs[i]:
                _run_downhill(search, rng, flows[i], probes[lowest], heights[lowest] - costs[i], trial)
            else:
                _leave_sink(rng, flows, costs, i, best, trial)
            clip(search, trial)
            keep_better(trial, evaluate(search, trial), flows, costs, i)
            best = i if costs[i] < costs[best] else best
    return costs[best]
