"""Chaos particle swarm optimisation."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, NonNegative, Population
from pvbench.algorithms.moves import between, copy, keep_better, scatter, signed
from pvbench.algorithms.ranking import best_of, fittest
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of

_NEWCOMERS = 0.8  # of the population, each iteration


@dataclass(frozen=True, kw_only=True)
class CPSO(Algorithm):
    """An approximation of chaos PSO (Liu et al., Chaos, Solitons & Fractals 25, 2005), as mealpy has it.

    The "CPSO" of PV tables may be another variant. With g the best point, W the box's width and u
    uniform, each iteration:

        moves each particle by v ← w·v + c·u·(g − x), at most W/2, if that improves it. So x is always its
        own best point, and that pull vanishes. The inertia w runs from its least for the best particle to
        its most for those of average cost or worse;
        evaluates one chaotic probe, g mapped by y → 4y·(1 − y) in the unit cube;
        shrinks the working box to g ± u·(its width), and never widens it;
        evaluates 0.8·N uniform points of the whole box, and keeps the best N particles of all.

    The working box soon collapses, and only the uniform points search on.

    Boundary rule: clip to the working box.

    Attributes:
        social: c.
    """

    approximation: ClassVar[bool] = True

    population: Population = 50
    social: NonNegative = 2.05
    least_inertia: Fraction = 0.4
    most_inertia: Fraction = 0.9

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.least_inertia <= self.most_inertia, "least_inertia must not exceed most_inertia")

    def minimize(self, search: Search, rng: Generator) -> None:
        _fly(state_of(search), rng, self.population, self.social, self.least_inertia, self.most_inertia)


@leaf
def _launch(search: State, rng: Generator, particle: Floats) -> float:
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
def _fly(search: State, rng: Generator, size: int, social: float, least: float, most: float) -> None:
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
            inertia = between(least, most, (costs[i] - lowest) / (mean - lowest)) if costs[i] < mean else most
            _step(search, swarm[i], inertia, social * rng.random(), box, trial)
            keep_better(trial, evaluate(search, trial), swarm, costs, i)
        _probe(search, trial)
        _shrink(box, search.best, rng.random())
        for i in range(size, crowd):
            costs[i] = _launch(search, rng, swarm[i])
        swarm, costs = fittest(swarm, costs, crowd)
