"""Bounds: which rule gives the limits, the user's own limits over them, and the coordinates."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from pvbench.data.dataset import Dataset
from pvbench.errors import InputError, unknown
from pvbench.input_names import by_caller, choice
from pvbench.problems.box import COORDINATES, Box, Coordinates, Limits, checked_limits, limits_of
from pvbench.problems.choices import Choice, as_limit_rule
from pvbench.problems.limits.base import LimitRule
from pvbench.problems.models.base import Model
from pvbench.problems.parameters import quantity_of, without_diode_number

_log = logging.getLogger("pvbench")


@dataclass(frozen=True)
class Bounds:
    """Where a search may go.

    Attributes:
        name: an option of ``pvbench list bounds``, or a function that gives the limits for a dataset.
        limits: the user's own, which replace the rule's: a (lower, upper) pair for a parameter, or one
            number to fix it. ``ideality`` stands for every diode's, and ``ideality_1`` for the first.
        coordinates: what the algorithm sees: ``raw`` units, the ``unit`` cube, or the unit cube with
            saturation currents on a ``log`` scale. By default ``log`` for derived limits, else ``raw``.
        phi: for a rule that has this setting, the loss of power in % that sets the least Rs and the most Rsh.
    """

    name: Choice | LimitRule = "auto"
    _: KW_ONLY
    limits: Mapping[str, Sequence[float] | float] = field(default_factory=dict)
    coordinates: Coordinates | None = None
    phi: float = 1.0


def resolve(bounds: Bounds, dataset: Dataset, model: Model) -> tuple[str, Box]:
    """The bounds' label in tables, and their box for this dataset and model."""
    asked = as_limit_rule(bounds.name)
    if bounds.coordinates not in (None, *COORDINATES):
        raise unknown("coordinates", bounds.coordinates, COORDINATES)
    if asked.needs_own_limits and not bounds.limits:
        raise InputError(f"{choice('bounds', asked.name)} needs limits, such as {_spelled('ideality', '1', '2')}.")

    label, rule = asked.choose(dataset, model)
    offered = _with_phi(rule, bounds.phi, label).box(dataset, model)
    own, of_model = own_limits(bounds.limits, model), model.usual_limits(dataset)
    limits = {}
    for name in model.parameters:
        ends = limits_of(name, own) or limits_of(name, offered.limits) or of_model.get(name)
        if ends is None:
            raise InputError(
                f"{choice('bounds', label)} has no limits for {name} of the model {model.name}. "
                f"Give them as {_spelled(name, 'lower', 'upper')}, or choose other bounds."
            )
        limits[name] = (float(ends[0]), float(ends[1]))
    if all(least == most for least, most in limits.values()):
        raise InputError("Every parameter is fixed, so there is nothing to search. Widen some limits.")

    coordinates = bounds.coordinates or offered.coordinates
    logarithmic = tuple(name for name in limits if quantity_of(name).logarithmic)
    guess = offered.guess if offered.guess.keys() >= limits.keys() else {}
    label = "custom" if own else label
    if coordinates != offered.coordinates:
        label += f"-{coordinates}"
    ranges = offered.start_ranges if offered.start_ranges.keys() >= limits.keys() else {}
    return label, Box(limits, coordinates, logarithmic, guess, ranges)


def _with_phi(rule: Any, phi: float, label: str) -> LimitRule:
    if phi == Bounds.phi:
        return rule
    if not hasattr(rule, "phi"):
        _log.warning("phi has no effect on the limits '%s'.", label)
        return rule
    return replace(rule, phi=phi)


def own_limits(limits: Mapping[str, Sequence[float] | float], model: Model) -> Limits:
    """A user's limits as pairs, checked against the model's parameters."""
    known = {*model.parameters, *map(without_diode_number, model.parameters)}
    for name in limits:
        if name not in known:
            raise unknown(f"parameter of {model.name}:", name, known)
    return {name: checked_limits(name, given) for name, given in limits.items()}


def _spelled(name: str, lower: str, upper: str) -> str:
    return by_caller(
        python=f"Bounds(limits={{'{name}': ({lower}, {upper})}})",
        flags=f"--limit {name}={lower},{upper}",
        overrides=f"'bounds.{name}=[{lower},{upper}]'",
    )
