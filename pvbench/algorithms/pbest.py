"""Steps of JADE and its descendants: the move towards an elite member, the archive, and learning from successes."""

from pvbench.algorithms.moves import between, copy, either, keep_better
from pvbench.algorithms.randomness import Stream, pick, pick_other, random
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.problems.search import State, evaluate


@leaf
def elite_size(fraction: float, size: int) -> int:
    """This fraction of the members, but at least two. A half rounds up, as in MATLAB."""
    return max(2, int(fraction * size + 0.5))


@leaf
def pbest_trial(
    rng: Stream, members: Floats, archive: Floats, i: int, elite: int, f: float, cr: float, trial: Floats
) -> None:
    """current-to-pbest/1/bin. The members are sorted, best first."""
    size = len(members)
    x, pbest = members[i], members[pick(rng, elite)]
    a = pick_other(rng, size, i)
    b = pick_other(rng, size + len(archive), i, a)
    other = members[b] if b < size else archive[b - size]
    always = pick(rng, x.size)
    for d in range(x.size):
        mutant = x[d] + f * (pbest[d] - x[d]) + f * (members[a, d] - other[d])
        trial[d] = either((random(rng) < cr) | (d == always), mutant, x[d])


@leaf
def trim_archive(rng: Stream, archive: Floats, count: int, capacity: int) -> int:
    """Drop random entries until the archive fits. Returns how many are left."""
    while count > capacity:
        copy(archive[count - 1], archive[pick(rng, count)])
        count -= 1
    return count


@leaf
def select(search: State, trials: Floats, members: Floats, costs: Floats, gains: Floats, beaten: Floats) -> int:
    """Keep the strictly better trials, and return their number.

    Their parents go to the first rows of ``beaten``. Each member's fall in cost, or 0, goes to ``gains``.
    """
    successes = 0
    for i in range(len(members)):
        cost = evaluate(search, trials[i])
        gains[i] = 0.0
        if cost < costs[i]:
            gains[i] = costs[i] - cost
            copy(members[i], beaten[successes])
            successes += 1
        keep_better(trials[i], cost, members, costs, i)
    return successes


@leaf
def learn(mean_f: float, mean_cr: float, f: Floats, cr: Floats, gains: Floats, rate: float) -> tuple[float, float]:
    """Move μF towards the Lehmer mean of the F that gained, and μCR towards the plain mean of their CR."""
    successes, f_squares, f_total, cr_total = 0, 0.0, 0.0, 0.0
    for i in range(gains.size):
        if gains[i] > 0:
            successes += 1
            f_squares += f[i] ** 2
            f_total += f[i]
            cr_total += cr[i]
    if not successes:
        return mean_f, mean_cr
    return between(mean_f, f_squares / f_total, rate), between(mean_cr, cr_total / successes, rate)
