"""The speed of the commands, of DE beside pygmo and SciPy, and of two cores beside one."""

import statistics
import tempfile
import time
from importlib.resources import files

from commands import measure_afresh

POPULATION, BUDGET, MUTATION, CROSSOVER = 150, 75_000, 0.7, 0.9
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

    names = {path.name.removesuffix(".yaml") for path in (files("pvbench.conf") / "algorithm").iterdir()}
    compiled = sorted(names.difference(CALLING_PYTHON))
    sweep = ("run", "-m", f"algorithm={','.join(compiled)}")
    measure_afresh(*sweep, "runs=1", "budget=10")  # Compiles.
    show(f"{len(compiled)} compiled optimisers × 30 seeds × 50,000, warm", measure_afresh(*sweep))


def time_peers():
    from de_peers import pvbench_de, pygmo_de, scipy_de

    print("\n| DE/rand/1/bin | ns an evaluation | Ratio | Evaluations | Median RMSE, A |\n|---|--:|--:|--:|--:|")
    ours = None
    for label, run in {
        "pvbench": pvbench_de,
        "pygmo, Numba objective": pygmo_de,
        "SciPy, vectorised": scipy_de,
    }.items():
        run(POPULATION, 2 * POPULATION, MUTATION, CROSSOVER, seed=0)  # Compiles.
        results = [run(POPULATION, BUDGET, MUTATION, CROSSOVER, seed) for seed in range(REPEATS)]
        seconds, evaluations, value = map(statistics.median, zip(*results, strict=True))
        each = 1e9 * seconds / evaluations
        ours = ours or each
        print(f"| {label} | {each:,.0f} | {each / ours:.1f} | {evaluations:,} | {value:.9e} |", flush=True)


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
    time_commands()
    time_peers()
    time_cores()
