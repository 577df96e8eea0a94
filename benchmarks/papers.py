"""The time and memory of each paper's protocol, in a new store and again on that store.

python benchmarks/papers.py [FOLDER]     about 10 minutes; FOLDER keeps the reports
"""

import sys
import tempfile
from pathlib import Path

from commands import measure, measure_afresh

GROUPS = {
    "curve papers": ("chellaswamy2016", "li2023", "barth2016"),
    "datasheet papers": ("cardenas2021", "bastidas2017"),
}


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    measure_afresh("reproduce", "all", "--quick")  # compiles
    print("| Paper | Full (s) | Peak memory (MB) | Again (s) | `--quick` (s) |\n|---|--:|--:|--:|--:|")
    for group, papers in GROUPS.items():
        rows = []
        for paper in papers:
            full, again = (measure(folder, "reproduce", paper) for _ in range(2))
            quick = measure_afresh("reproduce", paper, "--quick")
            rows.append((full.seconds, full.megabytes, again.seconds, quick.seconds))
            print_row(f"`{paper}`", rows[-1])
        seconds, megabytes, again, quick = zip(*rows, strict=True)
        print_row(f"The {group}", (sum(seconds), max(megabytes), sum(again), sum(quick)))
    print_overhead()


def print_row(name: str, figures: tuple[float, ...]) -> None:
    print(f"| {name} | {' | '.join(f'{figure:.0f}' for figure in figures)} |", flush=True)


def print_overhead() -> None:
    """How much of the 100-module study's CPU time is the search itself."""
    from pvbench import load_study

    with tempfile.TemporaryDirectory() as scratch:
        cost = measure(scratch, "reproduce", "cardenas2021")
        trials = load_study("cardenas2021", Path(scratch, "mlflow.db"))
    searching = sum(trial.runs["seconds"].sum() for trial in trials)
    print(f"\ncardenas2021: {len(trials)} trials, {searching:.0f} s of searching in {cost.cpu_seconds:.0f} CPU s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as default:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else default))
