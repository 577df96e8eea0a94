"""Artificial bee swarm optimisation."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Count, Fraction, NonNegative, Population
from pvbench.algorithms.moves import between, copy, keep_better, start
from pvbench.algorithms.randomness import Stream, pick, random, signed, stream_of
from pvbench.algorithms.ranking import ranked
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, is_inside, progress, state_of


@dataclass(frozen=True, kw_only=True)
class ABSO(Algorithm):
    """An approximation of ABSO (Askarzadeh and Rezazadeh, Applied Energy 102, 2013), from second-hand accounts.

    It is not Karaboga's artificial bee colony. Each iteration ranks the bees: the worst are scouts, the
    rest onlookers, and the best of those elites. With p a bee's best point, W the box's width and u uniform:

        onlooker: x ← x + w·u·(p − x) + w·u·(e − x), with e the better of two random elites;
        scout: x ← x + ρ·(2u − 1)·W, with a u for each coordinate.

    w and ρ fall linearly over the budget.

    Boundary rule: a move out of the box is undone. ``coordinate`` puts back only the offending coordinates.
    ``point`` puts back the whole bee, which is then evaluated again where it was.

    Attributes:
        first_weight, last_weight: w.
        first_radius, last_radius: ρ.
    """

    approximation: ClassVar[bool] = True

    population: Population = 30
    scouts: Count = 5
    elites: Count = 5
    first_weight: NonNegative = 2.5
    last_weight: NonNegative = 1.5
    first_radius: Fraction = 0.2
    last_radius: Fraction = 0.02
    boundary: Literal["coordinate", "point"] = "coordinate"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.scouts + self.elites <= self.population, "scouts + elites must not exceed population")

    def minimize(self, search: Search, rng: Generator) -> None:
        weights, radii = (self.first_weight, self.last_weight), (self.first_radius, self.last_radius)
        by_coordinate = self.boundary == "coordinate"
        _forage(
            state_of(search), stream_of(rng), self.population, self.scouts, self.elites, weights, radii, by_coordinate
        )


@leaf
def _look_on(rng: Stream, x: Floats, own: Floats, elites: Floats, weight: float, trial: Floats) -> None:
    elite = elites[min(pick(rng, len(elites)), pick(rng, len(elites)))]
    to_own, to_elite = weight * random(rng), weight * random(rng)
    for d in range(x.size):
        trial[d] = x[d] + to_own * (own[d] - x[d]) + to_elite * (elite[d] - x[d])


@leaf
def _scout(search: State, rng: Stream, x: Floats, radius: float, trial: Floats) -> None:
    for d in range(x.size):
        trial[d] = x[d] + radius * signed(rng) * (search.upper[d] - search.lower[d])


@leaf
def _put_back(search: State, trial: Floats, before: Floats) -> None:
    for d in range(trial.size):
        if not search.lower[d] <= trial[d] <= search.upper[d]:
            trial[d] = before[d]


@kernel
def _forage(
    search: State,
    rng: Stream,
    size: int,
    scouts: int,
    elite_count: int,
    weights: tuple[float, float],
    radii: tuple[float, float],
    by_coordinate: bool,
) -> None:
    bees, costs = start(search, rng, size)
    memories, remembered = bees.copy(), costs.copy()
    elites, trial = np.empty((elite_count, search.lower.size)), np.empty(search.lower.size)
    while not exhausted(search):
        order, spent = ranked(costs), progress(search)
        weight, radius = between(weights[0], weights[1], spent), between(radii[0], radii[1], spent)
        for rank in range(elite_count):
            copy(bees[order[rank]], elites[rank])
        for rank in range(size):
            i = order[rank]
            if rank < size - scouts:
                _look_on(rng, bees[i], memories[i], elites, weight, trial)
            else:
                _scout(search, rng, bees[i], radius, trial)
            if by_coordinate:
                _put_back(search, trial, bees[i])
            if is_inside(search, trial):
                copy(trial, bees[i])
            costs[i] = evaluate(search, bees[i])
            keep_better(bees[i], costs[i], memories, remembered, i)
