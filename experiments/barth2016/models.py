"""The paper's models: one for all temperatures, and that of Appendix A."""

import math
from functools import partial

from pvbench.arithmetic.elementary import exp, expm1, power
from pvbench.arrays import Floats
from pvbench.data.outline import Outline
from pvbench.jit import leaf
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_IRRADIANCE_W_M2
from pvbench.physics.diode import Elements, one_diode
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.base import CircuitModel
from pvbench.problems.models.law import STC_K, Law, Range, activation_energy, diode_ranges, reference_ranges
from pvbench.problems.parameters import RESISTANCES, per_diode

# Eq. 5 refers to the mean of the four temperatures, eq. 6 to 25 °C.
_IDEALITY_REFERENCE_K = 310.65
_POLYCRYSTALLINE_IDEALITY = 1.025  # eq. A.3
_OF_A_DIODE = ("saturation_prefactor", "ideality_ref", "ideality_exponent")
_MOST_ACTIVATION_EV = 3.0
_VOC_EXPONENTS = {1: (18.0,), 2: (24.0, 12.0)}  # Voc/nNsVth of each diode where a descent starts


def two_resistances() -> CircuitModel:
    return CircuitModel("two_resistances", RESISTANCES, _two_resistances, (requirements.key_points,))


def single_diode_thermal() -> Law:
    return _thermal_model("single_diode_thermal", 1)


def double_diode_thermal() -> Law:
    return _thermal_model("double_diode_thermal", 2)


def _thermal_model(name: str, diodes: int) -> Law:
    parameters = (
        *("photocurrent_ref", "photocurrent_slope", "activation_energy"),
        *per_diode(_OF_A_DIODE, diodes),
        *("series_prefactor", "series_coefficient", "shunt_prefactor", "shunt_coefficient"),
    )
    of_temperature = (
        *("photocurrent_slope", "activation_energy", *per_diode(("ideality_exponent",), diodes)),
        *("series_coefficient", "shunt_coefficient"),
    )
    requires = (requirements.several_temperatures, requirements.all_irradiances_or_none)
    ranges = partial(_thermal_ranges, diodes=diodes)
    return Law(name, parameters, _thermal, requires, ranges=ranges, of_temperature=of_temperature)


def _thermal_ranges(device: Outline, diodes: int) -> dict[str, Range]:
    """For any device. The paper's own limits, ``bounds=barth2016``, suit only its module."""
    at_stc, energy = reference_ranges(device), activation_energy(device)
    series, shunt = at_stc["resistance_series_ref"], at_stc["resistance_shunt_ref"]
    ranges = {
        "photocurrent_ref": at_stc["photocurrent_ref"],
        "photocurrent_slope": at_stc["photocurrent_slope"],
        "activation_energy": Range(0.0, energy, _MOST_ACTIVATION_EV),
        # The prefactors are values at 0 K or at infinite temperature, so they need far more room than Rs and Rsh.
        "series_prefactor": Range(1e-9 * series.upper, series.start, 1e4 * series.upper),
        "series_coefficient": Range(-0.03, 0.0, 0.05),
        "shunt_prefactor": Range(1e-5 * shunt.lower, shunt.start, 1e5 * shunt.upper),
        "shunt_coefficient": Range(-4000.0, 0.0, 4000.0),
    }
    kT = BOLTZMANN_EV_PER_K * STC_K
    each_diode = []
    for exponent in _VOC_EXPONENTS[diodes]:
        saturation, ideality = diode_ranges(device, exponent, share=1 / diodes)
        start, most = saturation.start * math.exp(energy / kT), saturation.upper * math.exp(_MOST_ACTIVATION_EV / kT)
        each_diode += [Range(saturation.lower, start, most), ideality, Range(-3.0, 0.0, 3.0)]
    return ranges | dict(zip(per_diode(_OF_A_DIODE, diodes), each_diode, strict=True))


@leaf
def _two_resistances(x: Floats, at: Condition) -> Elements:
    """Eq. A.1–A.3: only Rs and Rsh are free."""
    nNsVth = _POLYCRYSTALLINE_IDEALITY * at.thermal_voltage
    return one_diode(at.isc, at.isc / expm1(at.voc / nNsVth), nNsVth, x[0], x[1])


@leaf
def _thermal(x: Floats, at: Condition) -> Elements:
    """Eq. 3 and 5–8, with the parameters in the order of eq. 17 and 19.

    The paper works at 1000 W/m² only, and leaves open the exponent m of the irradiance in eq. 6. It is 1 here.
    """
    suns = 1.0 if math.isnan(at.irradiance) else at.irradiance / STC_IRRADIANCE_W_M2
    kelvin, two = at.kelvin, x.size > 10
    arrhenius = exp(-x[2] / (BOLTZMANN_EV_PER_K * kelvin))
    warming = kelvin / _IDEALITY_REFERENCE_K
    first = x[4] * power(warming, x[5]) * at.thermal_voltage
    second = x[7] * power(warming, x[8]) * at.thermal_voltage if two else 1.0
    return Elements(
        suns * (x[0] + x[1] * (kelvin - STC_K)),
        (x[3] * arrhenius, x[6] * arrhenius if two else 0.0, 0.0),
        (first, second, 1.0),
        x[-4] * exp(x[-3] * kelvin),
        x[-2] * exp(-x[-1] / kelvin),
        2 if two else 1,
    )
