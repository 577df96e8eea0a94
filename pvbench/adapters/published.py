"""A program in the form that papers publish, in any language: it takes a cost, limits and a number of iterations.

Before it runs, short runs on a stand-in problem show in which form it wants its limits, how it lays out a population,
and how many iterations spend the budget.
"""

import contextlib
import copy
import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import ClassVar, NamedTuple, Self

import numpy as np
from numpy.random import Generator

from pvbench.adapters.base import Adapter, draw_seed
from pvbench.adapters.messages import Answer, Ask, Request, as_rows, unit_cube
from pvbench.adapters.schedule import iterations_for
from pvbench.adapters.signature import PYTHON_ROLES, Call, advice_on_call
from pvbench.adapters.stand_in import FIRST_POINTS, StandIn
from pvbench.algorithms.base import MOST_MEMBERS
from pvbench.algorithms.description import Forecast
from pvbench.arrays import Floats
from pvbench.errors import ProgramError, unknown, whole_number
from pvbench.input_names import current_style, naming_inputs_as
from pvbench.problems.search import Search

ON_THE_UNIT_CUBE = "It needs scalar limits, so it gets the unit cube, which pvbench maps to the box."
_NOT_COUNTED = "Short runs did not show how T sets its evaluations. You can choose T with algorithm.iterations."
_CHECKED_EVALUATIONS, _MOST_COMPARED = 150, 4_000  # in evaluations
_SOUND = 0.9  # Of the first points, this share must be in the box and spread out, to look no further.
_LEAST_SOUND = 0.3  # to confirm an argument that was assumed


class _Calibration(NamedTuple):
    form: str
    in_columns: bool  # how to read a square matrix of points
    iterations: int
    is_counted: bool  # whether those were found to spend the budget
    seconds: float  # for each evaluation


