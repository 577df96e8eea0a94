"""The artificial hummingbird algorithm."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm
from pvbench.algorithms.moves import keep_better, scatter, start
from pvbench.algorithms.randomness import Stream, normal, pick, random, stream_of
from pvbench.algorithms.ranking import worst_of
from pvbench.algorithms.repair import redraw
from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of

_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True, kw_only=True)
class AHA(Algorithm):
    """Artificial hummingbird algorithm (Zhao, Wang and Mirjalili, CMAME 388, 2022).

    A table H says how long bird i has neglected the source of bird j. Each bird in turn draws a mask M of
    one coordinate, of all, or of 2 to D − 1 of them, evenly, and one normal z. Its trial is, evenly,

        guided: x_j + z·M·(x_i − x_j), where j has the largest H_ij, and the lowest cost in a tie;
        territorial: x_i + z·M·x_i.

    Row i then rises by 1, and a guided bird sets H_ij = 0. A better trial replaces x_i, and every other
    bird k sets H_ki to the largest of its row, plus 1. Every 2N iterations the worst bird migrates to a
    uniform point, which changes the table as a successful territorial trial does.

    Boundary rule: an offending coordinate is drawn anew.
    """

    population: Annotated[int, Field(ge=4, le=2000)] = 50  # The table takes 8·N² bytes.

    def minimize(self, search: Search, rng: Generator) -> None:
        _forage(state_of(search), stream_of(rng), self.population)


class _Table(NamedTuple):
    """H_ij = clock[i] − visited[i, j], so that raising a row is one addition."""

    clock: Ints
    visited: Ints
    earliest: Ints  # the least of each row of `visited`


@kernel
def _new_table(size: int) -> _Table:
    visited = np.zeros((size, size), np.int64)
    for i in range(size):
        visited[i, i] = _NEVER
    return _Table(np.zeros(size, np.int64), visited, np.zeros(size, np.int64))


@leaf
def _visit(table: _Table, i: int, costs: Floats) -> int:
    """The source that bird i has neglected longest, which is marked as visited now."""
    row, longest, target = table.visited[i], table.earliest[i], -1
    for j in range(row.size):
        if row[j] == longest and (target < 0 or costs[j] < costs[target]):
            target = j
    row[target] = earliest = table.clock[i]
    for j in range(row.size):
        earliest = min(earliest, row[j])
    table.earliest[i] = earliest
    return target


@leaf
def _announce(table: _Table, i: int) -> None:
    """Make source i the first choice of every other bird."""
    for k in range(table.clock.size):
        if k != i:
            table.earliest[k] -= 1
            table.visited[k, i] = table.earliest[k]


@leaf
def _fly(rng: Stream, x: Floats, base: Floats, guided: bool, trial: Floats) -> None:
    kind, z = pick(rng, 3), normal(rng)
    wanted = 1 if kind == 0 else x.size if kind == 1 or x.size < 3 else 2 + pick(rng, x.size - 2)
    for d in range(x.size):
        masked = pick(rng, x.size - d) < wanted  # Every subset of that size is equally likely.
        wanted -= masked
        trial[d] = base[d] + z * masked * (x[d] - base[d] if guided else x[d])


@kernel
def _forage(search: State, rng: Stream, size: int) -> None:
    birds, costs = start(search, rng, size)
    table, trial, iteration = _new_table(size), np.empty(search.lower.size), 0
    while not exhausted(search):
        for i in range(size):
            table.clock[i] += 1
            guided = random(rng) < 0.5
            _fly(rng, birds[i], birds[_visit(table, i, costs) if guided else i], guided, trial)
            redraw(search, rng, trial)
            if keep_better(trial, evaluate(search, trial), birds, costs, i):
                _announce(table, i)

        iteration += 1
        if iteration % (2 * size) == 0:
            worst = worst_of(costs)
            scatter(search, rng, birds[worst])
            costs[worst] = evaluate(search, birds[worst])
            table.clock[worst] += 1
            _announce(table, worst)
