"""The datasheets that the papers use."""

import logging
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path

from pvbench.data.datasheet import Datasheet, Noct
from pvbench.data.files import pick
from pvbench.data.reader import Reading, read_datasheets

BUNDLED = Path(__file__).with_name("bundled")

# Cárdenas-Bravo et al. 2021, Tables 3 and A1; the NOCT of 47 °C is Kyocera's.
KC200GT = Datasheet(
    isc=8.21, voc=32.9, imp=7.61, vmp=26.3, alpha_isc=3.18e-3, beta_voc=-0.123, cells=54,
    noct=Noct(isc=6.62, voc=29.9, imp=6.13, vmp=23.2, temperature=47), name="kc200gt",
    usual_limits="cardenas2021",
)  # fmt: skip
# Chellaswamy and Ramesh 2016, Table 8; the temperature coefficients are Siemens's.
SM55 = Datasheet(isc=3.45, voc=21.7, imp=3.15, vmp=17.4, alpha_isc=1.2e-3, beta_voc=-0.077, cells=36, name="sm55")

_log = logging.getLogger("pvbench")


def cardenas2021(module: str | int = 1, noct_temperature: float = 45.0) -> Datasheet:
    """A row of Table A1 of Cárdenas-Bravo et al. 2021, by its number or name. The table has no NOCT in °C."""
    reading = pick(_table_a1(noct_temperature), str(module), "module")
    for warning in reading.warnings:
        _log.warning("%s: %s", reading.name, warning)
    return replace(reading.get(), name=f"cardenas2021 {reading.label} {reading.name}", usual_limits="cardenas2021")


@cache
def _table_a1(noct_temperature: float) -> list[Reading[Datasheet]]:
    return read_datasheets(
        files("pvbench.experiments.cardenas2021") / "table_a1.csv", noct_temperature=noct_temperature
    )
