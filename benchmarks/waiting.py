"""How long a user waits, beside another version of pvbench in the same run.

python benchmarks/waiting.py OTHER_PYTHON [run] [report] [compile] [papers]

OTHER_PYTHON is the interpreter of an environment in which the other version is installed.
"""

import sys
import tempfile

from commands import measure, measure_afresh

# The compiled optimisers of commit 8de56c3.
OPTIMISERS = (
    "algorithm=abso,aha,avoa,chameleon,cpso,cs,cs_nms,de,de_adaptive_bounds,det,fda,ga,gto,gwo,hs,igwo,lshade,mfo,"
    "mvo,ngo,pattern_search,poa,pso,random_search,sa,salp,sca,sparrow,wso"
)
REPEATS = 3


def warm_run(python):
    return min(measure_afresh("run", python=python) for _ in range(1 + REPEATS))


def report(python):
    with tempfile.TemporaryDirectory() as folder:
        measure(folder, "run", "-m", OPTIMISERS, python=python)
        return min(measure(folder, "report", python=python) for _ in range(REPEATS - 1))


def first_sweep(python):
    with tempfile.TemporaryDirectory() as cache:
        return measure_afresh("run", "-m", OPTIMISERS, python=python, NUMBA_CACHE_DIR=cache)


def papers(python):
    measure_afresh("reproduce", "all", "--quick", python=python)  # Compiles.
    return measure_afresh("reproduce", "all", python=python)


if __name__ == "__main__":
    parts = {"run": warm_run, "report": report, "compile": first_sweep, "papers": papers}
    print("| Part | Other, s | This, s | Ratio | CPU s, other and this | Peak MB |\n|---|--:|--:|--:|--:|--:|")
    for name in sys.argv[2:] or parts:
        other, this = parts[name](sys.argv[1]), parts[name](sys.executable)
        times = f"{other.seconds:.1f} | {this.seconds:.1f} | {other.seconds / this.seconds:.2f}"
        print(
            f"| {name} | {times} | {other.cpu_seconds:.1f}, {this.cpu_seconds:.1f} | {this.megabytes:.0f} |", flush=True
        )
