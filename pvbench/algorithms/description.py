"""What the harness knows of an optimiser. Every kind gives the same description, so none is a special case there."""

import inspect
import random
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from pvbench.algorithms.base import Algorithm, name_of
from pvbench.problems.search import Track
from pvbench.usercode.modules import is_bundled, origin_of
from pvbench.usercode.settings import as_stored, is_plain, recorded

_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)


class Forecast(NamedTuple):
    """How an optimiser will be run, in sentences, and about how long one run will take."""

    description: str
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Description:
    """
    Attributes:
        name: as tables show it.
        origin: its class as ``module.Class``, or its program's file.
        settings: as a trial records them.
        state: whatever else it holds that may decide its results.
        foreign_code: names the version of a program or a library that it runs.
        is_bundled: whether it is one of ``pvbench.algorithms``.
        compiled: whether it releases the GIL and touches no global state, so that threads suffice.
        track: what it needs to see of a problem, if that is known before it runs.
        prepare: given the dimension and the budget, does what need not be repeated or timed in each run.
        seconds_elsewhere: gives the CPU time that its last run spent in another process.
    """

    name: str
    origin: str
    settings: dict[str, Any]
    state: Mapping[str, Any] = field(default_factory=dict)
    foreign_code: str = ""
    approximation: bool = False
    is_bundled: bool = False
    compiled: bool = False
    track: Track = "cost"
    prepare: Callable[[int, int], Forecast | None] | None = None
    seconds_elsewhere: Callable[[], float] = lambda: 0.0


@singledispatch
def describe(optimiser: Any, config: Mapping[str, Any] | None = None) -> Description:
    """A function and not a method, so that a user's class needs no base class and loses no name.

    Args:
        config: what it was made from. That gives its settings, however the class keeps them. Without one, every
            attribute is a setting.
    """
    arguments, attributes = inspect.signature(type(optimiser)).parameters, _attributes(optimiser)
    held = {name: getattr(optimiser, name) for name in arguments if hasattr(optimiser, name)}
    if config is None:
        settings = recorded(held | attributes)
    else:
        configured = {name: value for name, value in config.items() if name != "_target_"}
        settings = as_stored({name: value for name, value in held.items() if is_plain(value)} | configured)
    return Description(
        name=name_of(optimiser),
        origin=origin_of(optimiser),
        settings=settings,
        # A generator without a seed would make each command a new trial. A seed is in the code or the settings.
        state={name: value for name, value in attributes.items() if not isinstance(value, _GENERATORS)},
        approximation=bool(getattr(optimiser, "approximation", False)),
    )


@describe.register
def _describe_bundled(optimiser: Algorithm, config: Mapping[str, Any] | None = None) -> Description:
    if not is_bundled(optimiser):  # A subclass is the user's own.
        return describe.dispatch(object)(optimiser, config)
    return Description(
        name=name_of(optimiser),
        origin=f"pvbench.algorithms.{type(optimiser).__name__}",
        settings=as_stored(asdict(optimiser)),
        approximation=optimiser.approximation,
        is_bundled=True,
        compiled=optimiser.compiled,
        track=optimiser.track,
    )


def _attributes(optimiser: Any) -> dict[str, Any]:
    state: Any = object.__getstate__(optimiser)  # a dict, or with __slots__ a pair of them
    parts = state if isinstance(state, tuple) else [state]
    return {name: value for part in parts for name, value in (part or {}).items()}
