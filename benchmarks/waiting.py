"""How long a user waits for a trial, a report, and a first sweep that has to compile.

python benchmarks/waiting.py     about 3 minutes
"""

import tempfile

from commands import measure, measure_afresh

OPTIMISERS = "algorithm=aha,cs,de,ejade,ga,gwo,jade,lshade,pso,sa"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as cache:
        costs = {
            "A first sweep, which compiles": measure(folder, "run", "-m", OPTIMISERS, NUMBA_CACHE_DIR=cache),
            "Its report": min(measure(folder, "report", NUMBA_CACHE_DIR=cache) for _ in range(2)),
            "`pvbench run`, already compiled": min(measure_afresh("run", NUMBA_CACHE_DIR=cache) for _ in range(3)),
        }
    print("| Command | s | Peak MB |\n|---|--:|--:|")
    for name, cost in costs.items():
        print(f"| {name} | {cost.seconds:.1f} | {cost.megabytes:,.0f} |")
