"""A rule for limits given as a plain function of the dataset."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from pvbench.data.dataset import Dataset
from pvbench.errors import InputError
from pvbench.problems.box import Box, checked_limits
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model
from pvbench.usercode.modules import describe_error, own_sources


class FunctionRule(LimitRule):
    """``limits(dataset)`` returns a (lower, upper) pair, or one number, for each parameter's name."""

    def __init__(self, limits: Callable[[Dataset], Mapping[str, Any]], name: str | None = None) -> None:
        self._limits, self.name = limits, name or getattr(limits, "__name__", type(limits).__name__)
        try:
            inspect.signature(limits).bind(None)
        except TypeError:
            raise InputError(f"The bounds {self.name} must take (dataset), not {inspect.signature(limits)}.") from None

    def box(self, dataset: Dataset, model: Model) -> Box:
        try:
            limits = self._limits(dataset)
        except (Exception, SystemExit) as error:
            cause = describe_error(error, own_sources(self._limits.__module__))
            raise InputError(f"The bounds {self.name} raised {cause}") from None
        if not isinstance(limits, Mapping):
            raise InputError(f"The bounds {self.name} must return a dict of limits, not {type(limits).__name__}.")
        return Box({name: checked_limits(name, ends) for name, ends in limits.items()})
