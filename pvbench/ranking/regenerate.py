"""Compute what ships with the standard suite: ``python -m pvbench.ranking.regenerate FOLDER [NAME ...]``.

A name is a bundled optimiser's, or ``proofs`` for the optima and their bounds. Without any, every optimiser is run.
It never writes over the shipped results, which stay as they were published.
"""

import json
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pvbench.analysis.rendering.tables import write_csv
from pvbench.data.dataset import data_hash
from pvbench.fitting.proof.certificate import certify
from pvbench.harness.execution.executors import Executor
from pvbench.harness.sweeper import Sweeper
from pvbench.options import ready_algorithms
from pvbench.ranking.entries import bundled_composer, compose_benchmark, compose_rival, run_entrants
from pvbench.ranking.lineup import problem_table
from pvbench.ranking.records import cost_of_reference_fit, results_of
from pvbench.ranking.results_file import SUFFIX, write_results
from pvbench.results.trial import CERTIFIED_GAP

_PROOF_GAP, _PROOF_SECONDS = 0.9 * CERTIFIED_GAP, 600.0


def prove_optima(folder: Path) -> None:
    """In the boxes of version 1, which hold all those of version 2."""
    rows, points = [], {}
    for label, plan in compose_benchmark(bundled_composer(), ["suite=standard_v1"]).plans.items():
        problem, certificate = plan.problem, certify(plan.problem, gap=_PROOF_GAP, seconds=_PROOF_SECONDS)
        print(f"{label}: best {certificate.best_value:.9e}, gap {certificate.gap:.1e}", flush=True)
        identity = {"key": plan.setup.problem_key, "problem": label, "budget": plan.budget, "seed": plan.seed}
        proven = {"best_value": certificate.best_value, "lower_bound": certificate.lower_bound}
        rows.append(identity | proven | cost_of_reference_fit(problem))
        posed = {"data": data_hash(problem.dataset), "model": problem.model, "objective": problem.objective}
        points[label] = posed | {"parameters": certificate.parameters}
    write_csv(pd.DataFrame(rows), folder / "problems.csv")
    (folder / "optima.json").write_text(json.dumps(points, indent=1) + "\n", encoding="utf-8")


def run_optimisers(names: Sequence[str], folder: Path) -> None:
    composer = bundled_composer()
    benchmark = compose_benchmark(composer, [])
    best_values = problem_table(benchmark)["best_value"].tolist()
    for name in names:
        started, entrant = time.monotonic(), compose_rival(composer, benchmark, name)
        (outcomes,) = run_entrants([entrant], Sweeper(Executor()))
        results = results_of(entrant, outcomes, benchmark, best_values)
        write_results(results, folder / f"{name}{SUFFIX}")
        print(f"{name}: {time.monotonic() - started:.0f} s", flush=True)
        for own, best_value in zip(results.problems, best_values, strict=True):
            if any(run.value < best_value * (1 - 1e-8) for run in own.runs):
                print(f"  It beats the reference fit on {own.problem}. Mend the fitter.", flush=True)


def main(folder: Path, names: Sequence[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if "proofs" in names:
        prove_optima(folder)
    run_optimisers([name for name in names or ready_algorithms() if name != "proofs"], folder)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
