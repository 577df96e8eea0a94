"""The white shark optimiser."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import keep_better, start
from pvbench.algorithms.randomness import Stream, pick, random, sign, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import exp
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, is_inside, progress, state_of

_FREQUENCY = 0.07 + (0.75 - 0.07) / (0.75 + 0.07)


@dataclass(frozen=True, kw_only=True)
class WSO(Algorithm):
    """White shark optimiser (Braik et al., Knowledge-Based Systems 243, 2022), as its program has it.

    With s the fraction of the budget spent, T the budget over N, g the best point, p_r the best point of
    a random shark, and u uniform for each use:

        v ← m·v + |2u − u − u|/(1 + 2u)·(p_r − x), with m = 2/|2 − τ − √(τ² − 4τ)|;
        x is only clipped with probability 1/(6.25 + exp(T·(1/2 − s)/100)), and otherwise x ← x + v/0.899;
        each coordinate, with probability 1 − exp(−0.0005·s), takes e = g ± u·u·|g − x| in the first shark,
        and u·(e + the shark ahead)/2 in the others.

    The program copies g from the wrong shark; here g is the best point.

    Boundary rule: a shark outside the box swims on, and is not evaluated. If a whole iteration finds none
    inside, all are clipped, so that the run ends.

    Attributes:
        acceleration: τ.
    """

    population: Population = 50
    acceleration: Annotated[float, Field(gt=4, le=100)] = 4.11

    def minimize(self, search: Search, rng: Generator) -> None:
        tau = self.acceleration
        damping = 2 / abs(2 - tau - math.sqrt(tau**2 - 4 * tau))
        _hunt(state_of(search), stream_of(rng), self.population, damping, search.budget / self.population)


@leaf
def _swim(search: State, rng: Stream, x: Floats, v: Floats, prey: Floats, damping: float, stay: float) -> None:
    pull = abs(2 * random(rng) - random(rng) - random(rng)) / (1 + 2 * random(rng))
    for d in range(x.size):
        v[d] = damping * v[d] + pull * (prey[d] - x[d])
    if random(rng) < stay:
        clip(search, x)
    else:
        for d in range(x.size):
            x[d] += v[d] / _FREQUENCY


@leaf
def _school(rng: Stream, sharks: Floats, best: Floats, probability: float) -> None:
    for i in range(len(sharks)):
        for d in range(best.size):
            if random(rng) < probability:
                near = best[d] + sign(rng) * random(rng) * random(rng) * abs(best[d] - sharks[i, d])
                sharks[i, d] = near if i == 0 else random(rng) * (near + sharks[i - 1, d]) / 2


@kernel
def _hunt(search: State, rng: Stream, size: int, damping: float, iterations: float) -> None:
    memories, costs = start(search, rng, size)
    sharks, velocities = memories.copy(), np.zeros(memories.shape)
    while not exhausted(search):
        spent = progress(search)
        stay = 1 / (6.25 + exp(iterations * (0.5 - spent) / 100))
        for i in range(size):
            _swim(search, rng, sharks[i], velocities[i], memories[pick(rng, size)], damping, stay)
        _school(rng, sharks, search.best, 1 - exp(-0.0005 * spent))

        all_outside = True
        for i in range(size):
            all_outside &= not is_inside(search, sharks[i])
        for i in range(size):
            if all_outside:
                clip(search, sharks[i])
            if is_inside(search, sharks[i]):
                keep_better(sharks[i], evaluate(search, sharks[i]), memories, costs, i)
