"""How often each test and interval finds a difference between samples of one distribution."""

import numpy as np
import pandas as pd
from scipy import stats

from pvbench.analysis.statistics import significance
from pvbench.analysis.statistics.significance import ALPHA
from pvbench.printed import Printed
from pvbench.reproduction import verdicts

# Each takes a generator and a shape. A run that is not stuck ends at the optimum, 1.
DISTRIBUTIONS = {
    "normal": lambda rng, shape: rng.normal(10, 1, shape),
    "log-normal": lambda rng, shape: 1 + rng.lognormal(0, 2, shape),
    "5 % stuck": lambda rng, shape: 1 + (rng.random(shape) < 0.05) * rng.lognormal(0, 1, shape),
    "two values": lambda rng, shape: 1.0 + (rng.random(shape) < 0.3),
}


def rank_sum(first, second):
    return lambda draw: significance.rank_sum_test(draw(first), draw(second))[0] < ALPHA


def signed_rank(pairs):
    return lambda draw: significance.signed_rank_p(draw(pairs), draw(pairs)) < ALPHA


def best_as_baseline(draw):
    values = dict(zip("abcde", draw((5, 30)), strict=True))
    best = min(values, key=lambda name: (np.median(values[name]), values[name].mean()))
    return (significance.against_baseline(values, best, chosen_after=True)["outcome"] != "tie").any()


def friedman_and_nemenyi(problems, algorithms):
    def errs(draw):
        ranked = significance.ranks(pd.DataFrame(draw((problems, algorithms))))
        test = significance.friedman(ranked)
        return test.p_value < ALPHA, np.ptp(ranked.mean()) > test.critical_difference

    return errs


def statistic(name):
    def errs(draw):
        printed = Printed(f"{verdicts.STATISTICS[name](draw(20)):.9e}")
        verdict = verdicts.by_statistic(printed, draw(20), name).verdict
        return verdict == "differs", verdict == "undecided"

    return errs


def single_run(draw):
    return verdicts.by_runs(Printed(f"{draw(1)[0]:.9e}"), 0, draw(30)).verdict == "differs"


# The number of repetitions, and a function that says whether one of them errs.
CHECKS = {
    "Rank-sum, 6 and 30 runs": (4000, rank_sum(6, 30)),
    "Rank-sum, 30 and 30 runs": (4000, rank_sum(30, 30)),
    "Rank-sum, 100 and 100 runs": (4000, rank_sum(100, 100)),
    "Rank-sum, 30 and 300 runs": (4000, rank_sum(30, 300)),
    "Rank-sum, 300 and 300 runs": (4000, rank_sum(300, 300)),
    "Signed-rank, 30 pairs": (4000, signed_rank(30)),
    "Signed-rank, 1,000 pairs": (4000, signed_rank(1000)),
    "Best of 5 as the baseline, any win or loss": (500, best_as_baseline),
    "Friedman / Nemenyi, 3 algorithms on 11 problems": (500, friedman_and_nemenyi(11, 3)),
    "Friedman / Nemenyi, 8 algorithms on 3 problems": (500, friedman_and_nemenyi(3, 8)),
    **{f"`{name}` of 20 runs, `differs` / `undecided`": (1000, statistic(name)) for name in verdicts.STATISTICS},
    "One run against 30, `differs`": (4000, single_run),
}


def percentages(repetitions, errs, distribution):
    rng = np.random.default_rng(0)
    errors = [errs(lambda shape: distribution(rng, shape)) for _ in range(repetitions)]
    return " / ".join(f"{100 * rate:.1f}" for rate in np.atleast_1d(np.mean(errors, axis=0)))


def nemenyi_among_unequal_algorithms():
    """How often four equal algorithms, each the best or the worst by chance, are told apart beside six steady ones."""
    rng, shape = np.random.default_rng(0), (20_000, 20, 4)  # repetitions, problems, algorithms
    erratic = rng.random(shape) + 10 * (rng.random(shape) < 0.5)
    steady = np.broadcast_to(2 + np.arange(6), (*shape[:2], 6))
    ranked = stats.rankdata(np.concatenate([erratic, steady], axis=2), axis=2)
    critical = significance.friedman(pd.DataFrame(ranked[0])).critical_difference
    return np.mean(np.ptp(ranked.mean(axis=1)[:, :4], axis=1) > critical)


def main():
    print(f"| Check | Repetitions | {' | '.join(DISTRIBUTIONS)} |\n|---|--:|{'--:|' * len(DISTRIBUTIONS)}")
    for name, (repetitions, errs) in CHECKS.items():
        rates = [percentages(repetitions, errs, distribution) for distribution in DISTRIBUTIONS.values()]
        print(f"| {name} | {repetitions:,} | {' | '.join(rates)} |", flush=True)
    print(f"\nNemenyi, four equal algorithms among ten: {100 * nemenyi_among_unequal_algorithms():.1f} %.")


if __name__ == "__main__":
    main()
