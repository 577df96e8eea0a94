"""The translation of Li et al. 2023, in which the ideality moves with irradiance and temperature."""

from dataclasses import dataclass

from pvbench.arithmetic.elementary import exp, log
from pvbench.errors import finite_number, positive_number
from pvbench.jit import leaf
from pvbench.physics.circuit import Circuit, circuit_of, elements_of
from pvbench.physics.constants import BOLTZMANN_EV_PER_K, thermal_voltage
from pvbench.physics.diode import Elements
from pvbench.physics.translation import to_kelvin

_SERIES_PER_LOG_IRRADIANCE = 0.217


@dataclass(frozen=True, kw_only=True)
class IdealityCorrection:
    """n = n_ref·(1 + per_irradiance·(Gref − G) + per_kelvin·(T − Tref)), eq. 19–21.

    The defaults are the printed coefficients, in m²/W and 1/K.

    Attributes:
        per_irradiance: the relative rise of the ideality as the irradiance falls, in m²/W.
        per_kelvin: its relative rise with the temperature, in 1/K.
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
        circuit: the device at the reference condition.
        irradiance: of the new condition, in W/m².
        temperature: of the cells at the new condition, in °C.
        alpha_isc: in A/K.
        cells: in series.
        reference_irradiance: in W/m².
        reference_temperature: of the cells, in °C.
        correction: without one, the idealities stay as they are (eq. 17–18).
    """
    suns = positive_number("irradiance", irradiance) / positive_number("reference_irradiance", reference_irradiance)
    kelvin, reference = to_kelvin(temperature), to_kelvin(reference_temperature)
    factor = 1.0
    if correction:
        factor += correction.per_irradiance * (reference_irradiance - irradiance)
        factor += correction.per_kelvin * (kelvin - reference)
    volts, alpha_isc = thermal_voltage(reference_temperature, cells), finite_number("alpha_isc", alpha_isc)
    return circuit_of(translated(elements_of(circuit), volts, suns, reference, kelvin, alpha_isc, factor))


@leaf
def translated(
    circuit: Elements, volts: float, suns: float, reference: float, kelvin: float, alpha_isc: float, correction: float
) -> Elements:
    """Eq. 11–21, from the temperature ``reference`` to ``kelvin``, both in K.

    ``volts`` is Ns·kT/q at the reference, ``suns`` is G/Gref, ``alpha_isc`` is in A/K, and ``correction`` is the
    factor on each ideality.
    """
    warming = kelvin / reference
    activation = volts * (_band_gap(reference) / reference - _band_gap(kelvin) / kelvin) / BOLTZMANN_EV_PER_K
    saturation, nNsVth, widening = circuit.saturation_current, circuit.nNsVth, warming * correction
    return Elements(
        suns * (circuit.photocurrent + alpha_isc * (kelvin - reference)),
        (
            saturation[0] * warming**3 * exp(activation / nNsVth[0]),
            saturation[1] * warming**3 * exp(activation / nNsVth[1]) if circuit.diodes > 1 else 0.0,
            saturation[2] * warming**3 * exp(activation / nNsVth[2]) if circuit.diodes > 2 else 0.0,
        ),
        (nNsVth[0] * widening, nNsVth[1] * widening, nNsVth[2] * widening),
        circuit.resistance_series * warming**3 * (1 - _SERIES_PER_LOG_IRRADIANCE * log(suns)),
        circuit.resistance_shunt / suns,
        circuit.diodes,
    )


@leaf
def _band_gap(kelvin: float) -> float:
    """In eV (eq. 16)."""
    return 1.16 - 7.02e-4 * kelvin**2 / (1108 + kelvin)
