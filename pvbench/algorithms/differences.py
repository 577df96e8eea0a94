"""A step along the difference of two members, which the TLBO and Jaya families share."""

from pvbench.algorithms.randomness import Stream, random
from pvbench.arrays import Floats
from pvbench.jit import leaf


@leaf
def step_along(rng: Stream, x: Floats, head: Floats, tail: Floats, trial: Floats) -> None:
    """Write x + u·(head − tail) into the trial, with a uniform u for each coordinate."""
    for d in range(x.size):
        trial[d] = x[d] + random(rng) * (head[d] - tail[d])


@leaf
def step_to_better(rng: Stream, members: Floats, costs: Floats, i: int, a: int, b: int, trial: Floats) -> None:
    """Step from member i along the better of members a and b minus the other. In a tie, b counts as better."""
    better, worse = (a, b) if costs[a] < costs[b] else (b, a)
    step_along(rng, members[i], members[better], members[worse], trial)
