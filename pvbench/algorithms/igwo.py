"""The improved grey wolf optimiser."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.gwo import encircle
from pvbench.algorithms.moves import distance, keep_better, start
from pvbench.algorithms.randomness import Stream, pick, random, shuffle, stream_of
from pvbench.algorithms.ranking import fittest, ranked, refresh_leaders
from pvbench.algorithms.repair import halfway
from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, progress, state_of


@dataclass(frozen=True, kw_only=True)
class IGWO(Algorithm):
    """I-GWO (Nadimi-Shahraki, Taghian and Mirjalili, Expert Syst. Appl. 166, 2021).

    Each wolf x makes two trials an iteration:

        y, the move of ``GWO``;
        h_d = x_d + u·(n_d − q_d), where n is a fresh neighbour for each coordinate, and q is the wolf
        that this iteration's permutation pairs with x. Neighbours lie within ‖x − y‖ of x, itself included.

    The better trial (h in a tie) replaces x if it is strictly better. All wolves update together.
    Distances are Euclidean in the search's coordinates, so in raw units the widest one dominates.

    Boundary rule: halfway from the parent to the limit.
    """

    population: Population = 50

    def minimize(self, search: Search, rng: Generator) -> None:
        _hunt(state_of(search), stream_of(rng), self.population)


@leaf
def _find_neighbours(columns: Floats, x: Floats, radius: float, squares: Floats, found: Ints) -> int:
    """List the wolves within the radius of x, and count them. A wolf in each column lets this vectorise."""
    for j in range(squares.size):
        squares[j] = 0.0
    for d in range(x.size):
        here, column = x[d], columns[d]
        for j in range(squares.size):
            squares[j] += (column[j] - here) ** 2
    count = 0
    for j in range(squares.size):
        found[count] = j
        count += squares[j] <= radius**2
    return count


@leaf
def _learn(rng: Stream, columns: Floats, i: int, partner: int, neighbours: Ints, trial: Floats) -> None:
    for d in range(trial.size):
        neighbour = neighbours[pick(rng, neighbours.size)]
        trial[d] = columns[d, i] + random(rng) * (columns[d, neighbour] - columns[d, partner])


@kernel
def _hunt(search: State, rng: Stream, size: int) -> None:
    wolves, costs = start(search, rng, size)
    leaders, leader_costs = fittest(wolves, costs, 3)
    y, h = np.empty(search.lower.size), np.empty(search.lower.size)
    partners, neighbours, squares = ranked(costs), np.empty(size, np.int64), np.empty(size)
    while not exhausted(search):
        a = 2 * (1 - progress(search))
        columns = wolves.T.copy()  # The pack as it was when the iteration began.
        shuffle(rng, partners)
        for i in range(size):
            encircle(rng, wolves[i], leaders, a, y)
            halfway(search, y, wolves[i])
            count = _find_neighbours(columns, wolves[i], distance(wolves[i], y), squares, neighbours)
            _learn(rng, columns, i, partners[i], neighbours[:count], h)
            halfway(search, h, wolves[i])
            pack_cost = evaluate(search, y)
            keep_better(h, evaluate(search, h), wolves, costs, i)
            keep_better(y, pack_cost, wolves, costs, i)
        refresh_leaders(wolves, costs, leaders, leader_costs)
