"""Harmony search."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, Population
from pvbench.algorithms.moves import anywhere, keep_better, start
from pvbench.algorithms.randomness import Stream, pick, random, signed, stream_of
from pvbench.algorithms.ranking import worst_of
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of


@dataclass(frozen=True, kw_only=True)
class HS(Algorithm):
    """Harmony search (Geem, Kim and Loganathan, Simulation 76, 2001; Lee and Geem, CMAME 194, 2005).

    Each step improvises one harmony. With W the box's width and u uniform, each coordinate

        comes from a random harmony in the memory with probability HMCR, and is otherwise uniform;
        if it came from the memory, it moves by bw·W·(2u − 1) with probability PAR.

    The new harmony replaces the worst in the memory if it is better.

    Boundary rule: clip.

    Attributes:
        population: the size of the memory.
        memory_rate: HMCR.
        pitch_rate: PAR.
        bandwidth: bw.
    """

    population: Population = 30
    memory_rate: Fraction = 0.9
    pitch_rate: Fraction = 0.3
    bandwidth: Fraction = 0.01

    def minimize(self, search: Search, rng: Generator) -> None:
        _play(state_of(search), stream_of(rng), self.population, self.memory_rate, self.pitch_rate, self.bandwidth)


@leaf
def _improvise(
    search: State, rng: Stream, memory: Floats, memory_rate: float, pitch_rate: float, bandwidth: float, x: Floats
) -> None:
    for d in range(x.size):
        if random(rng) < memory_rate:
            x[d] = memory[pick(rng, len(memory)), d]
            if random(rng) < pitch_rate:
                x[d] += bandwidth * (search.upper[d] - search.lower[d]) * signed(rng)
        else:
            x[d] = anywhere(search, rng, d)
    clip(search, x)


@kernel
def _play(search: State, rng: Stream, size: int, memory_rate: float, pitch_rate: float, bandwidth: float) -> None:
    memory, costs = start(search, rng, size)
    harmony, worst = np.empty(search.lower.size), worst_of(costs)
    while not exhausted(search):
        _improvise(search, rng, memory, memory_rate, pitch_rate, bandwidth, harmony)
        if keep_better(harmony, evaluate(search, harmony), memory, costs, worst):
            worst = worst_of(costs)
