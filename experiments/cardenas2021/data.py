"""The paper's datasheets."""

import logging
from dataclasses import replace
from functools import cache
from pathlib import Path

from pvbench.data.classic import KC200GT as KC200GT
from pvbench.data.datasheet import Datasheet
from pvbench.data.files import pick
from pvbench.data.reader import Reading, read_datasheets

_log = logging.getLogger("pvbench")


def kc200gt() -> Datasheet:
    return replace(KC200GT, usual_limits="cardenas2021")


def cardenas2021(module: str | int = 1, noct_temperature: float = 45.0) -> Datasheet:
    """A row of Table A1 of Cárdenas-Bravo et al. 2021, by its number or name. The table has no NOCT in °C."""
    reading = pick(_table_a1(noct_temperature), str(module), "module")
    for warning in reading.warnings:
        _log.warning("%s: %s", reading.name, warning)
    return replace(reading.get(), name=f"cardenas2021 {reading.label} {reading.name}", usual_limits="cardenas2021")


@cache
def _table_a1(noct_temperature: float) -> list[Reading[Datasheet]]:
    return read_datasheets(Path(__file__).with_name("table_a1.csv"), noct_temperature=noct_temperature)
