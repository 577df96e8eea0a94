"""The speed of the commands, of DE beside pygmo and SciPy, of each objective, and of two cores beside one.

python benchmarks/speed.py [commands] [peers] [objectives] [cores]
"""

import itertools
import statistics
import sys
import tempfile
import time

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
    from de_peers import pvbench_de, pygmo_de, scipy_de

    from pvbench import Bounds, Problem

    print("\n| Objective | Points | DE/rand/1/bin | ns an evaluation | Ratio | Median RMSE, A |")
    print("|---|--:|---|--:|--:|--:|")
    for objective, dataset in itertools.product(("residual_rmse", "current_rmse"), CURVES):
        problem, ours = Problem(dataset, objective=objective, bounds=Bounds(coordinates="raw")), None
        for label, run in {"pvbench": pvbench_de, "pygmo": pygmo_de, "SciPy": scipy_de}.items():
            run(problem, 300, seed=0)  # Compiles.
            results = [run(problem, BUDGET, seed) for seed in range(REPEATS)]
            seconds, evaluations, value = map(statistics.median, zip(*results, strict=True))
            each = 1e9 * seconds / evaluations
            ours = ours or each
            cells = f"{each:,.0f} | {each / ours:.1f} | {value:.9e}"
            print(f"| `{objective}` | {CURVES[dataset]} | {label} | {cells} |", flush=True)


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
