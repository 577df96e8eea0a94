"""The cost of ranking the manual's NumPy Jaya, how stable the field's ranking is, and its table for the docs.

python benchmarks/rank.py [cost] [halves] [table]
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np
from commands import measure

MANUAL = Path(__file__).parents[1] / "docs" / "add-an-optimiser.md"
SPLITS = 1000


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


def shipped_standings():
    from pvbench.ranking.field import gather_field
    from pvbench.ranking.regenerate import standard_benchmark
    from pvbench.ranking.standings import Standings

    return Standings(gather_field(*standard_benchmark(), [], None, run=None, announce=print))


def compare_halves():
    from scipy.stats import kendalltau

    standings, rng = shipped_standings(), np.random.default_rng(0)
    scores, problems = standings.scores, standings.field.problems

    def tau(half):
        return kendalltau(scores[half].mean(), scores[~half].mean()).statistic

    devices = problems["device"].unique()
    halves = {
        "Random halves of the problems": [rng.permutation(len(scores)) < len(scores) / 2 for _ in range(SPLITS)],
        "Random halves of the devices": [problems["device"].isin(rng.permutation(devices)[::2]) for _ in range(SPLITS)],
        "Measured against synthetic": [problems["measured"]],
        "Residual against current RMSE": [problems["objective"] == "residual_rmse"],
        "One diode against several": [problems["model"] == "single_diode"],
    }
    print("\n| Split | Kendall's τ, median | 5th percentile |\n|---|--:|--:|")
    for name, splits in halves.items():
        taus = list(map(tau, splits))
        print(f"| {name} | {np.median(taus):.2f} | {f'{np.quantile(taus, 0.05):.2f}' if len(taus) > 1 else ''} |")


def print_table():
    print("\n| Rank | Optimiser | Score | 95 % interval | Runs solved (%) |\n|--:|---|--:|---|--:|")
    for row in shipped_standings().table.itertuples():
        print(
            f"| {row.rank} | `{row.Index}`{'†' * row.approximation} | {row.score:.3f} "
            f"| {row.score_low:.3f} to {row.score_high:.3f} | {100 * row.runs_solved:.0f} |"
        )


if __name__ == "__main__":
    parts = {"cost": time_ranking, "halves": compare_halves, "table": print_table}
    for part in sys.argv[1:] or parts:
        parts[part]()
