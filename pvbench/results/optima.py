"""The proven optima of the standard suite's 48 curves, which take too long to prove in a sweep."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pvbench.data.dataset import data_hash
from pvbench.problems.box import limits_of
from pvbench.problems.limits.standard import Standard
from pvbench.problems.problem import Problem, model_of, own_functions

FOLDER = Path(__file__).parent


class Optimum(NamedTuple):
    """Inside the limits of ``bounds=standard``.

    Attributes:
        parameters: in SI units, with the diodes in ascending ideality.
        reference: what the reference fitter needs to find it, by the columns of ``problems.csv``.
    """

    objective: str
    best_value: float
    lower_bound: float
    parameters: dict[str, float]
    reference: dict[str, float]


@cache
def shipped_optima() -> dict[tuple[str, str], Optimum]:
    """By the hash of the data and the name of the model."""
    points = json.loads((FOLDER / "standard_v2" / "optima.json").read_bytes())
    optima = {}
    for row in proven_rows():
        point = points[row["problem"]]
        proven = float(row["best_value"]), float(row["lower_bound"])
        reference = {name: float(text or "nan") for name, text in row.items() if name.startswith("reference_")}
        optima[point["data"], point["model"]] = Optimum(point["objective"], *proven, point["parameters"], reference)
    return optima


def proven_rows() -> list[dict[str, str]]:
    with (FOLDER / "standard_v1" / "problems.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def shipped_optimum(problem: Problem) -> Optimum | None:
    """It holds for any limits that lie inside the proven ones and still contain the best point."""
    optimum = shipped_optima().get((data_hash(problem.dataset), problem.model))
    if optimum is None or optimum.objective != problem.objective or own_functions(problem):
        return None
    proven = Standard().box(problem.dataset, model_of(problem)).limits
    for name, (least, most) in problem.limits.items():
        lowest, highest = limits_of(name, proven) or (least, most)
        if not lowest <= least <= optimum.parameters[name] <= most <= highest:
            return None
    return optimum
