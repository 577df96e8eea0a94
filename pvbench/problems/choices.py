"""From what a caller gives, a bundled option's name or a plain function, to the object that a problem needs."""

from collections.abc import Callable
from typing import Any

from pvbench.options import load_option
from pvbench.problems.limits.base import FunctionRule, LimitRule
from pvbench.problems.models.base import Model
from pvbench.problems.objectives.base import Objective

Choice = str | Callable[..., Any]


def as_model(choice: Choice | Model, name: str | None = None) -> Model:
    if callable(choice):
        from pvbench.problems.models.equation import EquationModel

        return EquationModel(choice, name)
    return choice if isinstance(choice, Model) else load_option("model", choice)()


def as_objective(choice: Choice | Objective, name: str | None = None) -> Objective:
    if callable(choice):
        from pvbench.problems.objectives.function import FunctionObjective

        return FunctionObjective(choice, name)
    return choice if isinstance(choice, Objective) else load_option("objective", choice)()


def as_limit_rule(choice: Choice | LimitRule, name: str | None = None) -> LimitRule:
    if callable(choice):
        return FunctionRule(choice, name)
    return choice if isinstance(choice, LimitRule) else load_option("bounds", choice)()
