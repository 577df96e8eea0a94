"""One run's view of a problem: a box, a cost, and a budget that it enforces.

It also keeps the best point and the trace, so an algorithm has nothing to report and no way to misreport.
Compiled algorithms use ``State`` and the functions here; Python ones use ``Search``.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, get_args

import numpy as np
from numba.typed import List
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.errors import InputError
from pvbench.jit import kernel, leaf, routine
from pvbench.problems.box import Box, decode
from pvbench.problems.layout import FITTED, NO_ERRORS, Measurements, call_objective

if TYPE_CHECKING:
    from pvbench.problems.problem import Problem

# What a method sees of a problem, from the least to the most.
Track = Literal["cost", "errors", "model"]
TRACKS: tuple[Track, ...] = get_args(Track)
NOT_A_ROOT_MEAN_SQUARE = (
    "This objective is not a root mean square, so it has no errors to offer. "
    "Choose residual_rmse, current_rmse or voltage_rmse."
)

FIRST_POINTS = 100  # that a search keeps, to test whether its optimiser follows the seed
_NO_ROOM = np.empty((0, 0))
# The trace keeps the last improvement of every 2 % more evaluations, so it stays short for any budget.
_TRACE_GROWTH = 1.02
_TALLY = np.dtype(
    [
        ("budget", int),
        ("evaluations", int),
        ("outside", int),
        ("trace_rows", int),
        ("row_closes_at", np.float64),
        ("best_value", np.float64),
        ("stop_value", np.float64),
        ("measured_row", int),  # as in `Objective`
        ("has_seen_errors", bool),
        # Only for points that come through `Search`. The compiled optimisers are tested instead.
        ("nan_points", int),
        ("repeats", int),
        ("was_infinite_before_nan", bool),
    ]
)


class State(NamedTuple):
    """Algorithms read ``lower``, ``upper`` and ``best``. The rest is for the functions below."""

    lower: Floats
    upper: Floats
    best: Floats  # the best point so far; it changes during `evaluate`
    tally: Any
    trace: Floats  # a row: evaluations, value, parameters
    axes: Any  # empty if a point is its own parameters, which saves decoding it
    parameters: Floats
    cost: int  # the address of the objective's kernel
    data: Measurements


@leaf
def exhausted(search: State) -> bool:
    return search.tally[0].evaluations >= search.tally[0].budget


@leaf
def remaining(search: State) -> int:
    return max(search.tally[0].budget - search.tally[0].evaluations, 0)


@leaf
def progress(search: State) -> float:
    """The fraction of the budget that is spent."""
    return search.tally[0].evaluations / search.tally[0].budget


@leaf
def best_value(search: State) -> float:
    return search.tally[0].best_value


@leaf
def is_inside(search: State, x: Floats) -> bool:
    inside = True
    for d in range(x.size):
        inside &= search.lower[d] <= x[d] <= search.upper[d]
    return inside


@leaf
def evaluate(search: State, x: Floats) -> float:
    """The cost of a point: +∞ if it is undefined or outside the box, or if the budget is spent."""
    tally = search.tally[0]
    if tally.evaluations >= tally.budget:
        return math.inf
    tally.evaluations += 1
    if not is_inside(search, x):
        tally.outside += 1
        return math.inf

    parameters = x
    if search.axes.size:
        parameters = search.parameters
        decode(search.axes, x, parameters)
    value = call_objective(search.cost, parameters, search.data)
    if value < tally.best_value:
        _record_best(search, x, parameters, value)
    return value if value < math.inf else math.inf


@routine
def evaluate_errors(search: State, x: Floats, errors: Floats) -> float:
    """As ``evaluate``, and write the errors whose root mean square that cost is."""
    tally, data = search.tally[0], search.data
    tally.has_seen_errors = True
    value, written = evaluate(search, x), 0
    for c in range(len(data.points)):
        points = data.points[c]
        for j in range(data.conditions[c].count):
            measured = 0.0 if tally.measured_row == FITTED else points[tally.measured_row, j]
            errors[written] = points[FITTED, j] - measured if abs(value) < math.inf else math.inf
            written += 1
    return value


@leaf
def _record_best(search: State, x: Floats, parameters: Floats, value: float) -> None:
    tally = search.tally[0]
    tally.best_value = value
    if value <= tally.stop_value:  # So does −∞, by which a user's function says that it raised.
        tally.budget = tally.evaluations
    for d in range(x.size):
        search.best[d] = x[d]
    if tally.evaluations > tally.row_closes_at:
        tally.row_closes_at = tally.evaluations * _TRACE_GROWTH
        tally.trace_rows += 1
    row = search.trace[tally.trace_rows - 1]
    row[0], row[1] = tally.evaluations, value
    for p in range(parameters.size):
        row[2 + p] = parameters[p]


@kernel
def _hold(search: State) -> Any:
    """The state behind one pointer. Passing the tuple itself from Python takes 50 times longer."""
    holder = List()
    holder.append(search)
    return holder


@kernel
def _evaluate_rows(holder: Any, points: Floats, previous: Floats, errors: Floats) -> Floats:
    """It also writes the errors, if there is room for any, and keeps the last point in ``previous``."""
    search, values = holder[0], np.full(len(points), math.inf)
    tally = search.tally[0]
    for i in range(len(points)):
        is_counted, has_nan, is_repeat = not exhausted(search), False, True
        values[i] = evaluate_errors(search, points[i], errors[i]) if errors.size else evaluate(search, points[i])
        for d in range(previous.size):
            has_nan |= math.isnan(points[i, d])
            is_repeat &= points[i, d] == previous[d]
            previous[d] = points[i, d]
        tally.nan_points += is_counted and has_nan
        tally.repeats += is_counted and is_repeat
        tally.was_infinite_before_nan |= values[i] == math.inf and not tally.nan_points
    return values


class BudgetSpent(BaseException):
    """Ends a run. It is no ``Exception``, so that it passes through an optimiser's error handling."""


