"""The multi-verse optimiser."""

import math
from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, Population, Positive
from pvbench.algorithms.moves import anywhere, between, start
from pvbench.algorithms.randomness import Stream, random, sign, stream_of
from pvbench.algorithms.ranking import best_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import power
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class MVO(Algorithm):
    """Multi-verse optimiser (Mirjalili, Mirjalili and Hatamlou, Neural Comput. Appl. 27, 2016).

    The best universe g stays. With s the fraction of the budget spent and the box from L to L + W,
    each coordinate of every other universe, whose cost is f:

        takes a white hole's value, with probability f / ‖all costs‖;
        then becomes g ± (1 − s^(1/p))·(W·u + L), with a probability that rises linearly to 1.

    The white hole is g: the authors' roulette wheel runs on negated costs, and so always stops at the best.

    The best universe is not evaluated again.

    Boundary rule: clip.

    Attributes:
        wormhole_probability: that probability at the start.
        exploitation: p.
    """

    population: Population = 50
    wormhole_probability: Fraction = 0.2
    exploitation: Positive = 6.0

    def minimize(self, search: Search, rng: Generator) -> None:
        _expand(state_of(search), stream_of(rng), self.population, self.wormhole_probability, self.exploitation)


@leaf
def _finite_norm(costs: Floats) -> float:
    largest = squares = 0.0
    for cost in costs:
        if cost < math.inf:
            largest = max(largest, abs(cost))
    for cost in costs:
        if cost < math.inf and largest:
            squares += (cost / largest) ** 2  # The squares of the costs themselves may overflow.
    return largest * math.sqrt(squares)


@leaf
def _travel(search: State, rng: Stream, x: Floats, inflation: float, wormhole: float, reach: float) -> None:
    for d in range(x.size):
        if random(rng) < inflation:
            x[d] = search.best[d]
        if random(rng) < wormhole:
            x[d] = search.best[d] + sign(rng) * reach * anywhere(search, rng, d)
    clip(search, x)


@kernel
def _expand(search: State, rng: Stream, size: int, first_wormhole: float, exploitation: float) -> None:
    universes, costs = start(search, rng, size)
    while not exhausted(search):
        spent, norm, best = progress(search), _finite_norm(costs), best_of(costs)
        wormhole, reach = between(first_wormhole, 1.0, spent), 1 - power(spent, 1 / exploitation)
        for i in range(size):
            if i != best:
                _travel(search, rng, universes[i], costs[i] / norm, wormhole, reach)
        for i in range(size):
            if i != best:
                costs[i] = evaluate(search, universes[i])
