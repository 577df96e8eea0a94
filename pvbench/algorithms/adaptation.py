"""How JADE and its descendants draw F and CR (Zhang and Sanderson, IEEE Trans. Evol. Comput. 13, 2009)."""

from pvbench.algorithms.randomness import Stream, cauchy, normal
from pvbench.jit import leaf

_SPREAD = 0.1


@leaf
def draw_mutation(rng: Stream, location: float) -> float:
    """F from Cauchy(location, 0.1): drawn again until it is positive, and cut off at 1."""
    while True:
        mutation = location + _SPREAD * cauchy(rng)
        if mutation > 0:
            return min(mutation, 1.0)


@leaf
def draw_crossover(rng: Stream, mean: float) -> float:
    """CR from N(mean, 0.1²), clipped to [0, 1]."""
    return min(max(mean + _SPREAD * normal(rng), 0.0), 1.0)