class Search:
    """What an optimiser's ``minimize(search, rng)`` is given.

    Args:
        box: the limits and their coordinates. The harness makes each search, so an optimiser never gives these.
        cost: the address of the compiled objective.
        data: the packed measurements that the objective reads.
        budget: the objective evaluations that the run may spend.
        problem: what it searches, if that is a problem of pvbench's.
        measured_row: the objective's, which tells its errors.
        stop_value: the run ends at a cost this low.

    Attributes:
        lower: the box's lower corner, in the coordinates that the bounds chose.
        upper: its upper corner.
        guess: a good first point, if the bounds offer one, else None.
        start_lower: the lower corner of the region that the bounds suggest to start in; usually the box's own.
        start_upper: that region's upper corner.
    """

    def __init__(
        self,
        box: Box,
        cost: int,
        data: Measurements,
        budget: int,
        *,
        problem: "Problem | None" = None,
        measured_row: int = NO_ERRORS,
        stop_value: float = -math.inf,
    ) -> None:
        self._box, self._problem, self._has_seen_problem = box, problem, False
        self.lower, self.upper = box.corners()
        self.start_lower, self.start_upper = box.corners(box.start_ranges)
        self.guess = box.encode(box.guess) if box.guess else None
        self._first_points: list[bytes] = []
        self._previous, self._is_a_probe = np.full(self.lower.size, np.nan), False
        self._notes: list[dict[str, float]] = []
        is_identity = box.coordinates == "raw" and self.lower.size == len(box.limits)
        rows = int(math.log(budget, _TRACE_GROWTH)) + 2
        self._state = State(
            lower=self.lower.copy(),
            upper=self.upper.copy(),
            best=(self.lower + self.upper) / 2,
            tally=np.array([(budget, 0, 0, 0, 0.0, math.inf, stop_value, measured_row, False, 0, 0, False)], _TALLY),
            trace=np.empty((rows, 2 + len(box.limits))),
            axes=box.axes()[:0] if is_identity else box.axes(),
            parameters=np.array([least for least, _ in box.limits.values()], dtype=np.float64),
            cost=cost,
            data=data,
        )

    @property
    def dimension(self) -> int:
        return self._state.lower.size

    @property
    def budget(self) -> int:
        """How many evaluations the run may make in all."""
        return int(self._state.tally["budget"][0])

    @property
    def remaining(self) -> int:
        """How many evaluations are left."""
        return max(self.budget - int(self._state.tally["evaluations"][0]), 0)

    @property
    def problem(self) -> "Problem":
        """The data and the limits, for a method that uses the equation itself. The run is then in the model track."""
        assert self._problem
        self._has_seen_problem = True
        return self._problem

    @cached_property
    def _holder(self) -> Any:
        return _hold(self._state)

    def evaluate(self, x: ArrayLike) -> Any:
        """The cost of a point, or an array of costs for a population with a point in each row.

        An undefined point, or one outside the box, costs +∞ and counts against the budget. A call that
        asks for more than is left evaluates as many rows as fit, and then ends the run.

        Args:
            x: a point, or a point in each row, in the coordinates of ``lower`` and ``upper``.

        Returns:
            A number or an array, in the objective's unit.
        """
        points = self._points(x, "evaluate")
        values = self._evaluate(points.reshape(-1, self.dimension), _NO_ROOM)
        return values if points.ndim == 2 else float(values[0])

    def errors(self, x: ArrayLike) -> Floats:
        """The error at each measured point. Their root mean square is the cost. The run is then in the errors track.

        Each point costs one evaluation, as in ``evaluate``. Where that gives +∞, so does every error.

        Args:
            x: a point, or a point in each row, in the coordinates of ``lower`` and ``upper``.

        Returns:
            The model's value minus the measured one, or else the equation's residual, in the objective's unit.
            For several points, a row for each.
        """
        points = self._points(x, "errors")
        errors = np.empty((points.size // self.dimension, error_count(self)))
        self._evaluate(points.reshape(-1, self.dimension), errors)
        return errors if points.ndim == 2 else errors[0]

    def point_of(self, parameters: Mapping[str, float]) -> Floats:
        """The point that stands for a model's parameters, moved inside the box.

        Args:
            parameters: a value for each parameter of ``problem.limits`` by its name, in SI units at the terminals.
        """
        return self._box.encode(parameters)

    def __deepcopy__(self, _: object) -> Self:
        """There is one budget, however often a library copies its problem."""
        return self

    def _evaluate(self, rows: Floats, errors: Floats) -> Floats:
        if len(self._first_points) < FIRST_POINTS:
            self._first_points += [row.tobytes() for row in rows[: FIRST_POINTS - len(self._first_points)]]
        elif self._is_a_probe:
            raise BudgetSpent
        left = self.remaining
        values = _evaluate_rows(self._holder, rows[:left], self._previous, errors)
        if len(rows) > left:
            raise BudgetSpent
        return values

    def _points(self, x: ArrayLike, method: str) -> Floats:
        points, size = np.array(x, dtype=np.float64, order="C"), self.dimension
        if points.ndim not in (1, 2) or points.shape[-1] != size:
            raise ValueError(f"{method} takes shape ({size},) or (members, {size}), not {points.shape}")
        return points

    def note(self, **values: float) -> None:
        """Add a row of the optimiser's own numbers, such as a step size, to the trial's ``notes`` table.

        The table's column ``seed`` is the run's number, so a note of that name is stored as ``noted_seed``.

        Args:
            **values: the numbers, by the names of their columns.
        """
        self._notes.append({name: float(value) for name, value in values.items()})


class Outcome(NamedTuple):
    """What a search leaves behind. The last row of its trace is its best point."""

    evaluations: int
    outside: int
    trace: Floats
    notes: list[dict[str, float]]
    track: Track
    nan_points: int
    repeats: int  # of the point just before
    was_infinite_before_nan: bool


def state_of(search: Search) -> State:
    """What a compiled algorithm works on. Users' optimisers do not reach it."""
    return search._state


def as_probe(search: Search) -> Search:
    """The search, which now ends once it has its first points."""
    search._is_a_probe = True
    return search


def first_points(search: Search) -> list[bytes]:
    return search._first_points


def error_count(search: Search) -> int:
    """How many errors a point has."""
    state = search._state
    if state.tally["measured_row"][0] == NO_ERRORS:
        raise InputError(NOT_A_ROOT_MEAN_SQUARE)
    return int(state.data.conditions["count"].sum())


def end_search(search: Search) -> None:
    """Take away what is left of the budget. Another thread may call it, to end a compiled run."""
    tally = search._state.tally
    tally["budget"] = tally["evaluations"].clip(min=1)


def outcome_of(search: Search) -> Outcome:
    tally = search._state.tally[0]
    trace = search._state.trace[: tally["trace_rows"]].copy()
    track: Track = "model" if search._has_seen_problem else "errors" if tally["has_seen_errors"] else "cost"
    faults = int(tally["nan_points"]), int(tally["repeats"]), bool(tally["was_infinite_before_nan"])
    return Outcome(int(tally["evaluations"]), int(tally["outside"]), trace, search._notes, track, *faults)
