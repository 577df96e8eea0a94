"""Particle swarm optimisation."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, NonNegative, Population
from pvbench.algorithms.moves import keep_all_better, start
from pvbench.algorithms.randomness import Stream, random, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class PSO(Algorithm):
    """Global-best particle swarm with an inertia weight (Shi and Eberhart, IEEE ICEC 1998).

    With p a particle's own best point, g the swarm's, and u uniform:

        v ← w·v + c1·u·(p − x) + c2·u·(g − x);   x ← x + v.

    All particles move, and then all are evaluated. The defaults equal Clerc and Kennedy's constriction.
    Barth et al. 2016 (eq. 21–22) use w = 0.4, c1 = 2, c2 = 1 and ``initial_speed=0.25``.

    Boundary rule: ``reflect`` mirrors the coordinate in the limit and reverses its velocity;
    ``clip`` stops it at the limit.

    Attributes:
        inertia: w.
        cognitive: c1.
        social: c2.
        initial_speed: velocities start uniform between 0 and this fraction of the box's width.
        random_numbers: ``coordinate`` draws u for each term and coordinate. ``term`` draws one u for all
            coordinates of a term, so that each pull points straight at p or g and can follow a slanted valley.
    """

    population: Population = 50
    inertia: Fraction = 0.7298
    cognitive: NonNegative = 1.49618
    social: NonNegative = 1.49618
    initial_speed: Fraction = 0.0
    boundary: Literal["reflect", "clip"] = "reflect"
    random_numbers: Literal["coordinate", "term"] = "coordinate"

    def minimize(self, search: Search, rng: Generator) -> None:
        weights = (self.inertia, self.cognitive, self.social)
        reflecting, by_term = self.boundary == "reflect", self.random_numbers == "term"
        _fly(state_of(search), stream_of(rng), self.population, weights, self.initial_speed, reflecting, by_term)


@leaf
def accelerate(
    rng: Stream, x: Floats, v: Floats, own: Floats, best: Floats, weights: tuple[float, float, float]
) -> None:
    """Update the velocity v, with the weights w, c1 and c2."""
    inertia, cognitive, social = weights
    for d in range(x.size):
        pull = cognitive * random(rng) * (own[d] - x[d]) + social * random(rng) * (best[d] - x[d])
        v[d] = inertia * v[d] + pull


@leaf
def _accelerate_by_term(
    rng: Stream, x: Floats, v: Floats, own: Floats, best: Floats, weights: tuple[float, float, float]
) -> None:
    inertia, cognitive, social = weights
    to_own, to_best = cognitive * random(rng), social * random(rng)
    for d in range(x.size):
        v[d] = inertia * v[d] + to_own * (own[d] - x[d]) + to_best * (best[d] - x[d])


@leaf
def advance(search: State, x: Floats, v: Floats, reflecting: bool) -> None:
    """Move x by v. At a limit, the coordinate is mirrored or else stopped."""
    for d in range(x.size):
        x[d] += v[d]
        limit = min(max(x[d], search.lower[d]), search.upper[d])
        if x[d] != limit:
            x[d], v[d] = (2 * limit - x[d], -v[d]) if reflecting else (limit, 0.0)
    clip(search, x)  # A reflection can overshoot the opposite limit.


@kernel
def _fly(
    search: State,
    rng: Stream,
    size: int,
    weights: tuple[float, float, float],
    initial_speed: float,
    reflecting: bool,
    by_term: bool,
) -> None:
    memories, costs = start(search, rng, size)
    positions, velocities = memories.copy(), np.empty_like(memories)
    for i in range(size):
        for d in range(search.lower.size):
            velocities[i, d] = random(rng) * initial_speed * (search.upper[d] - search.lower[d])
    while not exhausted(search):
        for i in range(size):
            if by_term:
                _accelerate_by_term(rng, positions[i], velocities[i], memories[i], search.best, weights)
            else:
                accelerate(rng, positions[i], velocities[i], memories[i], search.best, weights)
            advance(search, positions[i], velocities[i], reflecting)
        keep_all_better(search, positions, memories, costs)
