"""The paper's form of De Soto's equations."""

from dataclasses import replace

from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C
from pvbench.physics.translation import linear_band_gap, to_kelvin, translate_desoto


def translate_as_printed(circuit: Circuit, *, irradiance: float, temperature: float, alpha_isc: float) -> Circuit:
    """Eq. 24–29: one band gap in both terms of I0, nNsVth ∝ T², and Rsh ∝ G. The units are W/m², °C and A/K."""
    kelvin = to_kelvin(temperature)
    moved = translate_desoto(
        circuit,
        irradiance=irradiance,
        temperature=temperature,
        alpha_isc=alpha_isc,
        band_gap=lambda _: linear_band_gap(kelvin),
    )
    return replace(
        moved,
        nNsVth=tuple(voltage * kelvin / to_kelvin(STC_TEMPERATURE_C) for voltage in moved.nNsVth),
        resistance_shunt=circuit.resistance_shunt * irradiance / STC_IRRADIANCE_W_M2,
    )
