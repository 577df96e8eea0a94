"""The optimisers of recent PV papers beside their published results, as a Markdown table.

Run it with `tests` on PYTHONPATH: the tests share its published rows.
"""

import numpy as np
from algorithms import published

from pvbench.algorithms import JADE, RcrIJADE

RUNS = 100
DISTINCT = 3  # standard errors


def table_row(row, **settings):
    values = published.repeat(row, RUNS, **settings)
    gap = published.mean_gap(row, values)
    pairs = zip((row.least, row.mean, row.most), (values.min(), values.mean(), values.max()), strict=True)
    deviation = "misprinted" if row.deviation is None else f"{row.deviation:.1e}"
    cells = [
        ", ".join([f"`{row.name}`", *(f"`{name}={value}`" for name, value in settings.items())]),
        row.source,
        row.problem,
        f"{row.population}",
        f"{row.budget:,}" + ("?" if row.source == published.MOURA else ""),
        *(f"{ours:#.7g} / {theirs:#.7g}" for theirs, ours in pairs),
        f"{values.std(ddof=1) * published.UNIT:.1e} / {deviation}",
        f"{100 * np.mean(values.round(5) <= round(row.most, 5)):.0f}",
        f"**{gap:+.1f}**" if abs(gap) > DISTINCT else f"{gap:+.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def main():
    print("| Optimiser | Source | Problem | N | Evaluations | Min | Mean | Max | Std (A) | Within (%) | Gap |")
    print("|---|---|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    for row in published.ROWS:
        print(table_row(row), flush=True)
        if row.name == "ijaya" and row.source == published.LIANG:
            print(table_row(row, boundary="redraw"), flush=True)

    print(f"\nEvaluations to {published.TARGET} A on one diode, over the runs that reach it within 10,000:")
    print(f"published Rcr-IJADE: {published.EVALUATIONS_TO_TARGET} ± {published.DEVIATION_TO_TARGET}")
    for optimiser in (RcrIJADE(), JADE(population=50)):
        counts = published.evaluations_to_target(optimiser, RUNS)
        reached = counts[np.isfinite(counts)]
        print(f"{type(optimiser).__name__}: {reached.mean():.0f} ± {reached.std(ddof=1):.0f}, in {reached.size} runs")


if __name__ == "__main__":
    main()
