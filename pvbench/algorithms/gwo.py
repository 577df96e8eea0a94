"""The grey wolf optimiser."""

from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import evaluate_all, start
from pvbench.algorithms.randomness import Stream, random, signed, stream_of
from pvbench.algorithms.ranking import fittest, refresh_leaders
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class GWO(Algorithm):
    """Grey wolf optimiser (Mirjalili, Mirjalili and Lewis, Adv. Eng. Software 69, 2014).

    Three leaders l are kept across iterations. With s the fraction of the budget spent, a = 2·(1 − s),
    and u uniform for each use, every wolf moves, for better or worse, to

        x ← the mean over the leaders of l − a·(2u − 1)·|2u·l − x|.

    Boundary rule: clip.
    """

    population: Population = 50

    def minimize(self, search: Search, rng: Generator) -> None:
        _hunt(state_of(search), stream_of(rng), self.population)


@leaf
def encircle(rng: Stream, x: Floats, leaders: Floats, a: float, target: Floats) -> None:
    """Write where the leaders send the wolf x."""
    for d in range(x.size):
        total = 0.0
        for k in range(3):
            total += leaders[k, d] - a * signed(rng) * abs(2 * random(rng) * leaders[k, d] - x[d])
        target[d] = total / 3


@kernel
def _hunt(search: State, rng: Stream, size: int) -> None:
    wolves, costs = start(search, rng, size)
    leaders, leader_costs = fittest(wolves, costs, 3)
    while not exhausted(search):
        a = 2 * (1 - progress(search))
        for i in range(size):
            encircle(rng, wolves[i], leaders, a, wolves[i])
            clip(search, wolves[i])
        evaluate_all(search, wolves, costs)
        refresh_leaders(wolves, costs, leaders, leader_costs)
