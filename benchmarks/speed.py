"""The speed of the commands, of DE beside pygmo and SciPy, of each objective, and of two cores beside one.

python benchmarks/speed.py [commands] [peers] [objectives] [cores]
"""

import itertools
import statistics
import sys
import tempfile
import time

import numpy as np
from commands import measure_afresh

from pvbench.options import ready_algorithms

BUDGET = 75_000
CURVES = {"rtc_france": 26, "xsi12922": 188}  # and their numbers of points
REPEATS = 5
CALLING_PYTHON = ("cma_es", "quasi_newton", "trust_region")


def time_commands():
    """First, while this process is small: a child's peak memory is never less than its parent's."""
    print("| Command | s | CPU s | Peak MB |\n|---|--:|--:|--:|")

    def show(label, *costs):
        seconds, cpu_seconds, megabytes = map(statistics.median, zip(*costs, strict=True))
        print(f"| {label} | {seconds:.2f} | {cpu_seconds:.2f} | {megabytes:.0f} |", flush=True)

    show("`pvbench --help`", *(measure_afresh("--help") for _ in range(REPEATS)))
    with tempfile.TemporaryDirectory() as cache:
        show("`pvbench run`, cold", measure_afresh("run", NUMBA_CACHE_DIR=cache))
        show("`pvbench run`, warm", *(measure_afresh("run", NUMBA_CACHE_DIR=cache) for _ in range(3)))

    compiled = sorted(set(ready_algorithms()).difference(CALLING_PYTHON))
    sweep = ("run", "-m", f"algorithm={','.join(compiled)}")
    measure_afresh(*sweep, "runs=1", "budget=10")  # Compiles.
    show(f"{len(compiled)} compiled optimisers × 30 seeds × 50,000, warm", measure_afresh(*sweep))


def time_peers():
    """The peers take turns, so that a change in the machine's load meets them all."""
    from de_peers import exponentials_alone, pvbench_de, pygmo_de, scipy_de

    from pvbench import Bounds, Problem

    peers = (pvbench_de, exponentials_alone, pygmo_de, scipy_de)
    print("\n| Objective | Points | pvbench, ns | Its exponentials alone | pygmo | SciPy | Median RMSEs, mA |")
    print("|---|--:|--:|--:|--:|--:|---|")
    for objective, dataset in itertools.product(("residual_rmse", "current_rmse"), CURVES):
        problem = Problem(dataset, objective=objective, bounds=Bounds(coordinates="raw"))
        for run in peers:
            run(problem, 300, seed=0)  # Compiles.
        results = np.array([[run(problem, BUDGET, seed) for run in peers] for seed in range(REPEATS)])
        seconds, evaluations, values = np.median(results, axis=0).T
        ours, floor, *others = 1e9 * seconds / evaluations
        cells = " | ".join(f"{each:,.0f} ({each / ours:.1f}×)" for each in others)
        errors = ", ".join(f"{1e3 * value:.5g}" for value in np.delete(values, 1))
        row = f"| `{objective}` | {CURVES[dataset]} | {ours:,.0f} | {floor:,.0f} | {cells} | {errors} |"
        print(row, flush=True)


def time_objectives():
    from pvbench import Problem, algorithms, run_trial

    def nanoseconds(*, dataset, **problem):
        runs = run_trial(Problem(dataset, **problem), algorithms.DE(), runs=2 * REPEATS, workers=1).runs
        return 1e9 * (runs["seconds"] / runs["evaluations"]).median()

    print("\n| Points | Model | `residual_rmse`, ns | `current_rmse` | `current_mae` | `nsse` |")
    print("|--:|---|--:|--:|--:|--:|")
    for dataset, model in itertools.product(CURVES, ("single_diode", "double_diode", "triple_diode")):
        objectives = ("residual_rmse", "current_rmse", "current_mae", "nsse")
        residual, *others = (nanoseconds(dataset=dataset, model=model, objective=each) for each in objectives)
        cells = " | ".join(f"{each:,.0f} ({each / residual:.1f}×)" for each in others)
        print(f"| {CURVES[dataset]} | `{model}` | {residual:,.0f} | {cells} |", flush=True)


def time_cores():
    from pvbench import Problem, algorithms, run_trial

    problem = Problem("rtc_france")

    def cost(workers):
        began, cpu = time.perf_counter(), time.process_time()
        run_trial(problem, algorithms.DE(), workers=workers)
        return time.perf_counter() - began, time.process_time() - cpu

    cost(1)  # Compiles, and finds the problem's target.
    (one, _), (two, cpu) = map(min, zip(*((cost(1), cost(2)) for _ in range(2 * REPEATS)), strict=True))
    print("\n| Default trial | One core, s | Two cores, s | Ratio | Cores obtained |\n|---|--:|--:|--:|--:|")
    print(f"| `run_trial` | {one:.3f} | {two:.3f} | {one / two:.2f} | {cpu / two:.2f} |")


if __name__ == "__main__":
    parts = {"commands": time_commands, "peers": time_peers, "objectives": time_objectives, "cores": time_cores}
    for name in sys.argv[1:] or parts:
        parts[name]()
