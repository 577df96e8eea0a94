"""An objective given as a plain function of the measured and the solved currents."""

from collections.abc import Callable

from pvbench.arrays import Floats
from pvbench.errors import InputError, unknown
from pvbench.jit import call_address, leaf
from pvbench.problems import requirements
from pvbench.problems.callbacks import Callback, LossCallback
from pvbench.problems.layout import CURRENT, Measurements
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import predict_with_circuit, predict_with_equation
from pvbench.usercode.function import PlainFunction


class FunctionObjective(Objective):
    """``loss(measured, fitted)`` is the cost, from two arrays of currents in A. Any other arguments are settings."""

    _callback: Callback

    def __init__(self, loss: Callable[..., float], name: str | None = None) -> None:
        function = PlainFunction(loss)
        _check_arguments(function)
        requires = (requirements.curve_points,)
        super().__init__(name or function.name, "", _of_circuit, requires, cost_of_equation=_of_equation)
        vars(self).update(_callback=LossCallback(function))

    @property
    def callback(self) -> Callback:
        return self._callback


def _check_arguments(function: PlainFunction) -> None:
    arguments = list(function.signature.parameters.values())
    if len(arguments) < 2 or any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in arguments):
        raise InputError(
            f"The objective {function.name} must take (measured, fitted), but it takes {function.signature}."
        )
    defaults = {argument.name: argument.default for argument in arguments[2:]}
    for name in function.settings.keys() - defaults.keys():
        raise unknown(f"setting of the objective {function.name}:", name, defaults)
    settings = defaults | function.settings
    if lacking := [name for name, value in settings.items() if value is function.signature.empty]:
        raise InputError(
            f"The objective {function.name} is given (measured, fitted), but it takes {function.signature}. "
            f"Give {' and '.join(lacking)} a value, as a default or as a setting."
        )


@leaf
def _loss(data: Measurements) -> float:
    return call_address(data.conditions[0].loss, (data.points, data.points.shape[0], data.points.shape[2]))


@leaf
def _of_circuit(x: Floats, data: Measurements) -> float:
    return predict_with_circuit(x, data, CURRENT) or _loss(data)


@leaf
def _of_equation(x: Floats, data: Measurements) -> float:
    return predict_with_equation(x, data, CURRENT) or _loss(data)
