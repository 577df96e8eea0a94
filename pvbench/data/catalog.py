"""Loading a dataset: a bundled one by its name, or a user's through a function."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet, Dataset, FivePoints
from pvbench.data.datasheet import Datasheet
from pvbench.data.landmarks import five_points_of
from pvbench.errors import InputError, unknown
from pvbench.input_names import argument
from pvbench.options import load_option
from pvbench.usercode.modules import describe_error, is_bundled, own_sources


def load_dataset(name: str | Callable[..., Dataset], /, **options: Any) -> Dataset:
    """The dataset that ``dataset=NAME`` chooses, with the same options.

    Args:
        name: an option of ``pvbench list dataset``, or a function of your own that returns a dataset.
        options: those of the dataset. Every curve also takes ``per_cell``, which scales it to one cell, and
            ``five_points``, which keeps its five key points, along with ``alpha_isc`` in A/K and ``beta_voc``
            in V/K if they are given.
    """
    per_cell, pick_five = _switch(options, "per_cell"), _switch(options, "five_points")
    coefficients = [options.pop(each, None) for each in ("alpha_isc", "beta_voc")] if pick_five else []
    dataset = _load(name if callable(name) else load_option("dataset", name), options)
    if (per_cell or pick_five) and isinstance(dataset, Curve) and isinstance(dataset.usual_limits, Mapping):
        dataset = replace(dataset, usual_limits=None)  # Fixed numbers hold only for the curve as it was measured.
    if per_cell:
        dataset = _per_cell(dataset)
    if not pick_five:
        return dataset
    if type(dataset) is not Curve:
        raise InputError(f"{argument('five_points', True)} needs a single measured curve, which {dataset.name} is not.")
    return five_points_of(dataset, *coefficients)


def _switch(options: dict[str, Any], name: str) -> bool:
    value = options.pop(name, None)
    if value not in (None, True, False):
        raise InputError(f"{name} must be true or false, not {value!r}.")
    return bool(value)


def _per_cell(dataset: Dataset) -> Dataset:
    name = f"{dataset.name} per cell"
    if isinstance(dataset, CurveSet):
        return CurveSet(tuple(curve.per_cell() for curve in dataset.curves), name)
    if not isinstance(dataset, Curve) or isinstance(dataset, FivePoints):
        raise InputError(f"{argument('per_cell', True)} needs curves, and {dataset.name} has only key points.")
    return replace(dataset.per_cell(), name=name)


def _load(function: Callable[..., Any], options: dict[str, Any]) -> Dataset:
    name = getattr(function, "__name__", type(function).__name__)
    signature = inspect.signature(function).parameters
    parameters = {
        key: each for key, each in signature.items() if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
    }
    given = {option: value for option, value in options.items() if value is not None}
    if len(parameters) == len(signature):  # The reader checks its own options.
        for option in given.keys() - parameters.keys():
            raise unknown(f"option of dataset {name}:", option, parameters)
    for option, parameter in parameters.items():
        if parameter.default is parameter.empty and option not in given:
            raise InputError(f"The dataset {name} needs {argument(option)}")
    return function(**given) if is_bundled(function) else _load_own(function, name, given)


def _load_own(function: Callable[..., Any], name: str, options: dict[str, Any]) -> Dataset:
    try:
        dataset = function(**options)
    except (Exception, SystemExit) as error:
        sources = own_sources(getattr(function, "__module__", ""))
        raise InputError(f"The dataset {name} raised {describe_error(error, sources)}") from None
    if not isinstance(dataset, Curve | CurveSet | Datasheet):
        raise InputError(
            f"The dataset {name} must return a pvbench.Curve, CurveSet or Datasheet, not {type(dataset).__name__}."
        )
    is_unnamed = dataset.name == type(dataset).name
    return replace(dataset, name=name) if is_unnamed else dataset
