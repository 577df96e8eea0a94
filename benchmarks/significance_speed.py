"""The CPU time of the rank tests in a report of 1,000 trials, beside SciPy's approximations and its shuffles."""

import time

import numpy as np
import pandas as pd
from scipy import stats

from pvbench.analysis.statistics import significance

PROBLEMS, ALGORITHMS = 100, 10
COMPARISONS = PROBLEMS * (ALGORITHMS - 1)


def exact(first, second):
    significance.rank_sum_test(first, second)
    significance.signed_rank_p(first, second)


def approximate(first, second):
    stats.mannwhitneyu(first, second, method="asymptotic")
    stats.wilcoxon(first, second, method="asymptotic", correction=True)


def shuffled(first, second):
    stats.mannwhitneyu(first, second, method=stats.PermutationMethod(rng=0))
    stats.wilcoxon(first, second, method=stats.PermutationMethod(rng=0))


def seconds(function, calls):
    function(*calls[0])  # Compiles, or loads what was compiled.
    began = time.process_time()
    for arguments in calls:
        function(*arguments)
    return (time.process_time() - began) / len(calls)


def main():
    rng = np.random.default_rng(0)
    print("| Runs | No ties | One tie | Half tie | 90 % tie | SciPy's normal approximation | SciPy's 9,999 shuffles |")
    print("|--:" * 7 + "|")
    for runs in (30, 50, 60, 70, 100, 300, 1000):
        pairs = rng.random((100, 2, runs))
        one_tie = pairs.copy()  # It gives half ranks, which double the table.
        one_tie[:, :, 1] = one_tie[:, :, 0]
        timed = [(exact, each) for each in (pairs, one_tie, np.maximum(pairs, 0.5), np.maximum(pairs, 0.9))]
        timed += [(approximate, pairs), (shuffled, pairs[:1])]
        print(f"| {runs} | {' | '.join(f'{COMPARISONS * seconds(*each):.1f}' for each in timed)} |", flush=True)
    ranked = significance.ranks(pd.DataFrame(rng.random((PROBLEMS, ALGORITHMS))))
    print(f"\nFriedman's test: {seconds(significance.friedman, [(ranked,)]):.2f} s.")


if __name__ == "__main__":
    main()
