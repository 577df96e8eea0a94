"""The translation of Li et al. 2023, in which the ideality moves with irradiance and temperature."""

import math
from dataclasses import dataclass

from pvbench.errors import finite_number, positive_number
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, thermal_voltage
from pvbench.physics.translation import to_kelvin

_SERIES_PER_LOG_IRRADIANCE = 0.217


@dataclass(frozen=True, kw_only=True)
class IdealityCorrection:
    """n = n_ref·(1 + per_irradiance·(Gref − G) + per_kelvin·(T − Tref)), eq. 19–21.

    The defaults are the printed coefficients, in m²/W and 1/K.
    """

    per_irradiance: float = 0.016 / (1012.7 - 620)
    per_kelvin: float = 0.005 / (30 - 25)


def translate_li(
    circuit: Circuit,
    *,
    irradiance: float,
    temperature: float,
    alpha_isc: float,
    cells: int,
    reference_irradiance: float = 1000.0,
    reference_temperature: float = 25.0,
    correction: IdealityCorrection | None = None,
) -> Circuit:
    """A circuit at the reference condition, moved to another (Li et al., Clean Energy 7, 2023, eq. 11–21).

        Iph = G/Gref·(Iph,ref + α·ΔT),   I0 = I0,ref·(T/Tref)³·exp((Eg,ref/Tref − Eg/T) / (n_ref·k)),
        Rs = Rs,ref·(T/Tref)³·(1 − 0.217·ln(G/Gref)),   Rsh ∝ 1/G

    Both band gaps come from eq. 16. The 1.121 eV of the text would move I0 even at the reference.

    Args:
        irradiance, reference_irradiance: in W/m².
        temperature, reference_temperature: of the cells, in °C.
        alpha_isc: in A/K.
        cells: in series.
        correction: without one, the idealities stay as they are (eq. 17–18).
    """
    suns = positive_number("irradiance", irradiance) / positive_number("reference_irradiance", reference_irradiance)
    kelvin, reference = to_kelvin(temperature), to_kelvin(reference_temperature)
    warming = kelvin / reference
    activation = (_band_gap(reference) / reference - _band_gap(kelvin) / kelvin) / BOLTZMANN_EV_PER_K
    volts = thermal_voltage(reference_temperature, cells)
    diodes = zip(circuit.saturation_current, circuit.nNsVth, strict=True)
    factor = 1.0
    if correction:
        factor += correction.per_irradiance * (reference_irradiance - irradiance)
        factor += correction.per_kelvin * (kelvin - reference)
    return Circuit(
        photocurrent=suns * (circuit.photocurrent + finite_number("alpha_isc", alpha_isc) * (kelvin - reference)),
        saturation_current=[i0 * warming**3 * math.exp(activation * volts / nNsVth) for i0, nNsVth in diodes],
        nNsVth=[nNsVth * warming * factor for nNsVth in circuit.nNsVth],
        resistance_series=circuit.resistance_series * warming**3 * (1 - _SERIES_PER_LOG_IRRADIANCE * math.log(suns)),
        resistance_shunt=circuit.resistance_shunt / suns,
    )


def _band_gap(kelvin: float) -> float:
    """In eV (eq. 16)."""
    return 1.16 - 7.02e-4 * kelvin**2 / (1108 + kelvin)
