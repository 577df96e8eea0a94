"""The African vultures optimisation algorithm."""

import math
from dataclasses import dataclass

from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Fraction, Population, Positive
from pvbench.algorithms.moves import between, evaluate_all, start
from pvbench.algorithms.randomness import Stream, levy, random, signed, stream_of
from pvbench.algorithms.ranking import fittest, refresh_leaders
from pvbench.algorithms.repair import clip
from pvbench.arithmetic.elementary import cos, power, sin
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class AVOA(Algorithm):
    """African vultures (Abdollahzadeh, Gharehchopogh and Mirjalili, Comput. Ind. Eng. 158, 2021).

    Two leaders are kept across iterations. With s the fraction of the budget spent, the box from L to
    L + W, and u a fresh uniform number that all coordinates share, each iteration draws

        P = (2u + 1)·(1 − s) + h·(sin^w(πs/2) + cos(πs/2) − 1), with h uniform on [−2, 2].

    Each vulture draws its satiety F = P·(2u − 1) and a leader R, and moves for better or worse:

        |F| ≥ 1     R − F·|2u·R − x| with probability P1, else R − F + u·(W·u + L);
        |F| ≥ 0.5   |2u·R − x|·(F + u) − (R − x) with probability P2, else R − R·x·(u·cos x + u·sin x)/2π;
        below       the mean over both leaders b of b − F·b·x/(b − x²) with probability P3,
                    else R − F·|R − x|·Lévy.

    Boundary rule: clip.

    Attributes:
        first_leader: the probability that R is the better leader.
        disturbance: w.
        roam, siege, gather: P1, P2 and P3, with the values of the authors' program.
    """

    population: Population = 50
    first_leader: Fraction = 0.8
    disturbance: Positive = 2.5
    roam: Fraction = 0.6
    siege: Fraction = 0.6
    gather: Fraction = 0.4

    def minimize(self, search: Search, rng: Generator) -> None:
        odds = (self.first_leader, self.roam, self.siege, self.gather)
        _scavenge(state_of(search), stream_of(rng), self.population, self.disturbance, odds)


@leaf
def _explore(search: State, rng: Stream, x: Floats, leader: Floats, satiety: float, roam: float) -> None:
    roaming, u1, u2 = random(rng) < roam, random(rng), random(rng)
    for d in range(x.size):
        if roaming:
            x[d] = leader[d] - satiety * abs(2 * u1 * leader[d] - x[d])
        else:
            x[d] = leader[d] - satiety + u1 * between(search.lower[d], search.upper[d], u2)


@leaf
def _compete(rng: Stream, x: Floats, leader: Floats, satiety: float, siege: float) -> None:
    besieging, u1, u2 = random(rng) < siege, random(rng), random(rng)
    for d in range(x.size):
        if besieging:
            x[d] = abs(2 * u1 * leader[d] - x[d]) * (satiety + u2) - (leader[d] - x[d])
        else:
            x[d] = leader[d] - leader[d] * x[d] * (u1 * cos(x[d]) + u2 * sin(x[d])) / (2 * math.pi)


@leaf
def _close_in(rng: Stream, x: Floats, leaders: Floats, leader: Floats, satiety: float, gather: float) -> None:
    gathering = random(rng) < gather
    for d in range(x.size):
        if gathering:
            first, second = leaders[0, d], leaders[1, d]
            pull = first / (first - x[d] ** 2) + second / (second - x[d] ** 2)
            x[d] = (first + second - satiety * x[d] * pull) / 2
        else:
            x[d] = leader[d] - satiety * abs(leader[d] - x[d]) * levy(rng)


@kernel
def _scavenge(
    search: State, rng: Stream, size: int, disturbance: float, odds: tuple[float, float, float, float]
) -> None:
    first_leader, roam, siege, gather = odds
    vultures, costs = start(search, rng, size)
    leaders, leader_costs = fittest(vultures, costs, 2)
    while not exhausted(search):
        angle = math.pi / 2 * progress(search)
        wobble = 2 * signed(rng) * (power(sin(angle), disturbance) + cos(angle) - 1)
        appetite = (2 * random(rng) + 1) * (1 - progress(search)) + wobble
        for i in range(size):
            satiety, leader = appetite * signed(rng), leaders[0 if random(rng) < first_leader else 1]
            if abs(satiety) >= 1:
                _explore(search, rng, vultures[i], leader, satiety, roam)
            elif abs(satiety) >= 0.5:
                _compete(rng, vultures[i], leader, satiety, siege)
            else:
                _close_in(rng, vultures[i], leaders, leader, satiety, gather)
            clip(search, vultures[i])
        evaluate_all(search, vultures, costs)
        refresh_leaders(vultures, costs, leaders, leader_costs)
