"""The time and the memory of reading a file of many curves, and the same file ten times over.

usage: python benchmarks/reading.py sandia_mitsubishi_all.csv
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path


def read(path: Path) -> str:
    from pvbench import read_curves

    start = time.process_time()
    count = len(read_curves(path))
    seconds, megabytes = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return f"| {count:,} | {path.stat().st_size / 1e6:.0f} MB | {seconds:.1f} s | {megabytes:,.0f} MB |"


if __name__ == "__main__":
    heading, *lines = Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()
    print("| Curves | File | CPU time | Peak memory |\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            path = Path(folder, "curves.csv")
            with path.open("w", encoding="utf-8") as file:  # The last column numbers the curves.
                file.write(f"{heading}\n")
                file.writelines(f"{line}{copy}\n" for copy in range(copies) for line in lines)
            with ProcessPoolExecutor(1) as process:
                print(process.submit(read, path).result())
