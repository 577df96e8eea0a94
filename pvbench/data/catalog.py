"""Datasets by name."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import Dataset
from pvbench.data.files import curve_file, datasheet_file
from pvbench.errors import InputError, unknown

BUNDLED = Path(__file__).with_name("bundled")


def _bundled_curve(name: str, cells: int, temperature: float) -> Curve:
    voltage, current = np.loadtxt(BUNDLED / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)
    return Curve(voltage, current, cells=cells, temperature=temperature, irradiance=1000.0, name=name)


def _rtc_france(temperature: float = 33.0) -> Curve:
    return _bundled_curve("rtc_france", 1, temperature)


def _pwp201(temperature: float = 45.0) -> Curve:
    return _bundled_curve("pwp201", 36, temperature)


DATASETS: dict[str, Callable[..., Dataset]] = {
    "rtc_france": _rtc_france,
    "pwp201": _pwp201,
    "file": curve_file,
    "datasheet_file": datasheet_file,
}


def load_dataset(name: str, /, **options: Any) -> Dataset:
    """The dataset that ``dataset=NAME`` chooses, with the same options."""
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
