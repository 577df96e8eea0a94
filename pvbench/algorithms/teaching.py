"""Steps that TLBO and its descendants share."""

from pvbench.algorithms.moves import keep_better, step_to_better
from pvbench.algorithms.randomness import Stream, pick, pick_other, random
from pvbench.algorithms.repair import clip
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.problems.search import State, evaluate


@leaf
def average(members: Floats, mean: Floats) -> None:
    """Write the members' mean point into ``mean``."""
    for d in range(mean.size):
        total = 0.0
        for i in range(len(members)):
            total += members[i, d]
        mean[d] = total / len(members)


@leaf
def teaching_factor(rng: Stream) -> int:
    """T: 1 or 2, evenly."""
    return 1 + pick(rng, 2)


@leaf
def _repair(search: State, x: Floats, reflecting: bool) -> None:
    if reflecting:
        for d in range(x.size):
            x[d] = 2 * min(max(x[d], search.lower[d]), search.upper[d]) - x[d]
    clip(search, x)  # A reflection can overshoot the opposite limit.


@leaf
def teach_and_learn(
    search: State, rng: Stream, members: Floats, costs: Floats, mean: Floats, trial: Floats, reflecting: bool
) -> None:
    """One generation of TLBO, which reflects or else clips at the limits. ``mean`` and ``trial`` are work space."""
    size = len(members)
    average(members, mean)
    for i in range(size):
        factor = teaching_factor(rng)
        for d in range(trial.size):
            trial[d] = members[i, d] + random(rng) * (search.best[d] - factor * mean[d])
        _repair(search, trial, reflecting)
        cost = evaluate(search, trial)
        if cost < costs[i]:
            for d in range(trial.size):  # This keeps the mean current without a pass over all the members.
                mean[d] += (trial[d] - members[i, d]) / size
        keep_better(trial, cost, members, costs, i)
    for i in range(size):
        step_to_better(rng, members, costs, i, i, pick_other(rng, size, i), trial)
        _repair(search, trial, reflecting)
        keep_better(trial, evaluate(search, trial), members, costs, i)
