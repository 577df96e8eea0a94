"""The law of PVsyst version 6, as in pvlib's ``calcparams_pvsyst``."""

from collections.abc import Mapping

from pvbench.arithmetic.elementary import exp
from pvbench.arrays import Floats
from pvbench.data.outline import Outline
from pvbench.jit import leaf
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_IRRADIANCE_W_M2
from pvbench.physics.diode import Elements, one_diode
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.law import STC_K, Law, Range, activation_energy, reference_ranges

_PVLIB_NAMES = {
    "photocurrent_ref": "I_L_ref",
    "photocurrent_slope": "alpha_sc",
    "saturation_current_ref": "I_o_ref",
    "ideality_ref": "gamma_ref",
    "ideality_slope": "mu_gamma",
    "resistance_series_ref": "R_s",
    "resistance_shunt_ref": "R_sh_ref",
    "resistance_shunt_dark": "R_sh_0",
    "shunt_exponent": "R_sh_exp",
    "band_gap": "EgRef",
}
# PVsyst's defaults. The exponent stays fixed unless the user gives it limits, as it does in pvlib's fitters.
SHUNT_EXPONENT, DARK_SHUNT_RATIO = 5.5, 4.0


def pvsyst() -> Law:
    return Law(
        "pvsyst",
        tuple(_PVLIB_NAMES),
        _elements,
        (requirements.several_conditions,),
        ranges=_ranges,
        of_temperature=("photocurrent_slope", "ideality_slope", "band_gap"),
        of_irradiance=("resistance_shunt_dark",),
        to_pvlib=_to_pvlib,
    )


@leaf
def _elements(x: Floats, at: Condition) -> Elements:
    photocurrent, alpha_isc, saturation, ideality_ref, ideality_slope = x[0], x[1], x[2], x[3], x[4]
    series, shunt, dark_shunt, shunt_exponent, band_gap = x[5], x[6], x[7], x[8], x[9]
    suns, warming = at.irradiance / STC_IRRADIANCE_W_M2, at.kelvin - STC_K
    ideality = ideality_ref + ideality_slope * warming
    activation = band_gap / (BOLTZMANN_EV_PER_K * ideality) * (1 / STC_K - 1 / at.kelvin)
    decay = exp(-shunt_exponent)
    bright_shunt = max(0.0, (shunt - dark_shunt * decay) / (1 - decay))
    return one_diode(
        suns * (photocurrent + alpha_isc * warming),
        saturation * (at.kelvin / STC_K) ** 3 * exp(activation),
        ideality * at.thermal_voltage,
        series,
        bright_shunt + (dark_shunt - bright_shunt) * exp(-shunt_exponent * suns),
    )


def _ranges(device: Outline) -> dict[str, Range]:
    ranges = reference_ranges(device)
    ideality, shunt = ranges["ideality_ref"].start, ranges["resistance_shunt_ref"]
    return ranges | {
        "ideality_slope": Range(-0.01 * ideality, 0.0, 0.01 * ideality),
        "resistance_shunt_dark": shunt._replace(start=DARK_SHUNT_RATIO * shunt.start),
        "shunt_exponent": Range(SHUNT_EXPONENT, SHUNT_EXPONENT, SHUNT_EXPONENT),
        "band_gap": Range(0.0, ideality * activation_energy(device), 4.0 * ideality),
    }


def _to_pvlib(parameters: Mapping[str, float], cells: int) -> dict[str, float]:
    return {theirs: parameters[ours] for ours, theirs in _PVLIB_NAMES.items()} | {"cells_in_series": cells}
