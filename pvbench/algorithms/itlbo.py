"""Improved teaching-learning-based optimisation."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pvbench.algorithms.base import Algorithm, Population
from pvbench.algorithms.de import pick_three
from pvbench.algorithms.moves import keep_better, start
from pvbench.algorithms.randomness import Stream, pick, pick_other, random, stream_of
from pvbench.algorithms.ranking import fittest
from pvbench.algorithms.repair import clip, redraw
from pvbench.algorithms.teaching import average, teaching_factor
from pvbench.arrays import Floats
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, evaluate, exhausted, state_of

_MEMBERS_FOR_TWO_DIFFERENCES = 5  # The learner and four others.


@dataclass(frozen=True, kw_only=True)
class ITLBO(Algorithm):
    """ITLBO (Li, Gong, Yan, Hu, Bai, Wang and Gao, Energy Convers. Manage. 186, 2019), after its authors' program.

    Before each of two phases the members are sorted, and their mean m is evaluated. A member is good if it is
    no worse than m. The members take turns, and a strictly better trial replaces its member x at once.
    With g the first-ranked member, a, b, c and e other members, and each u one uniform number:

        teaching, good: x + u·(g − x) + u·(a − b);
        teaching, not good: x + u·(g − T·m), with T evenly 1 or 2;
        learning, good: x + u·(j − b), with j a member of better rank, or x itself for the best, and b not j;
        learning, not good: x + u·(a − b) + u·(c − e). With only four members, e is x.

    The last generation counts here, though the program records its best point before it. With four members,
    the learner itself completes the second difference.

    Boundary rule: an offending coordinate is drawn anew.

    Attributes:
        population: the number of members.
    """

    population: Population = 50

    def minimize(self, search: Search, rng: Generator) -> None:
        _study(state_of(search), stream_of(rng), self.population)


@leaf
def _add_difference(rng: Stream, x: Floats, head: Floats, tail: Floats, trial: Floats) -> None:
    """Write x + u·(head − tail) into the trial, with one u for all coordinates."""
    u = random(rng)
    for d in range(x.size):
        trial[d] = x[d] + u * (head[d] - tail[d])


@leaf
def _teach(rng: Stream, members: Floats, mean: Floats, i: int, is_good: bool, trial: Floats) -> None:
    x = members[i]
    if is_good:
        a = pick_other(rng, len(members), i)
        b = pick_other(rng, len(members), i, a)
        _add_difference(rng, x, members[0], x, trial)
        _add_difference(rng, trial, members[a], members[b], trial)
    else:
        factor, u = teaching_factor(rng), random(rng)
        for d in range(x.size):
            trial[d] = x[d] + u * (members[0, d] - factor * mean[d])


@leaf
def _learn(rng: Stream, members: Floats, i: int, is_good: bool, trial: Floats) -> None:
    size = len(members)
    if is_good:
        better = pick(rng, i)
        _add_difference(rng, members[i], members[better], members[pick_other(rng, size, i, better)], trial)
    else:
        a, b, c = pick_three(rng, size, i)
        e = i
        while e == i and size >= _MEMBERS_FOR_TWO_DIFFERENCES:
            e = pick_other(rng, size, a, b, c)
        _add_difference(rng, members[i], members[a], members[b], trial)
        _add_difference(rng, trial, members[c], members[e], trial)


@kernel
def _study(search: State, rng: Stream, size: int) -> None:
    members, costs = start(search, rng, size)
    mean, trial = np.empty(search.lower.size), np.empty(search.lower.size)
    is_teaching = True
    while not exhausted(search):
        members, costs = fittest(members, costs, size)
        average(members, mean)
        clip(search, mean)  # Rounding can put the mean of members on a limit just outside it.
        cost_of_mean = evaluate(search, mean)
        for i in range(size):
            if is_teaching:
                _teach(rng, members, mean, i, costs[i] <= cost_of_mean, trial)
            else:
                _learn(rng, members, i, costs[i] <= cost_of_mean, trial)
            redraw(search, rng, trial)
            keep_better(trial, evaluate(search, trial), members, costs, i)
        is_teaching = not is_teaching
