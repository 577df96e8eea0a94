"""A study of 1,000 trials beside one of 100: the sweep, the same sweep again, and the report."""

import tempfile
from pathlib import Path

from commands import measure, measure_afresh

ALGORITHMS = "algorithm=de,pso,lshade,gwo,sca,hs,sa,cs,ga,salp"
# Short runs, so that nearly all the time is the harness's: an upper bound on what it adds.
TRIAL = ("runs=30", "budget=500")


def sweep_of(trials):
    """Ten optimisers on each of many problems, so that each tenth trial also needs a target and its proof."""
    temperatures = ",".join(f"{25 + step / 10:g}" for step in range(trials // 10))
    return ("run", "-m", f"dataset.temperature={temperatures}", ALGORITHMS, *TRIAL)


def main():
    measure_afresh(*sweep_of(10))  # Compiles.
    print("| Trials | Step | s | CPU s | Peak MB | Store, MB |\n|--:|---|--:|--:|--:|--:|")
    sweeps = {}
    for trials in (100, 1000):
        with tempfile.TemporaryDirectory() as folder:
            sweeps[trials] = measure(folder, *sweep_of(trials))
            size = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file()) / 1e6
            steps = {
                "sweep": sweeps[trials],
                "again, all skipped": measure(folder, *sweep_of(trials)),
                "report": measure(folder, "report"),
            }
        for step, (seconds, cpu_seconds, megabytes) in steps.items():
            row = f"| {trials:,} | {step} | {seconds:.1f} | {cpu_seconds:.1f} | {megabytes:.0f} | {size:.0f} |"
            print(row, flush=True)
    seconds, cpu_seconds, megabytes = ((large - small) / 900 for small, large in zip(*sweeps.values(), strict=True))
    print(f"\nEach further trial: {seconds:.3f} s, {cpu_seconds:.3f} CPU s and {1000 * megabytes:.0f} kB.")


if __name__ == "__main__":
    main()
