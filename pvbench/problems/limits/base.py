"""What a rule for limits is, and the rules that are made from a user's function or from limits for one cell."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset
from pvbench.errors import InputError
from pvbench.problems.box import Box, Limits, checked_limits
from pvbench.problems.models.base import Model
from pvbench.problems.parameters import quantity_of
from pvbench.usercode.modules import describe_error, own_sources


class LimitRule:
    """An option of the group ``bounds``. A rule with settings is a dataclass of them."""

    name: str
    needs_own_limits = False

    def box(self, dataset: Dataset, model: Model) -> Box:
        """Limits for the parameters that the rule knows, whether the model has them or not."""
        raise NotImplementedError

    def choose(self, dataset: Dataset, model: Model) -> tuple[str, "LimitRule"]:
        """The label for tables, and the rule that gives the box. Some rules only choose among others."""
        return self.name, self


def at_terminals(per_cell: Limits, curve: Curve) -> Limits:
    factors = {"A": curve.strings, "A/K": curve.strings, "Ω": (curve.cells or 1) / curve.strings}
    scaled = {}
    for name, (least, most) in per_cell.items():
        factor = factors.get(quantity_of(name).unit, 1)
        scaled[name] = (least * factor, most * factor)
    return scaled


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
