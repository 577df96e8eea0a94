"""The sine cosine algorithm."""

import math
from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population, Positive
from pvbench.algorithms.moves import evaluate_all, start
from pvbench.algorithms.randomness import Stream, random, signed, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import sin
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class SCA(Algorithm):
    """Sine cosine algorithm (Mirjalili, Knowledge-Based Systems 96, 2016).

    With g the best point so far, s the fraction of the budget spent and u uniform for each use, every
    coordinate moves, for better or worse:

        x ← x + a·(1 − s)·wave(2πu)·|2u·g − x|, where the wave is the sine or the cosine, evenly.

    One draw stands for the choice of sine or cosine, which have the same distribution.

    Boundary rule: clip.

    Attributes:
        amplitude: a.
    """

    population: Population = 50
    amplitude: Positive = 2.0

    def minimize(self, search: Search, rng: Generator) -> None:
        _oscillate(state_of(search), stream_of(rng), self.population, self.amplitude)


@leaf
def _swing(rng: Stream, x: Floats, best: Floats, reach: float) -> None:
    for d in range(x.size):
        # The sine and the cosine of a uniform angle have one distribution, so no coin chooses between them.
        wave = sin(math.pi / 2 * signed(rng))
        x[d] += reach * wave * abs(2 * random(rng) * best[d] - x[d])


@kernel
def _oscillate(search: State, rng: Stream, size: int, amplitude: float) -> None:
    members, costs = start(search, rng, size)
    while not exhausted(search):
        for i in range(size):
            _swing(rng, members[i], search.best, amplitude * (1 - progress(search)))
            clip(search, members[i])
        evaluate_all(search, members, costs)
