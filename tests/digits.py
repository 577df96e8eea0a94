"""Hashes of results, down to their last digit. Every x86-64 processor with FMA must give those in ``RECORD``.

``make digits`` records them, after a deliberate change of results. Given names of cases, this file prints their hashes.
"""

import contextlib
import hashlib
import itertools
import json
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np
from algorithms.landscapes import ALL_KINDS, OPTIMISERS

from pvbench import InputError, Problem, load_dataset
from pvbench.algorithms import DE
from pvbench.data.dataset import data_hash
from pvbench.data.synthetic import TECHNOLOGIES
from pvbench.options import bundled_targets
from pvbench.problems.problem import box_of, start_search
from pvbench.problems.search import outcome_of

RECORD = Path(__file__).parent / "fixtures" / "digits.json"
NEED_A_FILE = ("file", "datasheet_file", "stm6_40_36", "stp6_120_36")
# A model and an objective are tried on the first of these that suits them.
DATASETS = {"pwp201": {}, "kc200gt": {}, "sandia": {}, "bp350u": {"temperature": "all"}}
# Between them, these suit every dataset and every rule for limits.
MODELS = {"double_diode": "current_rmse", "three_unknowns": "key_point_error", "pvsyst": "current_rmse"}
EVERY_OPTIMISER = OPTIMISERS | {name: kind() for name, kind in ALL_KINDS.items()}
COMPILED = {name: each for name, each in EVERY_OPTIMISER.items() if each.compiled}


def trace_of(optimiser, problem, budget):
    search = start_search(problem, budget)
    optimiser.minimize(search, np.random.default_rng(0))
    return outcome_of(search).trace.tolist()


def of_optimiser(name):
    """The runs are long enough to converge, where a last digit decides which of two points is the better."""
    in_raw_units = Problem("rtc_france")
    on_log_axes = Problem("synthetic", model="double_diode", objective="current_rmse", bounds="standard")
    return [trace_of(COMPILED[name], problem, 20_000) for problem in (in_raw_units, on_log_axes)]


@cache
def sample_datasets():
    return [load_dataset(name, **options) for name, options in DATASETS.items()]


def of_model(model):
    """With each objective that can score it: the costs all over the box, and a short run."""
    results = {}
    for objective, dataset in itertools.product(bundled_targets("objective"), sample_datasets()):
        with contextlib.suppress(InputError):
            if objective not in results:
                problem = Problem(dataset, model=model, objective=objective)
                lower, upper = box_of(problem).corners()
                points = lower + (upper - lower) * np.random.RandomState(0).random((100, lower.size))
                costs = start_search(problem, 100).evaluate(points).tolist()
                results[objective] = costs, trace_of(DE(population=20), problem, 1000)
    assert len(results) >= 5
    return results


def of_dataset(name):
    """Its points, and the box of every rule that suits it."""
    dataset, boxes = load_dataset(name), []
    for rule, (model, objective) in itertools.product(bundled_targets("bounds"), MODELS.items()):
        with contextlib.suppress(InputError):
            box = box_of(Problem(dataset, model=model, objective=objective, bounds=rule))
            starts = [*box.corners(box.start_ranges), *([box.encode(box.guess)] if box.guess else [])]
            boxes.append((box.axes().tolist(), np.array(starts).tolist()))
    assert boxes
    return data_hash(dataset), boxes


def of_synthetic_curves():
    choices = itertools.product(TECHNOLOGIES, (1, 2, 3), range(5))
    return [data_hash(load_dataset("synthetic", technology=t, diodes=d, seed=seed)) for t, d, seed in choices]


CASES = {
    **{f"algorithm {name}": partial(of_optimiser, name) for name in COMPILED},
    **{f"model {name}": partial(of_model, name) for name in bundled_targets("model")},
    **{f"dataset {name}": partial(of_dataset, name) for name in bundled_targets("dataset") if name not in NEED_A_FILE},
    "synthetic curves": of_synthetic_curves,
}


def hash_of(case):
    return hashlib.sha256(repr(CASES[case]()).encode()).hexdigest()[:12]


if __name__ == "__main__":
    text = json.dumps({case: hash_of(case) for case in sys.argv[1:] or CASES}, indent=0)
    if sys.argv[1:]:
        print(text)
    else:
        RECORD.write_text(text + "\n", encoding="utf-8")
