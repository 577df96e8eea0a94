"""The paper's models: one for all temperatures, and that of Appendix A."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_TEMPERATURE_C, ZERO_CELSIUS_K
from pvbench.physics.diode import Elements, one_diode
from pvbench.physics.exponential import expm1
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.base import CircuitModel
from pvbench.problems.parameters import RESISTANCES, per_diode

# Eq. 5 refers to the mean of the four temperatures, eq. 6 to 25 °C.
_IDEALITY_REFERENCE_K = 310.65
_PHOTOCURRENT_REFERENCE_K = STC_TEMPERATURE_C + ZERO_CELSIUS_K
_POLYCRYSTALLINE_IDEALITY = 1.025  # eq. A.3


def two_resistances() -> CircuitModel:
    return CircuitModel("two_resistances", RESISTANCES, _two_resistances, (requirements.key_points,))


def single_diode_thermal() -> CircuitModel:
    return _thermal_model("single_diode_thermal", 1)


def double_diode_thermal() -> CircuitModel:
    return _thermal_model("double_diode_thermal", 2)


def _thermal_model(name: str, diodes: int) -> CircuitModel:
    parameters = (
        *("photocurrent_ref", "photocurrent_slope", "activation_energy"),
        *per_diode(("saturation_prefactor", "ideality_ref", "ideality_exponent"), diodes),
        *("series_prefactor", "series_coefficient", "shunt_prefactor", "shunt_coefficient"),
    )
    return CircuitModel(name, parameters, _thermal, (requirements.several_temperatures,))


@leaf
def _two_resistances(x: Floats, at: Condition) -> Elements:
    """Eq. A.1–A.3: only Rs and Rsh are free."""
    nNsVth = _POLYCRYSTALLINE_IDEALITY * at.thermal_voltage
    return one_diode(at.isc, at.isc / expm1(at.voc / nNsVth), nNsVth, x[0], x[1])


@leaf
def _thermal(x: Floats, at: Condition) -> Elements:
    """Eq. 3 and 5–8, with the parameters in the order of eq. 17 and 19."""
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
