"""Compute a field as the shipped one was: ``python -m pvbench.ranking.regenerate FOLDER [ALGORITHM ...]``.

Without names it proves each problem's bound and runs every bundled optimiser. With names it runs only those.
It never writes over the shipped results, which stay as they were published.
"""

import sys
import time
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pvbench.analysis.rendering.tables import write_csv
from pvbench.fitting.proof.certificate import certify
from pvbench.harness.config.composer import Composer
from pvbench.harness.execution.executors import Executor
from pvbench.harness.execution.targets import SHIPPED_PROBLEMS
from pvbench.harness.sweeper import Sweeper
from pvbench.ranking import shipped
from pvbench.ranking.entries import Benchmark, bundled_composer, compose_benchmark, compose_rival, run_entrants
from pvbench.ranking.field import bundled_rivals
from pvbench.ranking.results import Runs, cost_of_reference_fit, make_record
from pvbench.results.trial import CERTIFIED_GAP

_PROOF_GAP, _PROOF_SECONDS = 0.9 * CERTIFIED_GAP, 600.0
# SciPy's trust-constr takes two seconds for one descent, and only its starting point is random.
_FEWER_RUNS = {"trust_region": 5}


def standard_benchmark() -> tuple[Composer, Benchmark]:
    composer = bundled_composer()
    return composer, compose_benchmark(composer, ["suite=standard"])


def prove_problems(benchmark: Benchmark, folder: Path) -> None:
    rows = []
    for label, plan in benchmark.plans.items():
        certificate = certify(plan.problem, gap=_PROOF_GAP, seconds=_PROOF_SECONDS)
        print(f"{label}: best {certificate.best_value:.9e}, gap {certificate.gap:.1e}", flush=True)
        identity = {"key": plan.setup.problem_key, "problem": label, "budget": plan.budget, "seed": plan.seed}
        proven = {"best_value": certificate.best_value, "lower_bound": certificate.lower_bound}
        rows.append(identity | proven | cost_of_reference_fit(plan.problem))
    write_csv(pd.DataFrame(rows), folder / SHIPPED_PROBLEMS.name)


def run_field(composer: Composer, benchmark: Benchmark, names: Sequence[str], folder: Path) -> None:
    best_values = shipped.problems_of(benchmark)["best_value"].to_numpy()
    for name in names:
        started, runs_each = time.monotonic(), _FEWER_RUNS.get(name, benchmark.first.runs)
        entrant = compose_rival(composer, compose_benchmark(composer, [f"runs={runs_each}"]), name)
        (outcomes,) = run_entrants([entrant], Sweeper(Executor()))
        described = {"settings": entrant.setup.settings, "approximation": entrant.setup.approximation}
        shipped.write_record(folder, name, make_record(outcomes, best_values, runs_each, **described))
        print(f"{name}: {time.monotonic() - started:.0f} s", flush=True)
        for (label, runs), best_value in zip(outcomes.items(), best_values, strict=True):
            lowest = min(trace[-1, 1] for trace in runs.traces) if isinstance(runs, Runs) else best_value
            if lowest < best_value * (1 - 1e-8):
                print(f"  It beats the reference fit on {label}, with {lowest:.9e}. Mend the fitter.", flush=True)


def main(folder: Path, names: Sequence[str]) -> None:
    composer, benchmark = standard_benchmark()
    folder.mkdir(parents=True, exist_ok=True)
    if not names:
        prove_problems(benchmark, folder)
    run_field(composer, benchmark, names or bundled_rivals(), folder)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
