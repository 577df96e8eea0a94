"""A circuit's elements at another irradiance and temperature."""

from collections.abc import Callable

from pvbench.arithmetic.elementary import exp
from pvbench.errors import InputError, finite_number, positive_number
from pvbench.jit import leaf
from pvbench.physics.circuit import Circuit, circuit_of, elements_of
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C, ZERO_CELSIUS_K
from pvbench.physics.diode import Elements

_STC_K = STC_TEMPERATURE_C + ZERO_CELSIUS_K
SILICON_GAP_EV = 1.121
GAP_SLOPE_PER_K = -0.0002677


@leaf
def varshni_band_gap(kelvin: float) -> float:
    """Silicon's band gap in eV (Cárdenas-Bravo et al. 2021, eq. 22)."""
    return 1.166 - 4.73e-4 * kelvin**2 / (636.0 + kelvin)


@leaf
def linear_band_gap(kelvin: float) -> float:
    """Silicon's band gap in eV, as De Soto et al. and pvlib have it."""
    return SILICON_GAP_EV * (1 + GAP_SLOPE_PER_K * (kelvin - _STC_K))


@leaf
def desoto(stc: Elements, irradiance: float, kelvin: float, alpha_isc: float, gap_stc: float, gap: float) -> Elements:
    """De Soto's equations, given the band gap in eV at 25 °C and at the new temperature."""
    suns, warming = irradiance / STC_IRRADIANCE_W_M2, kelvin / _STC_K
    growth = warming**3 * exp((gap_stc / _STC_K - gap / kelvin) / BOLTZMANN_EV_PER_K)
    saturation, nNsVth = stc.saturation_current, stc.nNsVth
    return Elements(
        suns * (stc.photocurrent + alpha_isc * (kelvin - _STC_K)),
        (saturation[0] * growth, saturation[1] * growth, saturation[2] * growth),
        (nNsVth[0] * warming, nNsVth[1] * warming, nNsVth[2] * warming),
        stc.resistance_series,
        stc.resistance_shunt / suns,
        stc.diodes,
    )


def translate_desoto(
    circuit: Circuit,
    *,
    irradiance: float,
    temperature: float,
    alpha_isc: float,
    band_gap: Callable[[float], float] = linear_band_gap,
) -> Circuit:
    """A circuit at standard test conditions, moved to others (De Soto et al., Solar Energy 80, 2006).

    Args:
        irradiance: in W/m².
        temperature: of the cells, in °C.
        alpha_isc: in A/K.
        band_gap: in eV, at a temperature in K.
    """
    irradiance, kelvin = positive_number("irradiance", irradiance), to_kelvin(temperature)
    alpha_isc = finite_number("alpha_isc", alpha_isc)
    return circuit_of(desoto(elements_of(circuit), irradiance, kelvin, alpha_isc, band_gap(_STC_K), band_gap(kelvin)))


def to_kelvin(temperature: float) -> float:
    """A user's temperature in °C, checked and in K."""
    kelvin = finite_number("temperature", temperature) + ZERO_CELSIUS_K
    if kelvin <= 0:
        raise InputError(f"temperature must be above absolute zero, not {temperature:g} °C.")
    return kelvin
