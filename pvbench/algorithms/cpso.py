"""Chaos particle swarm optimisation."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Fraction, NonNegative, Population
from pvbench.algorithms.moves import between, copy, keep_better, scatter, start
from pvbench.algorithms.pso import accelerate, advance
from pvbench.algorithms.randomness import Stream, random, signed, stream_of
from pvbench.algorithms.ranking import best_of, fittest
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of

_NEWCOMERS = 0.8  # of the population, each iteration


@dataclass(frozen=True, kw_only=True)
class CPSO(Algorithm):
    """An approximation of chaos PSO: a swarm with adaptive inertia, and a search driven by the logistic map.

    PV tables credit "CPSO" to Huang et al. (ICEICE 2011), whose text was not available. Both versions take
    the inertia w from Liu et al. (Chaos, Solitons & Fractals 25, 2005): it runs from its least for the best
    particle to its most for those of average cost or worse. Below, p is a particle's best point, g the best
    of all, W the box's width, s the fraction of the budget spent, and u uniform.

    In version ``local_search``, each iteration

        moves each particle by v ← w·v + c1·u·(p − x) + c2·u·(g − x), at most W/2, with u for each coordinate;
        evaluates K probes g + ρ·(1 − s)·W·(2y − 1), where each coordinate of y starts uniform and follows
        y ← 4y·(1 − y). A probe that beats g becomes g.

    Version ``shrinking_box`` is Liu's method as mealpy has it. Each iteration

        moves each particle by v ← w·v + c2·u·(g − x), at most W/2, if that improves it. So x is always its
        own best point, and that pull vanishes;
        evaluates one chaotic probe, g mapped by y → 4y·(1 − y) in the unit cube;
        shrinks the working box to g ± u·(its width), and never widens it;
        evaluates 0.8·N uniform points of the whole box, and keeps the best N particles of all.

    Its working box soon collapses, after which it is no better than random search.

    Boundary rule: ``local_search`` reflects a particle and clips a probe. ``shrinking_box`` clips to the
    working box.

    Attributes:
        social: c2.
        cognitive, probes, radius: c1, K and ρ. Only ``local_search`` uses them.
    """

    approximation: ClassVar[bool] = True

    population: Population = 50
    social: NonNegative = 2.05
    least_inertia: Fraction = 0.4
    most_inertia: Fraction = 0.9
    version: Literal["local_search", "shrinking_box"] = "local_search"
    cognitive: NonNegative = 2.05
    probes: Count = 10
    radius: Fraction = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.least_inertia <= self.most_inertia, "least_inertia must not exceed most_inertia")

    def minimize(self, search: Search, rng: Generator) -> None:
        state, stream = state_of(search), stream_of(rng)
        least, most = self.least_inertia, self.most_inertia
        if self.version == "shrinking_box":
            _fly_in_shrinking_box(state, stream, self.population, self.social, least, most)
        else:
            pulls = self.cognitive, self.social
            _fly(state, stream, self.population, pulls, (least, most), self.probes, self.radius)


@leaf
def _inertia(cost: float, lowest: float, mean: float, least: float, most: float) -> float:
    return between(least, most, (cost - lowest) / (mean - lowest)) if cost < mean else most


@leaf
def _lowest_and_mean(costs: Floats) -> tuple[float, float]:
    """Of the defined costs only: one undefined particle would make the mean infinite."""
    total, count = 0.0, 0
    for i in range(costs.size):
        if costs[i] < math.inf:
            total += costs[i]
            count += 1
    return costs[best_of(costs)], total / max(count, 1)


@leaf
def _limit_speed(search: State, v: Floats) -> None:
    for d in range(v.size):
        limit = (search.upper[d] - search.lower[d]) / 2
        v[d] = min(max(v[d], -limit), limit)


@leaf
def _search_chaotically(search: State, rng: Stream, probes: int, radius: float, y: Floats, probe: Floats) -> None:
    # A new orbit for each search, because in floating point a long one can end on the fixed point 0.
    for d in range(y.size):
        y[d] = random(rng)
    for _ in range(probes):
        for d in range(y.size):
            y[d] = 4 * y[d] * (1 - y[d])
            probe[d] = search.best[d] + radius * (search.upper[d] - search.lower[d]) * (2 * y[d] - 1)
        clip(search, probe)
        evaluate(search, probe)


@kernel
def _fly(
    search: State,
    rng: Stream,
    size: int,
    pulls: tuple[float, float],
    inertias: tuple[float, float],
    probes: int,
    radius: float,
) -> None:
    swarm, costs = start(search, rng, size)
    memories, remembered, velocities = swarm.copy(), costs.copy(), np.zeros_like(swarm)
    orbit, probe = np.empty(search.lower.size), np.empty(search.lower.size)
    while not exhausted(search):
        lowest, mean = _lowest_and_mean(costs)
        for i in range(size):
            inertia = _inertia(costs[i], lowest, mean, inertias[0], inertias[1])
            accelerate(rng, swarm[i], velocities[i], memories[i], search.best, (inertia, pulls[0], pulls[1]))
            _limit_speed(search, velocities[i])
            advance(search, swarm[i], velocities[i], True)
            costs[i] = evaluate(search, swarm[i])
            keep_better(swarm[i], costs[i], memories, remembered, i)
        _search_chaotically(search, rng, probes, radius * (1 - progress(search)), orbit, probe)


@leaf
def _launch(search: State, rng: Stream, particle: Floats) -> float:
    """Draw a particle, which is a position followed by a velocity, and evaluate it."""
    x, v = particle[: search.best.size], particle[search.best.size :]
    scatter(search, rng, x)
    for d in range(x.size):
        v[d] = signed(rng) * (search.upper[d] - search.lower[d]) / 2
    return evaluate(search, x)


@leaf
def _step(search: State, particle: Floats, inertia: float, pull: float, box: Floats, trial: Floats) -> None:
    x, v = particle[: trial.size], particle[trial.size :]
    for d in range(x.size):
        limit = (search.upper[d] - search.lower[d]) / 2
        v[d] = min(max(inertia * v[d] + pull * (search.best[d] - x[d]), -limit), limit)
        trial[d] = min(max(x[d] + v[d], box[0, d]), box[1, d])


@leaf
def _probe(search: State, x: Floats) -> None:
    for d in range(x.size):
        y = (search.best[d] - search.lower[d]) / (search.upper[d] - search.lower[d])
        x[d] = between(search.lower[d], search.upper[d], 4 * y * (1 - y))
    clip(search, x)
    evaluate(search, x)


@leaf
def _shrink(box: Floats, best: Floats, fraction: float) -> None:
    for d in range(best.size):
        centre, reach = min(max(best[d], box[0, d]), box[1, d]), fraction * (box[1, d] - box[0, d])
        box[0, d], box[1, d] = max(box[0, d], centre - reach), min(box[1, d], centre + reach)


@kernel
def _fly_in_shrinking_box(search: State, rng: Stream, size: int, social: float, least: float, most: float) -> None:
    dimension, crowd = search.lower.size, size + round(_NEWCOMERS * size)
    swarm, costs = np.empty((crowd, 2 * dimension)), np.empty(crowd)
    box, trial = np.empty((2, dimension)), np.empty(dimension)
    copy(search.lower, box[0])
    copy(search.upper, box[1])
    for i in range(size):
        costs[i] = _launch(search, rng, swarm[i])
    while not exhausted(search):
        lowest, mean = costs[best_of(costs[:size])], costs[:size].sum() / size
        for i in range(size):
            inertia = _inertia(costs[i], lowest, mean, least, most)
            _step(search, swarm[i], inertia, social * random(rng), box, trial)
            keep_better(trial, evaluate(search, trial), swarm, costs, i)
        _probe(search, trial)
        _shrink(box, search.best, random(rng))
        for i in range(size, crowd):
            costs[i] = _launch(search, rng, swarm[i])
        swarm, costs = fittest(swarm, costs, crowd)
