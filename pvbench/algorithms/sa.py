"""Simulated annealing."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Positive
from pvbench.algorithms.moves import start
from pvbench.algorithms.randomness import Stream, random, stream_of, uniform
from pvbench.arithmetic.elementary import exp, power
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of

_STEP_GAIN = 2.0  # the paper's c


@dataclass(frozen=True, kw_only=True)
class SA(Algorithm):
    """Simulated annealing for continuous variables (Corana, Marchesi, Martini and Ridella, ACM TOMS 13, 1987).

    One point moves one coordinate at a time, uniformly within that coordinate's step. A move that raises
    the cost by Δ is accepted with probability exp(−Δ/T). After Ns sweeps, with r the fraction of a
    coordinate's moves that were accepted, its step

        is multiplied by 1 + 2·(r − 0.6)/0.4 if r > 0.6, up to the box's width;
        is divided by 1 + 2·(0.4 − r)/0.4 if r < 0.4.

    T then falls, geometrically over the budget. The paper instead cools in stages until the cost settles,
    and begins each stage at the best point.

    Temperatures are in the unit of the cost, so set them to suit the objective.

    Boundary rule: the move is drawn from the part of the step that lies inside the box.

    Attributes:
        first_temperature, last_temperature: T, in the unit of the cost.
        sweeps: Ns.
    """

    first_temperature: Positive = 1.0
    last_temperature: Positive = 1e-8
    sweeps: Count = 20

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(
            self.last_temperature <= self.first_temperature, "last_temperature must not exceed first_temperature"
        )

    def minimize(self, search: Search, rng: Generator) -> None:
        _anneal(state_of(search), stream_of(rng), self.first_temperature, self.last_temperature, self.sweeps)


@leaf
def _sweep(
    search: State, rng: Stream, x: Floats, cost: float, steps: Floats, temperature: float, accepted: Floats
) -> float:
    """Try one move in each coordinate, count those accepted, and return the cost of x."""
    for d in range(x.size):
        old = x[d]
        x[d] = uniform(rng, max(old - steps[d], search.lower[d]), min(old + steps[d], search.upper[d]))
        new_cost = evaluate(search, x)
        if new_cost <= cost or random(rng) < exp((cost - new_cost) / temperature):
            cost = new_cost
            accepted[d] += 1
        else:
            x[d] = old
    return cost


@leaf
def _step_factor(rate: float) -> float:
    if rate > 0.6:
        return 1 + _STEP_GAIN * (rate - 0.6) / 0.4
    return 1 / (1 + _STEP_GAIN * max(0.4 - rate, 0.0) / 0.4)


@kernel
def _anneal(search: State, rng: Stream, first_temperature: float, last_temperature: float, sweeps: int) -> None:
    points, costs = start(search, rng, 1)
    x, cost = points[0], costs[0]
    steps, accepted = search.upper - search.lower, np.zeros(x.size)
    while not exhausted(search):
        temperature = first_temperature * power(last_temperature / first_temperature, progress(search))
        for _ in range(sweeps):
            cost = _sweep(search, rng, x, cost, steps, temperature, accepted)
        for d in range(x.size):
            steps[d] = min(steps[d] * _step_factor(accepted[d] / sweeps), search.upper[d] - search.lower[d])
            accepted[d] = 0
