"""The approximate p-values of large samples, as multiples of the exact ones."""

from unittest.mock import patch

import numpy as np

from pvbench.analysis.statistics import permutation, significance

SAMPLES = 150
# Each turns normal values into results.
RESULTS = {
    "no ties": lambda values: values,
    "rounded to 0.1 σ": lambda values: values.round(1),
    "rounded to 1 σ": lambda values: values.round(),
    "half at the optimum": lambda values: np.maximum(values, 0),
}
TESTS = {
    "Rank-sum, 100 and 100 runs": (100, 100, lambda *pair: significance.rank_sum_test(*pair)[0]),
    "Rank-sum, 20 and 400 runs": (20, 400, lambda *pair: significance.rank_sum_test(*pair)[0]),
    "Signed-rank, 500 pairs": (500, 500, significance.signed_rank_p),
}


def ratios(first, second, test, result):
    """Of the samples whose exact p-value is between 1e-6 and 0.2, where it can decide a comparison."""
    rng, found = np.random.default_rng(0), []
    for shift in np.linspace(-5, 5, SAMPLES) * np.sqrt(1 / first + 1 / second):
        pair = result(rng.normal(shift / 2, 1, first)), result(rng.normal(-shift / 2, 1, second))
        with patch.multiple(permutation, MOST_EXACT_WORK=np.inf, MOST_EXACT_PAIRS=np.inf):
            exact = test(*pair)
        if 1e-6 < exact < 0.2:
            found.append(test(*pair) / exact)
    return f"{min(found):.3f} to {max(found):.3f}"


def main():
    print(f"| Test | {' | '.join(RESULTS)} |\n|---|{'--:|' * len(RESULTS)}")
    for name, test in TESTS.items():
        print(f"| {name} | {' | '.join(ratios(*test, result) for result in RESULTS.values())} |", flush=True)


if __name__ == "__main__":
    main()
