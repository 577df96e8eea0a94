"""The paper's translation to other conditions, under each reading of its band gap."""

from pvbench.data.classic import KC200GT
from pvbench.physics.circuit import Circuit
from pvbench.physics.translation import linear_band_gap, translate_desoto, varshni_band_gap

AS_PRINTED = "eq. 22 as printed"


def _textbook_band_gap(kelvin: float) -> float:
    """Eq. 22 with silicon's usual 1.170 eV at 0 K, where the paper prints 1.166 eV."""
    return varshni_band_gap(kelvin) + (1.170 - 1.166)


BAND_GAPS = {
    AS_PRINTED: varshni_band_gap,
    "eq. 22 with 1.170 eV": _textbook_band_gap,
    "linear band gap": linear_band_gap,
}


def at_noct(circuit: Circuit, band_gap: str = AS_PRINTED) -> Circuit:
    """A circuit of KC200GT at 800 W/m² and 47 °C. ``band_gap`` is a key of ``BAND_GAPS``."""
    return translate_desoto(
        circuit, irradiance=800, temperature=47, alpha_isc=KC200GT.alpha_isc, band_gap=BAND_GAPS[band_gap]
    )
