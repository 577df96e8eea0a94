"""What the adapters have in common."""

import contextlib
import importlib
import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from importlib.metadata import version
from typing import Any, ClassVar, TypeVar

from numpy.random import Generator

from pvbench.adapters import calibrations
from pvbench.algorithms.description import Description, Forecast, describe
from pvbench.errors import InputError, unknown
from pvbench.problems.search import BudgetSpent, Search
from pvbench.usercode.settings import recorded

Found = TypeVar("Found")


class Adapter:
    """
    Attributes:
        label: the optimiser's name in tables.
        origin: the method or the file that it runs.
        settings: all that the user chose.
        foreign_code: names the version of the code that is adapted, which is part of a trial's identity.
        seconds_elsewhere: the CPU time that the last run spent in another process.
    """

    label: str
    origin: str
    settings: dict[str, Any]
    foreign_code: str
    seconds_elsewhere = 0.0

    def prepare(self, dimension: int, budget: int) -> Forecast | None:
        """Do whatever need not be repeated for each run, so that it is not timed."""
        return None

    def minimize(self, search: Search, rng: Generator) -> None:
        raise NotImplementedError

    def _once(self, calibrate: Callable[[int, int], Found], dimension: int, budget: int) -> Found:
        key = self.foreign_code, self.label, repr(self.settings), dimension, budget
        if key not in calibrations.known:
            calibrations.known[key] = calibrate(dimension, budget)
        found: Found = calibrations.known[key]
        return found


@describe.register
def _describe(adapter: Adapter, config: Mapping[str, Any] | None = None) -> Description:
    return Description(
        name=adapter.label,
        origin=adapter.origin,
        settings=recorded(adapter.settings),
        foreign_code=adapter.foreign_code,
        prepare=adapter.prepare,
        seconds_elsewhere=lambda: adapter.seconds_elsewhere,
    )


class LibraryAdapter(Adapter):
    """A method of a Python library. If it stops by its own rule, it starts again until the budget is spent."""

    library: ClassVar[str]

    def __init__(self, method: str, **settings: Any) -> None:
        self.restarts = settings.pop("restarts", True)
        if not isinstance(self.restarts, bool):
            raise InputError(f"restarts must be true or false, not {self.restarts!r}.")
        self.method, self.options = str(method), settings
        self.label = self.origin = f"{self.library}.{self.method}"
        self.settings = {"method": self.method, "restarts": self.restarts} | settings
        self._import()
        self.foreign_code = f"{self.library} {version(self.library)}"

    def prepare(self, dimension: int, budget: int) -> Forecast | None:
        """Import the library, so that this is not timed as part of a run.

        Args:
            dimension: the number of free parameters.
            budget: the objective evaluations of one run.

        Returns:
            A forecast of how the method will be run, or None if there is nothing to say.
        """
        self._import()
        return None

    def minimize(self, search: Search, rng: Generator) -> None:
        """Run the method on one search, and start it again if it stops early and ``restarts`` is true.

        Args:
            search: the box to search, which evaluates points and counts the budget.
            rng: the source of all the run's random numbers.
        """
        # The libraries warn of infinite costs and of early stops, which are routine here.
        with contextlib.suppress(BudgetSpent), warnings.catch_warnings(action="ignore"):
            while left := search.remaining:
                self.run_once(search, rng)
                if not self.restarts or search.remaining == left:
                    return

    def run_once(self, search: Search, rng: Generator) -> None:
        """Run the library's method once, until it stops or the budget is spent.

        Args:
            search: the box to search, which evaluates points and counts the budget.
            rng: the source of all the run's random numbers.
        """
        raise NotImplementedError

    def find_method(self, methods: Mapping[str, Any]) -> Any:
        """Look up the chosen method. Raises ``InputError`` if the library has none of that name.

        Args:
            methods: the library's methods, by their names.
        """
        if self.method not in methods:
            raise unknown(f"method of {self.library}:", self.method, methods)
        return methods[self.method]

    def check_options(self, known: Iterable[str], build: Callable[[], object] = lambda: None) -> None:
        """Refuse a wrong setting, since most of the libraries pass over one that they do not know.

        Args:
            known: the names of the method's settings.
            build: a function that tries their values, and raises an error if one is wrong.
        """
        for name in self.options.keys() - set(known):
            raise unknown(f"setting of {self.label}:", name, [*known, "restarts"])
        try:
            build()
        except Exception as error:
            raise InputError(f"{self.label} does not take these settings: {type(error).__name__}: {error}") from None

    def _import(self) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):
                importlib.import_module(self.library)
        except ImportError as error:
            raise InputError(
                f"The library {self.library} cannot be imported ({error}). Install it with: pip install {self.library}"
            ) from None


def named_arguments(*functions: Any) -> list[str]:
    """The names that the functions take. A class counts with all the constructors that it inherits."""
    found = [
        each.__init__ if inspect.isclass(own) else each for own in functions for each in getattr(own, "__mro__", [own])
    ]
    parameters = (parameter for each in found for parameter in inspect.signature(each).parameters.values())
    variable = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return list(dict.fromkeys(each.name for each in parameters if each.kind not in variable and each.name != "self"))


def draw_seed(rng: Generator) -> int:
    """For a generator of another kind. Some take a seed of 0 for none."""
    return int(rng.integers(1, 2**31))
