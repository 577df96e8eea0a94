"""Steps that IJAYA and PGJAYA share."""

import math

from pvbench.algorithms.moves import copy
from pvbench.algorithms.randomness import Stream, random
from pvbench.algorithms.ranking import best_of, worst_of
from pvbench.arrays import Floats
from pvbench.jit import leaf


@leaf
def fix_extremes(members: Floats, costs: Floats, best: Floats, worst: Floats) -> float:
    """Copy the best member g and the worst w. Returns k = (f(g)/f(w))², or 1 where that is undefined."""
    g, w = best_of(costs), worst_of(costs)
    copy(members[g], best)
    copy(members[w], worst)
    weight = (costs[g] / costs[w]) ** 2
    return weight if weight < math.inf else 1.0


@leaf
def jaya_step(rng: Stream, x: Floats, best: Floats, worst: Floats, weight: float, trial: Floats) -> None:
    """Write x + u·(g − |x|) − k·u·(w − |x|) into the trial, with a uniform u for each term and coordinate."""
    for d in range(x.size):
        trial[d] = x[d] + random(rng) * (best[d] - abs(x[d])) - weight * random(rng) * (worst[d] - abs(x[d]))


@leaf
def logistic(z: float) -> float:
    """The next value of the chaotic logistic map."""
    return 4 * z * (1 - z)
