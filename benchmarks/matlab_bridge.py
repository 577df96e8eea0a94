"""What the bridge to GNU Octave adds to each evaluation, and the calibration to a command.

python benchmarks/matlab_bridge.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from pvbench import Problem
from pvbench.adapters import Matlab
from pvbench.problems.problem import start_search

GWO = Path(__file__).parents[1] / "tests/adapters/programs/GWO.m"
BUDGET, REPEATS = 20_000, 5
HEAD = "function f(N, T, lb, ub, dim, fobj)\nx = (lb + ub) / 2;\n"
LOOPS = {
    "a point at a time": f"for k = 1:{BUDGET}, fobj(x); end",
    "30 points at a time": f"X = repmat(x, 30, 1); for k = 1:{BUDGET // 30 + 1}, fobj(X); end",
}


def microseconds(loop: str) -> list[float]:
    """The wall time of each evaluation, in a program that does nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "f.m")
        path.write_text(f"{HEAD}{loop}\nend\n")
        optimiser, found = Matlab(path, iterations=1), []
    for _ in range(1 + REPEATS):
        search, began = start_search(Problem("rtc_france"), BUDGET), time.perf_counter()
        optimiser.minimize(search, np.random.default_rng(0))
        found.append(1e6 * (time.perf_counter() - began) / BUDGET)
    return found[1:]  # The first starts Octave, and compiles.


def calibration_seconds(dimension: int) -> float:
    began = time.perf_counter()
    Matlab(GWO).prepare(dimension, 50_000)
    return time.perf_counter() - began


if __name__ == "__main__":
    print("| The program asks for | µs an evaluation, median | Worst |\n|---|--:|--:|")
    for label, loop in LOOPS.items():
        found = microseconds(loop)
        print(f"| {label} | {np.median(found):.0f} | {max(found):.0f} |")
    seconds = [calibration_seconds(dimension) for dimension in (5, 7, 9)]
    print(f"\nCalibrating {GWO.name} takes {seconds[0]:.1f} s for one model, and {sum(seconds):.1f} s for a ranking.")
