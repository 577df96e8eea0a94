"""The best values and proven bounds of the bundled curves, as the Markdown table of the docs.

python benchmarks/certify.py
"""

import itertools
import math
import time

from pvbench import Bounds, Problem, certify
from pvbench.reports.chellaswamy2016 import WIDE_LIMITS

LIMITS = {"usual": Bounds("literature"), "wide": Bounds(limits=WIDE_LIMITS)}
MODELS = {1: "single_diode", 2: "double_diode", 3: "triple_diode"}


def rounded_down(value: float) -> str:
    """To seven digits. Rounding to the nearest could print a bound that was not proven."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 6)
    return f"{math.floor(value / unit) * unit:.6e}"


def main() -> None:
    certify(Problem(), gap=0.5)  # compiles
    print(
        "| Curve | Limits | Diodes | Best residual RMSE (A) | Proven bound (A) | Gap | Seconds | "
        "Best current RMSE (A) |"
    )
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for dataset, limits, diodes in itertools.product(("rtc_france", "pwp201"), LIMITS, MODELS):
        choices = {"model": MODELS[diodes], "bounds": LIMITS[limits]}
        started = time.perf_counter()
        proven = certify(Problem(dataset, **choices))
        seconds = time.perf_counter() - started
        solved = certify(Problem(dataset, **choices, objective="current_rmse"))
        print(
            f"| `{dataset}` | {limits} | {diodes} | {proven.best_value:.9e} | {rounded_down(proven.lower_bound)} "
            f"| {proven.gap:.1e} | {seconds:.2f} | {solved.best_value:.9e} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
