"""What passes between pvbench and a published program: a request for a run, its points, and their costs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pvbench.arrays import Floats
from pvbench.errors import ProgramError


class Request(NamedTuple):
    """One run of a program. ``form`` is how it gets its limits: a key of its adapter's ``_forms``."""

    seed: int
    population: int
    iterations: int
    budget: int
    form: str
    lower: Floats
    upper: Floats


class Answer(NamedTuple):
    """The costs of some points, or a row of errors for each, and whether the program had them in columns."""

    values: Floats
    in_columns: bool


# Given a point or a matrix of them, and whether errors are wanted. None ends the run.
Ask = Callable[[Floats, bool], Answer | None]


def as_rows(x: Floats, dimension: int, square_is_in_columns: bool) -> tuple[Floats, bool]:
    """A point in each row, and whether the program had them in columns."""
    rows, columns = x.shape
    if x.size == dimension:
        return x.reshape(1, dimension), rows > 1
    if dimension not in x.shape:
        raise ProgramError(f"fobj takes a point of {dimension} numbers, but was given {x.size}.")
    in_columns = square_is_in_columns if rows == columns else rows == dimension
    return x.T if in_columns else x, in_columns


def unit_cube(dimension: int) -> tuple[Floats, Floats]:
    return np.zeros(dimension), np.ones(dimension)
