"""A genetic algorithm with the operators of MATLAB's ``ga``."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.random import Generator
from pydantic import Field

from pvbench.algorithms.base import Algorithm, Count, Fraction, NonNegative, Population
from pvbench.algorithms.genetic_operators import (
    cross_intermediate,
    cross_scattered,
    mutate_feasibly,
    mutate_uniform,
    select_by_tournament,
    select_stochastic_uniform,
)
from pvbench.algorithms.moves import evaluate_all
from pvbench.algorithms.randomness import Stream, stream_of
from pvbench.algorithms.ranking import fittest
from pvbench.arrays import Floats, Ints
from pvbench.jit import kernel, leaf
from pvbench.problems.search import Search, State, best_value, exhausted, state_of

_LEAST_STEP = 2.0**-26


@dataclass(frozen=True, kw_only=True)
class GA(Algorithm):
    """A real-coded genetic algorithm, after the documentation of MATLAB's ``ga``.

    Each generation keeps its elites, which are not evaluated again. Of the other children,
    round(crossover_fraction·(population − elites)) cross two parents, and the rest mutate one.

        selection   ``stochastic_uniform``: the member of rank r expects parents in proportion to 1/√r;
                    ``tournament``: the best of four random members.
        crossover   ``scattered``: each gene from either parent; ``intermediate``: uniform between them.
        mutation    ``uniform``: each gene is drawn anew with probability ``mutation_rate``;
                    ``adaptive_feasible``: a step in a random direction that stays inside the box. It grows
                    fourfold after a generation that improves the best cost, and otherwise shrinks fourfold.
                    MATLAB documents only the idea, so the details are this implementation's.

    The defaults are those of Barth et al. 2016. Bastidas-Rodríguez et al. 2017 use 20 members, 15 elites, a
    fraction of 0.85, the second choice of each operator, and a seeded start.

    MATLAB documents only the idea of adaptive feasible mutation, so its directions and scale are pvbench's.

    Boundary rule: no operator leaves the box.

    Attributes:
        seeded: start with the bounds' guess, if they have one, and draw the others in their starting ranges.
        stall_generations: if given, stop once the best cost f has fallen by no more than
            ``stall_tolerance``·max(1, |f|) a generation, on average over this many.
    """

    population: Population = 100
    elites: Annotated[int, Field(ge=0)] = 2
    crossover_fraction: Fraction = 0.8
    selection: Literal["stochastic_uniform", "tournament"] = "stochastic_uniform"
    crossover: Literal["scattered", "intermediate"] = "scattered"
    mutation: Literal["uniform", "adaptive_feasible"] = "uniform"
    mutation_rate: Fraction = 0.01
    seeded: bool = False
    stall_generations: Count | None = None
    stall_tolerance: NonNegative = 1e-6

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.elites < self.population, "elites must be fewer than population")

    def minimize(self, search: Search, rng: Generator) -> None:
        plan = _Plan(
            elites=self.elites,
            crossed=int(self.crossover_fraction * (self.population - self.elites) + 0.5),
            tournament=self.selection == "tournament",
            intermediate=self.crossover == "intermediate",
            adaptive=self.mutation == "adaptive_feasible",
            mutation_rate=self.mutation_rate,
        )
        shares = np.cumsum(1 / np.sqrt(np.arange(1, self.population + 1)))
        members, stall = self._first_members(search, rng), self.stall_generations or 0
        _evolve(state_of(search), stream_of(rng), members, shares / shares[-1], plan, stall, self.stall_tolerance)

    def _first_members(self, search: Search, rng: Stream) -> Floats:
        lower, upper = (search.start_lower, search.start_upper) if self.seeded else (search.lower, search.upper)
        members = np.minimum(rng.uniform(lower, upper, (self.population, search.dimension)), upper)
        if self.seeded and search.guess is not None:
            members[0] = search.guess
        return members


class _Plan(NamedTuple):
    elites: int
    crossed: int
    tournament: bool
    intermediate: bool
    adaptive: bool
    mutation_rate: float


@leaf
def _breed(
    search: State, rng: Stream, members: Floats, parents: Ints, plan: _Plan, step: float, children: Floats
) -> None:
    for k in range(len(children)):
        parent = members[parents[k]]
        if k < plan.crossed:
            mate = members[parents[len(children) + k]]
            if plan.intermediate:
                cross_intermediate(rng, parent, mate, children[k])
            else:
                cross_scattered(rng, parent, mate, children[k])
        elif plan.adaptive:
            mutate_feasibly(search, rng, parent, step, children[k])
        else:
            mutate_uniform(search, rng, parent, plan.mutation_rate, children[k])


@leaf
def _has_stalled(history: Floats, generation: int, best: float, tolerance: float) -> bool:
    """Whether the best cost has settled since its oldest value in the history, which it then replaces."""
    oldest = generation % history.size
    gain, history[oldest] = history[oldest] - best, best
    return generation >= history.size and gain <= tolerance * history.size * max(1.0, abs(best))


@kernel
def _evolve(
    search: State, rng: Stream, members: Floats, shares: Floats, plan: _Plan, stall: int, tolerance: float
) -> None:
    size, generation, step = len(members), 0, 1.0
    costs, history = np.empty(size), np.zeros(stall)
    parents = np.empty(size - plan.elites + plan.crossed, np.int64)
    evaluate_all(search, members, costs)
    while not exhausted(search):
        best = best_value(search)
        if stall and _has_stalled(history, generation, best, tolerance):
            return
        if plan.tournament:
            select_by_tournament(rng, size, parents)
        else:
            select_stochastic_uniform(rng, shares, parents)
        members, costs = fittest(members, costs, size)
        _breed(search, rng, members.copy(), parents, plan, step, members[plan.elites :])
        evaluate_all(search, members[plan.elites :], costs[plan.elites :])
        step = min(4 * step, 1.0) if best_value(search) < best else max(step / 4, _LEAST_STEP)
        generation += 1