class PublishedProgram(Adapter):
    """
    Attributes:
        _forms: in which it may get its limits, in order of preference, each with what to say if it is chosen.
        _roles: the names that its call may use.
        _random_members: an expression for N random points of the box, in rows.
    """

    _forms: ClassVar[Mapping[str, str]]
    _roles: ClassVar[Mapping[str, object]]
    _random_members: ClassVar[str]

    def __init__(self, call: Call, population: int, iterations: int | None, limits: str | None) -> None:
        if limits is not None and limits not in self._forms:
            raise unknown("form of the limits:", limits, self._forms)
        self._call, self._limits = call, limits
        self._style = current_style()  # A worker does not know whether a command or a program is calling.
        self._population = whole_number("population", population, 1, MOST_MEMBERS)
        self._iterations = None if iterations is None else whole_number("iterations", iterations, 1, 10**9)
        self.settings = {"population": self._population, "iterations": self._iterations, "call": call.text}
        if not call.uses("N"):
            del self.settings["population"]
        if limits:
            self.settings["limits"] = limits

    def prepare(self, dimension: int, budget: int) -> Forecast:
        """Calibrate, before any run is timed.

        Args:
            dimension: the number of free parameters.
            budget: the objective evaluations of one run.

        Returns:
            How the program will be called, and about how many seconds one run will take.
        """
        found = self._once(self._calibrate, dimension, budget)
        values = [f"N = {self._population}"] if self._call.uses("N") else []
        if self._call.uses("T"):
            reason = f", which spends {budget:,} evaluations" if found.is_counted else ""
            values.append(f"T = {found.iterations:,}{reason}")
        gets = f"It gets {' and '.join(values)}." if values else ""
        doubt = _NOT_COUNTED if self._call.uses("T") and not (found.is_counted or self._iterations) else ""
        unused = "" if self._call.uses("N") else "It is given no population, so algorithm.population has no effect."
        sentences = [f"{self.label}: {self._call.explanation}", gets, doubt, unused, self._forms[found.form]]
        return Forecast(" ".join(filter(None, sentences)), found.seconds * budget)

    def minimize(self, search: Search, rng: Generator) -> None:
        """Run the program on one search.

        Args:
            search: the box to search, which evaluates points and counts the budget.
            rng: the source of all the run's random numbers.
        """
        found, lower, upper = self._once(self._calibrate, search.dimension, search.budget), search.lower, search.upper

        def ask(x: Floats, wants_errors: bool) -> Answer | None:
            points, in_columns = as_rows(x, search.dimension, found.in_columns)
            if found.form == "scalars":  # Rounding must not move a point of the cube out of the box.
                scaled = lower + points * (upper - lower)
                points = np.where(points <= 1, np.minimum(scaled, upper), scaled)
            values = (search.errors if wants_errors else search.evaluate)(points[: search.remaining])
            return Answer(values, in_columns) if search.remaining else None

        if self._call.uses("T"):
            search.note(iterations=found.iterations)
        given = unit_cube(search.dimension) if found.form == "scalars" else (lower, upper)
        self._run(Request(draw_seed(rng), self._population, found.iterations, search.budget, found.form, *given), ask)

    def _run(self, request: Request, ask: Ask) -> None:
        raise NotImplementedError

    def _calibrate(self, dimension: int, budget: int) -> _Calibration:
        usual = self._iterations or math.ceil(budget / (self._population if self._call.uses("N") else 1))
        try:
            form, seen = self._find_form(dimension, budget, usual)
        except Exception as error:
            if not self._call.assumed:
                raise
            raise ProgramError(f"{self._doubt(list(self._call.assumed))}\nThe program said: {error}") from None

        def count(iterations: int, most: int) -> int:
            """A program that also takes the budget gets one that does not end it first."""
            counted = StandIn(dimension, form, most, seen.in_columns)
            self._run(counted.request(self._population, iterations, max(most, budget)), counted.ask)
            return counted.made

        @cache
        def count_iterations() -> int | None:
            return iterations_for(count, budget)

        def is_confirmed(role: str) -> bool:
            if role == "N":
                return self._grows_with_n(dimension, form)
            if role == "T":
                return count_iterations() is not None
            if role == "dim" and self._works_with_a_wrong_dimension(dimension, form):
                return False
            return seen.soundness >= _LEAST_SOUND

        if doubted := [role for role in self._call.assumed if not is_confirmed(role)]:
            raise ProgramError(self._doubt(doubted))
        counted = count_iterations() if self._call.uses("T") and not self._iterations else None
        if counted and self._call.uses("N") and counted * self._population > 2 * budget:  # So few in an iteration.
            self._refuse_if_n_is_the_members(dimension, form)
        return _Calibration(form, seen.in_columns, counted or usual, counted is not None, seen.seconds)

    def _doubt(self, roles: Sequence[str]) -> str:
        guesses = " and ".join(f"{self._call.assumed[role]} is {PYTHON_ROLES[role][0]}" for role in roles)
        return f"{self.label}: pvbench assumed that {guesses}, but short runs do not confirm that. {self._advice()}"

    def _advice(self) -> str:
        with naming_inputs_as(self._style):
            return advice_on_call(self._call.text, self._roles)

    def _refuse_if_n_is_the_members(self, dimension: int, form: str) -> None:
        """Given a number in place of its first members, a program may search along one line with a single member."""
        with_members, usual_form = self._passing("N", self._random_members), next(iter(self._forms))
        if not self._grows_with_n(dimension, form) and with_members._grows_with_n(dimension, usual_form):
            raise ProgramError(f"{self.label} takes its first members, and not their number. {with_members._advice()}")

    def _grows_with_n(self, dimension: int, form: str) -> bool:
        """Whether 12 iterations take more evaluations with 60 members than with 30."""
        few, many = (StandIn(dimension, form, _MOST_COMPARED) for _ in range(2))
        try:
            self._run(few.request(30, 12, _MOST_COMPARED), few.ask)
            self._run(many.request(60, 12, _MOST_COMPARED), many.ask)
        except Exception:
            return False
        return few.made < many.made

    def _passing(self, role: str, expression: str) -> Self:
        changed = copy.copy(self)
        changed._call = self._call.passing(role, expression)
        return changed

    def _works_with_a_wrong_dimension(self, dimension: int, form: str) -> bool:
        control, stand_in = self._passing("dim", "(dim + 1)"), StandIn(dimension, form, FIRST_POINTS)
        with contextlib.suppress(Exception):
            control._run(stand_in.request(2 * dimension + 3, _CHECKED_EVALUATIONS, _CHECKED_EVALUATIONS), stand_in.ask)
        return stand_in.soundness >= _LEAST_SOUND

    def _find_form(self, dimension: int, budget: int, iterations: int) -> tuple[str, StandIn]:
        """The first that gives sound points and no error, or else the soundest. Each try starts a whole run."""
        population = self._population + (self._population == dimension)  # so that rows and columns differ
        tries, errors = {}, {}
        for form in [self._limits] if self._limits else self._forms:
            stand_in = StandIn(dimension, form, _CHECKED_EVALUATIONS)
            try:
                self._run(stand_in.request(population, iterations, budget), stand_in.ask)
            except Exception as error:
                errors[form] = error
            if form not in errors and stand_in.soundness >= _SOUND:
                return form, stand_in
            has_started = form not in errors or stand_in.made >= FIRST_POINTS  # A later error may have another cause.
            hides_an_error = bool(errors.keys() - {form}) and stand_in.soundness < _LEAST_SOUND
            if has_started and not hides_an_error:
                tries[form] = stand_in
        if not tries:
            raise next(iter(errors.values()))
        return max(tries.items(), key=lambda item: round(item[1].soundness, 1))
