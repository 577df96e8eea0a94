"""Whether a dataset, a model and an objective suit one another."""

from collections.abc import Callable, Iterator

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.dataset import Dataset, curves_of, rating_of
from pvbench.errors import InputError
from pvbench.input_names import argument
from pvbench.problems.box import Box, decode
from pvbench.problems.models.base import Device, Model
from pvbench.problems.objectives.base import Objective

_SAMPLES = 200


def check_dataset(dataset: Dataset, model: Model, objective: Objective) -> None:
    curves = curves_of(dataset)
    for part in (model, objective):
        for requirement in part.requires:
            if lacking := requirement(dataset):
                raise InputError(f"{part.name} does not suit {dataset.name}: it needs {lacking}.")
    for option, meaning in (("cells", "cells in series"), ("temperature", "cell temperature in °C")):
        if any(getattr(curve, option) is None for curve in curves):
            raise InputError(f"{dataset.name} does not state its {meaning}. Give {argument(option)}")
    points = sum(np.unique(curve.voltage).size for curve in curves)
    if points < len(model.parameters) and rating_of(dataset) is None:
        raise InputError(
            f"{model.name} does not suit {dataset.name}: it has {len(model.parameters)} parameters and the data "
            f"only {points} distinct voltages. Choose a simpler model, or measure more points."
        )


def check_roots(name: str, device_at: Callable[[Floats], Device], box: Box, voltage: Floats) -> None:
    """Refuse an equation that cannot be solved for the current at some measured voltage, whatever its parameters."""
    unsolved = voltage
    for vector in samples(box):
        unsolved = unsolved[np.isnan(device_at(vector).current(unsolved))]
        if not unsolved.size:
            return
    raise InputError(
        f"The equation of the model {name} has no root: at {unsolved[0]:g} V no current makes it 0, for any of "
        f"{_SAMPLES} sets of parameters inside the limits. It must return the imbalance in A, such as the model's "
        "current minus its argument `current`."
    )


def samples(box: Box) -> Iterator[Floats]:
    """Vectors of parameters: the middle of the box, and then seeded random points in it."""
    (lower, upper), axes, rng = box.corners(), box.axes(), np.random.default_rng(0)
    for number in range(_SAMPLES):
        vector = np.array([least for least, _ in box.limits.values()], dtype=np.float64)
        decode(axes, rng.uniform(lower, upper) if number else (lower + upper) / 2, vector)
        yield vector
