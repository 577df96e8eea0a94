"""The cost of ranking the manual's NumPy Jaya, and the reference ranking's table for the docs.

python benchmarks/rank.py [cost] [table]
"""

import re
import sys
import tempfile
from pathlib import Path

from commands import measure

MANUAL = Path(__file__).parents[1] / "docs" / "add-an-optimiser.md"


def time_ranking():
    """First, while this process is small: a child's peak memory is never less than its parent's."""
    source = re.search(r"```python\n(# jaya.py\n.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    print("| Command | s | CPU s | Peak MB |\n|---|--:|--:|--:|")
    for words in (["jaya.Jaya", "--quick"], ["jaya.Jaya", "--quick"], ["jaya.Jaya"], []):  # The first compiles.
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "jaya.py").write_text(source, encoding="utf-8")
            seconds, cpu_seconds, megabytes = measure(folder, "rank", *words)
        print(
            f"| `{' '.join(['pvbench rank', *words])}` | {seconds:.0f} | {cpu_seconds:.0f} | {megabytes:.0f} |",
            flush=True,
        )


def print_table():
    from pvbench.harness.execution.executors import Executor
    from pvbench.harness.sweeper import Sweeper
    from pvbench.ranking.answer import duration
    from pvbench.ranking.entries import bundled_composer, compose_benchmark
    from pvbench.ranking.lineup import gather_lineup
    from pvbench.ranking.standings import Standings

    composer = bundled_composer()
    standings = Standings(gather_lineup(composer, compose_benchmark(composer, []), [], None, Sweeper(Executor())))
    print("\n| Track | Rank | Optimiser | Final score | Rank's interval | Anytime score | Solved (%) | CPU a run |")
    print("|---|--:|---|--:|---|--:|--:|--:|")
    for row in standings.table.loc[standings.order].itertuples():
        anytime = "" if row.track == "model" else f"{row.anytime_score:.3f}"
        print(
            f"| {row.track} | {row.track_rank} | `{row.Index}`{'†' if row.approximation else ''} | {row.score:.3f} "
            f"| {row.rank_low} to {row.rank_high} | {anytime} | {100 * row.runs_solved:.0f} | {duration(row.seconds)} |"
        )


if __name__ == "__main__":
    parts = {"cost": time_ranking, "table": print_table}
    for part in sys.argv[1:] or parts:
        parts[part]()
