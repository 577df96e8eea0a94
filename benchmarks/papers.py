"""The time and memory of the five papers' reports, and whether their verdicts change with the seed.

python benchmarks/papers.py [cost] [seeds]     about 10 and 25 minutes
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from commands import measure, measure_afresh


def cost() -> None:
    """First, while this process is small: a child's peak memory is never less than its parent's."""
    measure_afresh("reproduce", "all", "--quick")  # compiles
    print("| `pvbench reproduce all` | s | Peak MB |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for name, words in (("From an empty store", []), ("Again", []), ("`--quick`", ["--quick"])):
            found = measure(folder, "reproduce", "all", *words)
            print(f"| {name} | {found.seconds:.0f} | {found.megabytes:.0f} |", flush=True)


def seeds() -> None:
    from pvbench.harness.execution.executors import Executor
    from pvbench.harness.sweeper import Sweeper
    from pvbench.reproduction import output, running
    from pvbench.reproduction.folder import bundled_paper_folders
    from pvbench.reproduction.protocol import load_protocol

    print("| Paper | Claim | Seed 0 | Seed 1 | Seed 2 |\n|---|---|---|---|---|")
    for paper in bundled_paper_folders():
        verdicts, usual = [], load_protocol(paper)
        for seed in range(3):
            protocol = replace(usual, plans={key: replace(plan, seed=seed) for key, plan in usual.plans.items()})
            trials, _ = running.run_protocol(protocol, Sweeper(Executor()))
            with tempfile.TemporaryDirectory() as out:
                running.draw(protocol, running.load_builder(protocol), trials, Path(out))
                claims = output.read_claims(Path(out, paper.name))
            verdicts.append(claims["verdict"])
        for row in zip(claims["claim"], *verdicts, strict=True):
            print(f"| `{paper.name}` | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    parts = {"cost": cost, "seeds": seeds}
    for name in sys.argv[1:] or parts:
        parts[name]()
