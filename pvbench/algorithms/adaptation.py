"""How JADE and its descendants draw F and CR (Zhang and Sanderson, IEEE Trans. Evol. Comput. 13, 2009)."""

import math

from numpy.random import Generator

from pvbench.jit import leaf

_SPREAD = 0.1


@leaf
def draw_mutation(rng: Generator, location: float) -> float:
    """F from Cauchy(location, 0.1): drawn again until it is positive, and cut off at 1."""
    while True:
        mutation = location + _SPREAD * math.tan(math.pi * (rng.random() - 0.5))
        if mutation > 0:
            return min(mutation, 1.0)


@leaf
def draw_crossover(rng: Generator, mean: float) -> float:
    """CR from N(mean, 0.1²), clipped to [0, 1]."""
    return min(max(mean + _SPREAD * rng.standard_normal(), 0.0), 1.0)
