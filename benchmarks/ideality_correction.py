"""The ideality correction of Li et al. 2023, on measurements that it was not fitted to.

python benchmarks/ideality_correction.py [FILE ...]
"""

import sys
from pathlib import Path

from pvbench import assess_ideality_correction
from pvbench.data.originals import read_conditions

OUTSIDE = Path(__file__).parents[2] / "shared" / "outside"
FILES = (OUTSIDE / "curves" / "sandia_mitsubishi_all.csv", OUTSIDE / "mpert" / "xSi12922.txt")


def main() -> None:
    for path in map(Path, sys.argv[1:] or FILES):
        assessment = assess_ideality_correction(read_conditions(str(path)))
        print(
            path.name,
            assessment.method,
            assessment.errors.to_string(index=False, float_format="{:.3g}".format),
            "",
            sep="\n",
        )


if __name__ == "__main__":
    main()
