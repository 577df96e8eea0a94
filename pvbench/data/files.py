"""A user's own files as datasets."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pvbench.data.curve import Curve
from pvbench.data.dataset import CurveSet, warnings_of
from pvbench.data.datasheet import Datasheet
from pvbench.data.reader import Reading, read_curves, read_datasheets
from pvbench.data.reader.matrices import read_measurements
from pvbench.data.reader.reading import listed
from pvbench.errors import InputError, unknown
from pvbench.input_names import Placeholder, argument

Item = TypeVar("Item")

_NAME = Placeholder("NAME")
_log = logging.getLogger("pvbench")


def file(path: str, curve: str | int | None = None, **options: Any) -> Curve | CurveSet:
    """One curve of a file, or with ``curve="all"`` all, or its matrix. The options are those of ``read_curves``."""
    name = Path(str(path)).name
    readings = read_measurements(str(path), None, options)[0] if curve == "all" else read_curves(str(path), **options)  # type: ignore[arg-type]
    if curve == "all" and len(readings) > 1:
        curves = [reading.data for reading in readings if reading.data] or [readings[0].get()]
        left_out = tuple(f"{each.name} was left out: {each.error}" for each in readings if each.error)
        curves[0] = replace(curves[0], warnings=curves[0].warnings + left_out)
        _log.info("Read %s: %s", curves[0].name, next(each.summary for each in readings if each.data))
        dataset = curves[0] if len(curves) == 1 else CurveSet(tuple(curves), name=name)
        for warning in warnings_of(dataset):
            _log.warning("%s: %s", name, warning)
        return dataset
    if curve in (None, "all") and len(readings) > 1:
        raise InputError(
            f"{name} holds {len(readings):,} curves: {listed(reading.label for reading in readings)}. "
            f"Choose one with {argument('curve', _NAME)}, or fit them together with {argument('curve', 'all')}."
        )
    return _reported(readings[0] if curve in (None, "all") else pick(readings, str(curve), "curve"))


def datasheet_file(path: str, module: str | int | None = None, **options: Any) -> Datasheet:
    """One module of a table, by name or row number. The options are those of ``read_datasheets``."""
    readings = read_datasheets(str(path), **options)
    if module is None and len(readings) > 1:
        raise InputError(
            f"{Path(str(path)).name} holds {len(readings):,} modules: {listed(each.name for each in readings)}. "
            f"Choose one with {argument('module', _NAME)} or its row number."
        )
    return _reported(readings[0] if module is None else pick(readings, str(module), "module"))


def pick(readings: Sequence[Reading[Item]], wanted: str, kind: str) -> Reading[Item]:
    """The reading with this name, or else with this label, or else the curve with this number from 1."""
    named = [reading for reading in readings if reading.name == wanted]
    found = named or [reading for reading in readings if reading.label == wanted]
    if not found and kind == "curve" and not any(reading.label.isdecimal() for reading in readings):
        found = [reading for number, reading in enumerate(readings, start=1) if str(number) == wanted]
    if not found:
        raise unknown(kind, wanted, (each.name if kind == "module" else each.label for each in readings))
    if len(found) > 1:
        raise InputError(f"Rows {listed(each.label for each in found)} are all '{wanted}'. Give the row number.")
    return found[0]


def _reported(reading: Reading[Item]) -> Item:
    data = reading.get()
    _log.info("Read %s: %s", reading.name, reading.summary)
    for warning in reading.warnings:
        _log.warning("%s: %s", reading.name, warning)
    return data
