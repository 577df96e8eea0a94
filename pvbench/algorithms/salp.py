"""The salp swarm algorithm."""

from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.moves import anywhere, evaluate_all, start
from pvbench.algorithms.randomness import Stream, sign, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import exp
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class Salp(Algorithm):
    """Salp swarm algorithm (Mirjalili et al., Adv. Eng. Software 114, 2017).

    With g the best point so far, s the fraction of the budget spent, and the box from L to L + W:

        leaders: x = g ± 2·exp(−(4s)²)·(W·u + L), with a sign and a uniform u for each coordinate;
        followers: x ← the mean of x and the salp ahead, which has already moved.

    The first half of the chain leads, as in the authors' program; the paper has one leader.

    Boundary rule: clip, once the whole chain has moved.
    """

    population: Population = 50

    def minimize(self, search: Search, rng: Generator) -> None:
        _swim(state_of(search), stream_of(rng), self.population)


@leaf
def _move_chain(search: State, rng: Stream, salps: Floats) -> None:
    reach = 2 * exp(-((4 * progress(search)) ** 2))
    for i in range(len(salps)):
        for d in range(search.best.size):
            if i < len(salps) // 2:
                salps[i, d] = search.best[d] + sign(rng) * reach * anywhere(search, rng, d)
            else:
                salps[i, d] = (salps[i, d] + salps[i - 1, d]) / 2


@kernel
def _swim(search: State, rng: Stream, size: int) -> None:
    salps, costs = start(search, rng, size)
    while not exhausted(search):
        _move_chain(search, rng, salps)
        for i in range(size):
            clip(search, salps[i])
        evaluate_all(search, salps, costs)
