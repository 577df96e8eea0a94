"""The law of De Soto, Klein and Beckman (Solar Energy 80, 2006), as in pvlib's ``calcparams_desoto``."""

from collections.abc import Mapping

from pvbench.arrays import Floats
from pvbench.data.outline import Outline
from pvbench.jit import leaf
from pvbench.physics import translation
from pvbench.physics.constants import STC_TEMPERATURE_C, thermal_voltage
from pvbench.physics.diode import Elements, one_diode
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.law import STC_K, Law, Range, activation_energy, reference_ranges

REFERENCE_PARAMETERS = (
    *("photocurrent_ref", "photocurrent_slope", "saturation_current_ref", "ideality_ref"),
    *("resistance_series_ref", "resistance_shunt_ref"),
)


def desoto() -> Law:
    """The band gap is fitted too, since it alone sets dVoc/dT once the irradiances have set the ideality."""
    return Law(
        "desoto",
        (*REFERENCE_PARAMETERS, "band_gap"),
        _elements,
        (requirements.several_conditions,),
        ranges=_ranges,
        of_temperature=("photocurrent_slope", "band_gap"),
        to_pvlib=_to_pvlib,
    )


@leaf
def _elements(x: Floats, at: Condition) -> Elements:
    return with_band_gap(x, at, x[6])


@leaf
def with_band_gap(x: Floats, at: Condition, gap_stc: float) -> Elements:
    stc = one_diode(x[0], x[2], x[3] * at.thermal_voltage * STC_K / at.kelvin, x[4], x[5])
    gap = gap_stc * (1 + translation.GAP_SLOPE_PER_K * (at.kelvin - STC_K))
    return translation.desoto(stc, at.irradiance, at.kelvin, x[1], gap_stc, gap)


def _ranges(device: Outline) -> dict[str, Range]:
    return reference_ranges(device) | {"band_gap": Range(0.0, activation_energy(device), 4.0)}


def _to_pvlib(parameters: Mapping[str, float], cells: int) -> dict[str, float]:
    return reference_keywords(parameters, cells) | {
        "EgRef": parameters["band_gap"],
        "dEgdT": translation.GAP_SLOPE_PER_K,
    }


def reference_keywords(parameters: Mapping[str, float], cells: int) -> dict[str, float]:
    return {
        "alpha_sc": parameters["photocurrent_slope"],
        "a_ref": parameters["ideality_ref"] * thermal_voltage(STC_TEMPERATURE_C, cells),
        "I_L_ref": parameters["photocurrent_ref"],
        "I_o_ref": parameters["saturation_current_ref"],
        "R_sh_ref": parameters["resistance_shunt_ref"],
        "R_s": parameters["resistance_series_ref"],
    }
