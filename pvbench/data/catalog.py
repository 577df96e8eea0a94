"""Datasets by name."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pvbench.data import five_points, modules, reconstructed
from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet, Dataset, FivePoints
from pvbench.data.files import curve_file, datasheet_file
from pvbench.errors import InputError, unknown


def _bundled_curve(name: str, cells: int, temperature: float) -> Curve:
    voltage, current = np.loadtxt(modules.BUNDLED / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    return Curve(
        voltage, current, cells=cells, temperature=temperature, irradiance=1000.0, name=name, usual_limits=name
    )


def _rtc_france(temperature: float = 33.0) -> Curve:
    return _bundled_curve("rtc_france", 1, temperature)


def _pwp201(temperature: float = 45.0) -> Curve:
    return _bundled_curve("pwp201", 36, temperature)


DATASETS: dict[str, Callable[..., Dataset]] = {
    "rtc_france": _rtc_france,
    "pwp201": _pwp201,
    "file": curve_file,
    "datasheet_file": datasheet_file,
    "xsi12922": reconstructed.xsi12922,
    "bp350u": reconstructed.bp350u,
    "sm55_curve": reconstructed.sm55_curve,
    "kc200gt_curve": reconstructed.kc200gt_curve,
    "kc200gt": lambda: modules.KC200GT,
    "cardenas2021": modules.cardenas2021,
    "sandia": five_points.sandia,
}


def load_dataset(name: str, /, **options: Any) -> Dataset:
    """The dataset that ``dataset=NAME`` chooses, with the same options.

    Every curve also takes ``per_cell``, which scales it to one cell, and ``five_points``, which keeps its
    five key points, along with ``alpha_isc`` in A/K and ``beta_voc`` in V/K if they are given.
    """
    per_cell, pick_five = _switch(options, "per_cell"), _switch(options, "five_points")
    coefficients = [options.pop(each, None) for each in ("alpha_isc", "beta_voc")] if pick_five else []
    dataset = _load(name, options)
    if (per_cell or pick_five) and name in ("rtc_france", "pwp201"):  # Their limits are for the curves as measured.
        dataset = replace(dataset, usual_limits=None)  # type: ignore[call-arg]
    if per_cell:
        dataset = _per_cell(dataset)
    if not pick_five:
        return dataset
    if type(dataset) is not Curve:
        raise InputError(f"dataset.five_points needs a single measured curve, which {dataset.name} is not.")
    return five_points.picked(dataset, *coefficients)


def _switch(options: dict[str, Any], name: str) -> bool:
    value = options.pop(name, None)
    if value not in (None, True, False):
        raise InputError(f"dataset.{name} must be true or false, not {value!r}.")
    return bool(value)


def _per_cell(dataset: Dataset) -> Dataset:
    name = f"{dataset.name} per cell"
    if isinstance(dataset, CurveSet):
        return CurveSet(tuple(curve.per_cell() for curve in dataset.curves), name)
    if not isinstance(dataset, Curve) or isinstance(dataset, FivePoints):
        raise InputError(f"dataset.per_cell needs curves, and {dataset.name} has only key points.")
    return replace(dataset.per_cell(), name=name)


def _load(name: str, options: dict[str, Any]) -> Dataset:
    if name not in DATASETS:
        raise unknown("dataset", name, DATASETS)
    signature = inspect.signature(DATASETS[name]).parameters
    parameters = {option: each for option, each in signature.items() if each.kind != each.VAR_KEYWORD}
    given = {option: value for option, value in options.items() if value is not None}
    if len(parameters) == len(signature):  # The reader checks its own options.
        for option in given.keys() - parameters.keys():
            raise unknown(f"option of dataset {name}:", option, parameters)
    for option, parameter in parameters.items():
        if parameter.default is parameter.empty and option not in given:
            raise InputError(f"dataset={name} needs dataset.{option}=...")
    return DATASETS[name](**given)
