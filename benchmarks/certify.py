"""The best values and proven bounds of the bundled curves, as the Markdown table of the docs.

python benchmarks/certify.py [OBJECTIVE]
"""

import itertools
import math
import sys
import time

from pvbench import Bounds, Problem, certify
from pvbench.reports.chellaswamy2016.attainable import WIDE_LIMITS

LIMITS = {"usual": Bounds("literature"), "wide": Bounds(limits=WIDE_LIMITS)}
MODELS = {1: "single_diode", 2: "double_diode", 3: "triple_diode"}
GAPS, SECONDS = {1: 1e-5, 2: 1e-4, 3: 1e-3}, 15


def rounded_down(value: float) -> str:
    """To seven digits. Rounding to the nearest could print a bound that was not proven."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 6)
    return f"{math.floor(value / unit) * unit:.6e}"


def main() -> None:
    certify(Problem(objective="current_rmse"), gap=0.5)  # compiles
    print("| Objective | Curve | Limits | Diodes | Best RMSE (A) | Proven bound (A) | Gap | Seconds |")
    print("|---|---|---|--:|--:|--:|--:|--:|")
    cases = itertools.product(
        sys.argv[1:] or ("residual_rmse", "current_rmse"), ("rtc_france", "pwp201"), LIMITS, MODELS
    )
    for objective, dataset, limits, diodes in cases:
        problem = Problem(dataset, model=MODELS[diodes], objective=objective, bounds=LIMITS[limits])
        started = time.perf_counter()
        proven = certify(problem, gap=GAPS[diodes], seconds=SECONDS)
        seconds = time.perf_counter() - started
        print(
            f"| `{objective}` | `{dataset}` | {limits} | {diodes} | {proven.best_value:.9e} "
            f"| {rounded_down(proven.lower_bound)} | {proven.gap:.1e} | {seconds:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
