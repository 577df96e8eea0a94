"""Models: each turns a vector of parameters into a circuit at a curve's condition."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_TEMPERATURE_C, ZERO_CELSIUS_K
from pvbench.physics.diode import Elements, one_diode
from pvbench.physics.exponential import expm1
from pvbench.problems import requirements
from pvbench.problems.layout import Condition

UNITS = {
    "photocurrent": "A",
    "saturation_current": "A",
    "ideality": "",
    "nNsVth": "V",
    "resistance_series": "Ω",
    "resistance_shunt": "Ω",
    "photocurrent_ref": "A",
    "photocurrent_slope": "A/K",
    "activation_energy": "eV",
    "saturation_prefactor": "A",
    "ideality_ref": "",
    "ideality_exponent": "",
    "series_prefactor": "Ω",
    "series_coefficient": "1/K",
    "shunt_prefactor": "Ω",
    "shunt_coefficient": "K",
}

# Barth et al. 2016: eq. 5 refers to the mean of their four temperatures, eq. 6 to 25 °C.
_IDEALITY_REFERENCE_K = 310.65
_PHOTOCURRENT_REFERENCE_K = STC_TEMPERATURE_C + ZERO_CELSIUS_K
_POLYCRYSTALLINE_IDEALITY = 1.025  # their eq. A.3


@dataclass(frozen=True)
class Model:
    name: str
    parameters: tuple[str, ...]
    elements: Callable[[Floats, Condition], Elements]
    requires: tuple[requirements.Requirement, ...] = (requirements.one_condition,)


def without_diode_number(parameter: str) -> str:
    """The parameter's name without its diode's number."""
    return re.sub(r"_\d$", "", parameter)


@leaf
def diode_elements(x: Floats, at: Condition) -> Elements:
    """Iph, then I0 and n of each diode, then Rs and Rsh."""
    count = (x.size - 3) // 2
    volts = at.thermal_voltage
    saturation = (x[1], x[3] if count > 1 else 0.0, x[5] if count > 2 else 0.0)
    nNsVth = (x[2] * volts, x[4] * volts if count > 1 else 1.0, x[6] * volts if count > 2 else 1.0)
    return Elements(x[0], saturation, nNsVth, x[-2], x[-1], count)


@leaf
def _ideal_diode(x: Floats, at: Condition) -> Elements:
    """Cárdenas-Bravo et al. 2021, eq. 1–5: no resistances."""
    return one_diode(x[0], x[1], x[2] * at.thermal_voltage, 0.0, math.inf)


@leaf
def _three_unknowns(x: Floats, at: Condition) -> Elements:
    """Cárdenas-Bravo et al. 2021, eq. 23 (corrected) and 24: I0 and Iph make Isc and Voc exact."""
    nNsVth, series, shunt = x[0] * at.thermal_voltage, x[1], x[2]
    at_open_circuit, at_short_circuit = expm1(at.voc / nNsVth), expm1(series * at.isc / nNsVth)
    saturation = (at.isc + (series * at.isc - at.voc) / shunt) / (at_open_circuit - at_short_circuit)
    return one_diode(saturation * at_open_circuit + at.voc / shunt, saturation, nNsVth, series, shunt)


@leaf
def _two_resistances(x: Floats, at: Condition) -> Elements:
    """Barth et al. 2016, eq. A.1–A.3: only Rs and Rsh are free."""
    nNsVth = _POLYCRYSTALLINE_IDEALITY * at.thermal_voltage
    return one_diode(at.isc, at.isc / expm1(at.voc / nNsVth), nNsVth, x[0], x[1])


@leaf
def _thermal(x: Floats, at: Condition) -> Elements:
    """Barth et al. 2016, eq. 3 and 5–8, with the parameters in the order of their eq. 17 and 19."""
    kelvin, two = at.kelvin, x.size > 10
    arrhenius = math.exp(-x[2] / (BOLTZMANN_EV_PER_K * kelvin))
    warming = kelvin / _IDEALITY_REFERENCE_K
    first = x[4] * warming ** x[5] * at.thermal_voltage
    second = x[7] * warming ** x[8] * at.thermal_voltage if two else 1.0
    return Elements(
        x[0] + x[1] * (kelvin - _PHOTOCURRENT_REFERENCE_K),
        (x[3] * arrhenius, x[6] * arrhenius if two else 0.0, 0.0),
        (first, second, 1.0),
        x[-4] * math.exp(x[-3] * kelvin),
        x[-2] * math.exp(-x[-1] / kelvin),
        2 if two else 1,
    )


def per_diode(names: Sequence[str], diodes: int) -> tuple[str, ...]:
    """The names for each diode in turn, numbered if there are several."""
    return tuple(names) if diodes == 1 else tuple(f"{name}_{k}" for k in range(1, diodes + 1) for name in names)


_RESISTANCES = ("resistance_series", "resistance_shunt")


def _diode_model(name: str, diodes: int) -> Model:
    return Model(
        name,
        ("photocurrent", *per_diode(("saturation_current", "ideality"), diodes), *_RESISTANCES),
        diode_elements,
    )


def _thermal_model(name: str, diodes: int) -> Model:
    parameters = (
        *("photocurrent_ref", "photocurrent_slope", "activation_energy"),
        *per_diode(("saturation_prefactor", "ideality_ref", "ideality_exponent"), diodes),
        *("series_prefactor", "series_coefficient", "shunt_prefactor", "shunt_coefficient"),
    )
    return Model(name, parameters, _thermal, (requirements.several_temperatures,))


DIODE_COUNTS = {"single_diode": 1, "double_diode": 2, "triple_diode": 3}
MODELS = {
    model.name: model
    for model in (
        *(_diode_model(name, diodes) for name, diodes in DIODE_COUNTS.items()),
        Model("ideal_diode", ("photocurrent", "saturation_current", "ideality"), _ideal_diode),
        Model("three_unknowns", ("ideality", *_RESISTANCES), _three_unknowns, (requirements.key_points,)),
        Model("two_resistances", _RESISTANCES, _two_resistances, (requirements.key_points,)),
        _thermal_model("single_diode_thermal", 1),
        _thermal_model("double_diode_thermal", 2),
    )
}
