"""The artificial gorilla troops optimiser."""

from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, NonNegative, Population, Positive
from pvbench.algorithms.moves import between, keep_all_better, start
from pvbench.algorithms.randomness import Stream, normal, pick, random, signed, stream_of
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import cos
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class GTO(Algorithm):
    """Gorilla troops (Abdollahzadeh, Gharehchopogh and Mirjalili, Int. J. Intelligent Systems 36, 2021).

    With s the fraction of the budget spent, g the best point, the box from L to L + W, and u a fresh
    uniform number, each iteration draws a = (1 + cos 2u)·(1 − s) and l = a·(2u − 1). It has two phases.
    In each, every gorilla x writes its trial y; then all trials are evaluated, and kept if better.

        Explore: y = L + u·W with probability p, a point of the box's diagonal; otherwise, evenly,
            y = (u − a)·x_r + l·a·(2u − 1)·x, the last u for each coordinate, or
            y = x − l·(l·(x − y_r) + u·(x − y_r')), with r and r' random.
        Exploit: y = x + l·|mean of the trials|·(x − g) if a ≥ w; otherwise
            y = g − β·(2u − 1)·(g − x)·h, with h one normal number or one for each coordinate, evenly.

    The mean of the trials is computed once for each phase.

    Boundary rule: clip.

    Attributes:
        migration: p.
        following: w.
        violence: β.
    """

    population: Population = 50
    migration: Fraction = 0.03
    following: NonNegative = 0.8
    violence: Positive = 3.0

    def minimize(self, search: Search, rng: Generator) -> None:
        _roam(state_of(search), stream_of(rng), self.population, self.migration, self.following, self.violence)


@leaf
def _explore(
    search: State, rng: Stream, troop: Floats, trials: Floats, i: int, a: float, lead: float, migration: float
) -> None:
    x, y, u = troop[i], trials[i], random(rng)
    r, other = pick(rng, len(troop)), pick(rng, len(troop))
    if random(rng) < migration:
        for d in range(x.size):
            y[d] = between(search.lower[d], search.upper[d], u)
    elif random(rng) < 0.5:
        for d in range(x.size):
            y[d] = (u - a) * troop[r, d] + lead * a * signed(rng) * x[d]
    else:
        for d in range(x.size):
            y[d] = x[d] - lead * (lead * (x[d] - trials[r, d]) + u * (x[d] - trials[other, d]))


@leaf
def _follow_silverback(troop: Floats, trials: Floats, best: Floats, lead: float) -> None:
    for d in range(best.size):
        total = 0.0
        for i in range(len(troop)):
            total += trials[i, d]
        for i in range(len(troop)):
            trials[i, d] = troop[i, d] + lead * abs(total / len(troop)) * (troop[i, d] - best[d])


@leaf
def _compete(rng: Stream, x: Floats, best: Floats, violence: float, trial: Floats) -> None:
    force, shared, h = violence * signed(rng), random(rng) < 0.5, normal(rng)
    for d in range(x.size):
        trial[d] = best[d] - force * (best[d] - x[d]) * (h if shared else normal(rng))


@leaf
def _select(search: State, trials: Floats, troop: Floats, costs: Floats) -> None:
    for i in range(len(troop)):
        clip(search, trials[i])
    keep_all_better(search, trials, troop, costs)


@kernel
def _roam(search: State, rng: Stream, size: int, migration: float, following: float, violence: float) -> None:
    troop, costs = start(search, rng, size)
    trials = troop.copy()
    while not exhausted(search):
        a = (1 + cos(2 * random(rng))) * (1 - progress(search))
        lead = a * signed(rng)
        for i in range(size):
            _explore(search, rng, troop, trials, i, a, lead, migration)
        _select(search, trials, troop, costs)

        if a >= following:
            _follow_silverback(troop, trials, search.best, lead)
        else:
            for i in range(size):
                _compete(rng, troop[i], search.best, violence, trials[i])
        _select(search, trials, troop, costs)
