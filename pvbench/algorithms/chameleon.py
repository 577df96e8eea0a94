"""The chameleon swarm algorithm."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import anywhere, copy, iterations_left, keep_all_better, start
from pvbench.algorithms.pso import accelerate
from pvbench.algorithms.randomness import Stream, pick, random, sign, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import exp, power
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, state_of

_PERCEPTION = 0.1  # the probability of a blind move
_TONGUE_ACCELERATION = 2590.0
_FIRST_SHOT = 2  # the iteration; the programs have 1


@dataclass(frozen=True, kw_only=True)
class Chameleon(Algorithm):
    """Chameleon swarm algorithm (Braik, Expert Syst. Appl. 174, 2021).

    Two programs of it circulate. Its author replaced version ``a`` by ``b`` in August 2021.

    In iteration t of T, with s = t/T, p a chameleon's best point, p_r a random one's, g the best of all,
    the box from L to L + W, u uniform for each use, and w = (1 − s)^√s:

    Version ``a`` draws for each coordinate, with m = exp(−(3.5s)³):

        x ← x + 0.25·u·(p − g) + 1.5·u·(g − x), or with probability 0.1, x ← x ± m·(W·u + L);
        v ← w·v + 1.75·u·(g − x) + 1.75·u·(p − x).

    Version ``b`` draws for each chameleon, with m = 2·exp(−(4s)³), P1 = 2·exp(−2s²) and
    P2 = 2/(1 + exp((T/2 − t)/100)):

        x ← x + P1·u·(p_r − x) + P2·u·(g − x), or with probability 0.1, x = g ± m·(W·u + L) by coordinate;
        v ← w·v + P1·u·(p − x) + P2·u·(g − x).

    In both, v starts at 0.1·x, and the tongue adds (v² − v_before²)/(2·2590·(1 − 1/t)) to x. That divides
    by zero at t = 1, so here the tongue waits until t = 2. The eyes' rotation has no effect in either
    program, and is left out.

    Boundary rule: clip.
    """

    population: Population = 50
    version: Literal["a", "b"] = "b"

    def minimize(self, search: Search, rng: Generator) -> None:
        _hunt(state_of(search), stream_of(rng), self.population, self.version == "a", _FIRST_SHOT)


@leaf
def _track_a(search: State, rng: Stream, x: Floats, own: Floats, reach: float) -> None:
    best = search.best
    for d in range(x.size):
        if random(rng) >= _PERCEPTION:
            x[d] += 0.25 * random(rng) * (own[d] - best[d]) + 1.5 * random(rng) * (best[d] - x[d])
        else:
            x[d] += sign(rng) * reach * anywhere(search, rng, d)


@leaf
def _track_b(search: State, rng: Stream, x: Floats, other: Floats, p1: float, p2: float, reach: float) -> None:
    perceives, to_other, to_best = random(rng) >= _PERCEPTION, p1 * random(rng), p2 * random(rng)
    for d in range(x.size):
        if perceives:
            x[d] += to_other * (other[d] - x[d]) + to_best * (search.best[d] - x[d])
        else:
            x[d] = search.best[d] + sign(rng) * reach * anywhere(search, rng, d)


@leaf
def _shoot_tongue(x: Floats, v: Floats, before: Floats, t: int) -> None:
    for d in range(x.size):
        x[d] += (v[d] ** 2 - before[d] ** 2) / (2 * _TONGUE_ACCELERATION * (1 - 1 / t))


@kernel
def _hunt(search: State, rng: Stream, size: int, version_a: bool, first_shot: int) -> None:
    memories, costs = start(search, rng, size)
    swarm, velocities, before = memories.copy(), 0.1 * memories, np.empty(search.lower.size)
    iterations = iterations_left(search, size)
    for t in range(1, iterations + 1):
        s = t / iterations
        inertia = power(1 - s, math.sqrt(s))
        reach = exp(-((3.5 * s) ** 3)) if version_a else 2 * exp(-((4 * s) ** 3))
        p1, p2 = 2 * exp(-2 * s**2), 2 / (1 + exp((iterations / 2 - t) / 100))
        for i in range(size):
            x, v = swarm[i], velocities[i]
            copy(v, before)
            if version_a:
                _track_a(search, rng, x, memories[i], reach)
                accelerate(rng, x, v, memories[i], search.best, (inertia, 1.75, 1.75))
            else:
                _track_b(search, rng, x, memories[pick(rng, size)], p1, p2, reach)
                to_own, to_best = p1 * random(rng), p2 * random(rng)
                for d in range(x.size):
                    v[d] = inertia * v[d] + to_own * (memories[i, d] - x[d]) + to_best * (search.best[d] - x[d])
            if t >= first_shot:
                _shoot_tongue(x, v, before, t)
            clip(search, x)
        keep_all_better(search, swarm, memories, costs)
