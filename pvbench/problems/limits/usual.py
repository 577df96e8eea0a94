"""The limits that a dataset carries with it."""

from pvbench.data.dataset import Dataset, curves_of
from pvbench.errors import InputError
from pvbench.input_names import choice
from pvbench.options import load_option
from pvbench.problems.box import Box, Limits, limits_of
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.limits.derived import Derived
from pvbench.problems.models.base import Model
from pvbench.problems.parameters import RESISTANCES, without_diode_number

_ALWAYS_DERIVABLE = ("photocurrent", "saturation_current", "ideality", "nNsVth", *RESISTANCES)
_MOST_SPARE_CURRENT = 4  # Papers set the upper limit of Iph at up to about twice Isc.


class Literature(LimitRule):
    name = "literature"

    def choose(self, dataset: Dataset, model: Model) -> tuple[str, LimitRule]:
        usual = curves_of(dataset)[0].usual_limits
        if usual is None:
            raise InputError(
                f"The literature has no limits for {dataset.name}. "
                f"Use {choice('bounds', 'derived')} or {choice('bounds', 'custom')}."
            )
        return self.name, load_option("bounds", usual)() if isinstance(usual, str) else _Fixed(usual)


class Auto(LimitRule):
    """The literature's limits, unless derived ones cover more of the model."""

    name = "auto"

    def choose(self, dataset: Dataset, model: Model) -> tuple[str, LimitRule]:
        try:
            label, rule = Literature().choose(dataset, model)
            limits = rule.box(dataset, model).limits
        except InputError:
            return Derived().choose(dataset, model)
        if isinstance(rule, _Fixed) and not rule.suits(dataset):
            return Derived().choose(dataset, model)
        lacking = {without_diode_number(name) for name in model.parameters if not limits_of(name, limits)}
        return (label, rule) if lacking.isdisjoint(_ALWAYS_DERIVABLE) else Derived().choose(dataset, model)


class Custom(Auto):
    name = "custom"
    needs_own_limits = True


class _Fixed(LimitRule):
    def __init__(self, limits: Limits) -> None:
        self._limits = limits

    def box(self, dataset: Dataset, model: Model) -> Box:
        return Box(self._limits)

    def suits(self, dataset: Dataset) -> bool:
        """A copy of a curve keeps its limits, even if its currents were scaled to those of another device."""
        largest = curves_of(dataset)[0].current.max()
        least, most = self._limits.get("photocurrent", (largest, largest))
        return max(least, most / _MOST_SPARE_CURRENT) <= largest <= most
