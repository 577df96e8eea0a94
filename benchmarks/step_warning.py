"""Count the step warnings on 3,585 outdoor curves: as they were measured, and with a step put into each.

usage: python benchmarks/step_warning.py FOLDER    (the folder that holds curves/sandia_mitsubishi_all.csv)
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from pvbench import Curve, fit_curve, read_curves


def is_warned(curve: Curve) -> bool:
    return any("S shape" in warning for warning in fit_curve(curve).warnings)


def with_step(curve: Curve, height: float, position: float) -> Curve:
    """The curve with its current lowered by the fraction ``height`` above the fraction ``position`` of Voc."""
    is_beyond = curve.voltage > position * curve.voltage.max()
    return replace(curve, current=curve.current * np.where(is_beyond, 1 - height, 1))


def main(folder: Path) -> None:
    curves = [reading.get() for reading in read_curves(folder / "curves" / "sandia_mitsubishi_all.csv")]
    positions = np.random.default_rng(0).uniform(0.1, 0.6, len(curves))
    print("| Step added | Curves warned of | Share |\n|---|---|---|")
    for height in (0, 0.01, 0.02, 0.05):
        count = sum(is_warned(with_step(curve, height, at)) for curve, at in zip(curves, positions, strict=True))
        print(f"| {height:.0%} | {count:,} | {count / len(curves):.2%} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
