"""The sparrow search algorithm."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Fraction, Population
from pvbench.algorithms.moves import copy, iterations_left, keep_better, start
from pvbench.algorithms.randomness import Stream, normal, random, shuffle, sign, signed, stream_of
from pvbench.algorithms.ranking import best_of, ranked
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import exp
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class Sparrow(Algorithm):
    """Sparrow search algorithm (Xue and Shen, Systems Science & Control Engineering 8, 2020).

    Sparrows are ranked i = 1…N by their best points p, from which every move starts. With T iterations in
    the budget, g the best p, w the position of the worst sparrow, u uniform and z normal:

        producers: x = p·exp(−i/(u·T)) if all feel safe this iteration, else x = p + z;
        followers ranked above N/2: x = z·exp((w − p)/i²);
        other followers: x = c + the mean over the coordinates of ±|p − c|, with c the best position;
        random sentinels then move again: x = g + z·|p − g|, with a z for each coordinate,
            or, if p is as good as g, x = p + (2u − 1)·|p − w|/(f(p) − f_worst + 1e-50).

    Every move is evaluated. A sparrow's last position of the iteration replaces p if it is better.

    A flock of fewer than 20 is allowed, and all its members are then sentinels.

    Boundary rule: clip.

    Attributes:
        producers: their fraction of the flock.
        safety: the probability that they feel safe.
        sentinels: their number, as in the authors' program. In a smaller flock all are sentinels.
    """

    population: Population = 50
    producers: Fraction = 0.2
    safety: Fraction = 0.8
    sentinels: Count = 20

    def minimize(self, search: Search, rng: Generator) -> None:
        producers = max(1, round(self.producers * self.population))
        sentinels = min(self.sentinels, self.population)
        _forage(state_of(search), stream_of(rng), self.population, producers, sentinels, self.safety)


@leaf
def _produce(rng: Stream, x: Floats, own: Floats, rank: int, iterations: int, safe: bool) -> None:
    factor = exp(-rank / (random(rng) * iterations)) if safe else 1.0
    shift = 0.0 if safe else normal(rng)
    for d in range(x.size):
        x[d] = own[d] * factor + shift


@leaf
def _starve(rng: Stream, x: Floats, own: Floats, worst: Floats, rank: int) -> None:
    z = normal(rng)
    for d in range(x.size):
        x[d] = z * exp((worst[d] - own[d]) / rank**2)


@leaf
def _follow(rng: Stream, x: Floats, own: Floats, leader: Floats) -> None:
    shift = 0.0
    for d in range(x.size):
        shift += sign(rng) * abs(own[d] - leader[d]) / x.size
    for d in range(x.size):
        x[d] = leader[d] + shift


@leaf
def _flee_inwards(rng: Stream, x: Floats, own: Floats, best: Floats) -> None:
    for d in range(x.size):
        x[d] = best[d] + normal(rng) * abs(own[d] - best[d])


@leaf
def _flee_outwards(rng: Stream, x: Floats, own: Floats, worst: Floats, advantage: float) -> None:
    factor = signed(rng) / (advantage + 1e-50)
    for d in range(x.size):
        x[d] = own[d] + factor * abs(own[d] - worst[d])


@leaf
def _land(search: State, x: Floats) -> float:
    clip(search, x)
    return evaluate(search, x)


@kernel
def _forage(search: State, rng: Stream, size: int, producers: int, sentinels: int, safety: float) -> None:
    memories, remembered = start(search, rng, size)
    flock, costs, alarmed = memories.copy(), remembered.copy(), ranked(remembered)
    leader, worst = np.empty(search.lower.size), np.empty(search.lower.size)
    iterations = iterations_left(search, size + sentinels)
    while not exhausted(search):
        order, safe = ranked(remembered), random(rng) < safety
        best, last = order[0], order[size - 1]
        copy(flock[last], worst)
        for rank in range(1, size + 1):
            i = order[rank - 1]
            if rank <= producers:
                _produce(rng, flock[i], memories[i], rank, iterations, safe)
            elif rank > size / 2:
                _starve(rng, flock[i], memories[i], worst, rank)
            else:
                _follow(rng, flock[i], memories[i], leader)
            costs[i] = _land(search, flock[i])
            if rank == producers:
                copy(flock[best_of(costs)], leader)

        shuffle(rng, alarmed)
        for i in alarmed[:sentinels]:
            if remembered[i] > remembered[best]:
                _flee_inwards(rng, flock[i], memories[i], memories[best])
            else:
                _flee_outwards(rng, flock[i], memories[i], worst, remembered[i] - remembered[last])
            costs[i] = _land(search, flock[i])
        for i in range(size):
            keep_better(flock[i], costs[i], memories, remembered, i)
