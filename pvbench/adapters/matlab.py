"""A MATLAB function, run as it is in GNU Octave or in MATLAB."""

import math
import os
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from pvbench.adapters.base import Adapter, draw_seed
from pvbench.adapters.matlab_bridge.engine import find_engine
from pvbench.adapters.matlab_bridge.program import read_program
from pvbench.adapters.matlab_bridge.session import Costs, Request, session_for
from pvbench.adapters.schedule import iterations_for, stand_in_cost, stand_in_errors
from pvbench.adapters.signature import Call, read_call
from pvbench.algorithms.base import MOST_MEMBERS
from pvbench.algorithms.description import Forecast
from pvbench.arrays import Floats
from pvbench.errors import ProgramError, whole_number
from pvbench.problems.search import Search


class _Calibration(NamedTuple):
    iterations: int
    columns: bool  # whether the program needs its limits as columns
    seconds: float  # for each evaluation


_calibrations: dict[tuple[object, ...], _Calibration] = {}


class Matlab(Adapter):
    """A function such as ``[score, position, curve] = GWO(N, T, lb, ub, dim, fobj)``. Its results are ignored.

    ``[cost, errors] = fobj(x)`` also gives the error at each measured point, and puts it in the errors track.

    Args:
        path: the ``.m`` file. The files beside it that it uses are found too.
        population: N.
        iterations: T. By default, as many as spend the budget.
        call: how to call it, such as ``GWO(fobj, dim, lb, ub, 0.5, N, T)``, if its signature does not tell.
            It may use ``N``, ``T``, ``lb``, ``ub``, ``dim``, ``fobj`` and ``budget``.
        engine: ``octave``, ``matlab``, or the path of either. By default Octave, or else MATLAB.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        population: int = 30,
        iterations: int | None = None,
        call: str | None = None,
        engine: str | None = None,
    ) -> None:
        self._program = read_program(Path(str(path)))
        self._call: Call = read_call(self._program, call)
        self._population = whole_number("population", population, 1, MOST_MEMBERS)
        self._iterations = None if iterations is None else whole_number("iterations", iterations, 1, 10**9)
        self._engine, found = engine, find_engine(engine)
        self.label, self.origin = self._program.path.name, str(path)
        self.settings = {"population": self._population, "iterations": self._iterations, "call": self._call.text}
        self.foreign_code = f"{self._program.code_hash} {found.version}"

    def prepare(self, dimension: int, budget: int) -> Forecast:
        """Find how many iterations spend the budget, before any run is timed.

        Args:
            dimension: the number of free parameters.
            budget: the objective evaluations of one run.

        Returns:
            How the function will be called, and about how many seconds one run will take.
        """
        found = self._calibrate(dimension, budget)
        values = [f"N = {self._population}"] if self._call.uses("N") else []
        if self._call.uses("T"):
            reason = "" if self._iterations else f", which spends {budget:,} evaluations"
            values.append(f"T = {found.iterations:,}{reason}")
        chosen = f" It gets {' and '.join(values)}." if values else ""
        return Forecast(f"{self.label}: {self._call.explanation}{chosen}", found.seconds * budget)

    def minimize(self, search: Search, rng: Generator) -> None:
        """Run the MATLAB function on one search.

        Args:
            search: the box to search, which evaluates points and counts the budget.
            rng: the source of all the run's random numbers.
        """

        def costs(points: Floats, wants_errors: bool) -> Floats | None:
            values = (search.errors if wants_errors else search.evaluate)(points[: search.remaining])
            return values if search.remaining else None

        found = self._calibrate(search.dimension, search.budget)
        if self._call.uses("T"):
            search.note(iterations=found.iterations)
        request = Request(draw_seed(rng), self._population, found.iterations, search.budget, found.columns)
        self.seconds_elsewhere = self._run(request, search.lower, search.upper, costs)

    def _run(self, request: Request, lower: Floats, upper: Floats, costs: Costs) -> float:
        with session_for(find_engine(self._engine), self._program, self._call) as session:
            return session.run(request, lower, upper, costs)

    def _calibrate(self, dimension: int, budget: int) -> _Calibration:
        key = self.foreign_code, repr(self.settings), dimension, budget
        if key not in _calibrations:
            try:
                _calibrations[key] = self._measure(dimension, budget, columns=False)
            except ProgramError as with_rows:
                try:
                    _calibrations[key] = self._measure(dimension, budget, columns=True)
                except ProgramError:
                    raise with_rows from None
        return _calibrations[key]

    def _measure(self, dimension: int, budget: int, *, columns: bool) -> _Calibration:
        """Short runs on a stand-in problem. Their time is taken from the first evaluation on, after any start-up."""
        seconds = math.inf

        def evaluations_in(iterations: int, most: int = 2 * budget) -> int:
            nonlocal seconds
            made, started = 0, 0.0

            def costs(points: Floats, wants_errors: bool) -> Floats | None:
                nonlocal made, started
                made, started = made + len(points), started or time.perf_counter()
                stand_in = stand_in_errors if wants_errors else stand_in_cost
                return stand_in(points) if made < most else None

            request = Request(1, self._population, iterations, budget, columns)
            self._run(request, np.zeros(dimension), np.ones(dimension), costs)
            seconds = (time.perf_counter() - started) / made if made else 0.0
            return made

        if self._iterations or not self._call.uses("T") or self._call.uses("budget"):
            iterations = self._iterations or budget
            evaluations_in(iterations, most=min(budget, 20 * self._population))
        else:
            iterations = iterations_for(evaluations_in, budget)
        return _Calibration(iterations, columns, seconds)
