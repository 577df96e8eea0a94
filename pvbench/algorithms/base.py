"""What an optimiser is, and the types of its settings."""

from dataclasses import dataclass, fields
from functools import cache
from typing import Annotated, Any, ClassVar, Protocol, get_type_hints

from numpy.random import Generator
from pydantic import Field, TypeAdapter, ValidationError

from pvbench.errors import InputError
from pvbench.problems.search import Search, Track

MOST_MEMBERS = 10_000

Population = Annotated[int, Field(ge=4, le=MOST_MEMBERS)]
Count = Annotated[int, Field(ge=1, le=MOST_MEMBERS)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NonNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class Optimiser(Protocol):
    """Anything with this method can be run: a user's class needs no base class."""

    def minimize(self, search: Search, rng: Generator, /) -> object:
        """Evaluate points of ``search``, drawing all randomness from ``rng``.

        Args:
            search: the box to search, which evaluates points and counts the budget.
            rng: the source of all the run's random numbers.

        Returns:
            Anything. It is ignored, because the search records the best point.
        """


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """A bundled optimiser: a frozen dataclass of settings, each checked against its annotation.

    It is named after its module, which is also the name of its config.
    """

    # Whether it runs without the GIL, so that threads suffice.
    compiled: ClassVar[bool] = True
    # Whether it could not be checked against its source. Reports mark such results.
    approximation: ClassVar[bool] = False
    # What it needs to see of a problem.
    track: ClassVar[Track] = "cost"

    def __post_init__(self) -> None:
        kind: Any = type(self)
        for setting, checker in _checkers(kind).items():
            value = getattr(self, setting)
            try:
                # Also turns 1 into 1.0, which would otherwise compile the algorithm again.
                vars(self)[setting] = checker.validate_python(value)
            except ValidationError as error:
                reason = error.errors()[0]["msg"].removeprefix("Input ")
                raise InputError(f"{name_of(self)}: {setting} {reason}, not {value!r}.") from None

    def require(self, condition: bool, rule: str) -> None:
        """Refuse settings that are impossible together."""
        if not condition:
            raise InputError(f"{name_of(self)}: {rule}.")

    def minimize(self, search: Search, rng: Generator) -> None:
        raise NotImplementedError


def name_of(optimiser: Optimiser) -> str:
    kind = type(optimiser)
    package, _, module = kind.__module__.rpartition(".")
    return module if package == __package__ else kind.__name__


@cache
def _checkers(kind: Any) -> dict[str, TypeAdapter[Any]]:
    hints = get_type_hints(kind, include_extras=True)
    return {field.name: TypeAdapter(hints[field.name]) for field in fields(kind)}
