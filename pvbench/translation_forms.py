"""Public names whose arguments reach into a paper's folder. Nothing else in pvbench knows a paper by name."""

from typing import Literal

from pvbench.errors import unknown
from pvbench.physics import translation
from pvbench.physics.circuit import Circuit


def translate_desoto(
    circuit: Circuit,
    *,
    irradiance: float,
    temperature: float,
    alpha_isc: float,
    form: Literal["standard", "varshni", "bastidas2017"] = "standard",
) -> Circuit:
    """A circuit at standard test conditions, moved to others (De Soto et al., Solar Energy 80, 2006).

        Iph = G/Gref·(Iph,ref + α·ΔT),   I0 = I0,ref·(T/Tref)³·exp(Eg,ref/kTref − Eg/kT),
        nNsVth ∝ T,   Rs constant,   Rsh ∝ 1/G

    Args:
        circuit: at 1000 W/m² and 25 °C.
        irradiance: in W/m².
        temperature: of the cells, in °C.
        alpha_isc: the temperature coefficient of Isc, in A/K.
        form: ``standard`` has pvlib's linear band gap, and ``varshni`` that of Cárdenas-Bravo et al. 2021.
            ``bastidas2017`` is that paper's eq. 24–29 as printed: one band gap in both terms of I0,
            nNsVth ∝ T², and Rsh ∝ G.
    """
    condition = {"irradiance": irradiance, "temperature": temperature, "alpha_isc": alpha_isc}
    if form == "bastidas2017":
        from pvbench.experiments.bastidas2017.translation import translate_as_printed

        return translate_as_printed(circuit, **condition)
    band_gaps = {"standard": translation.linear_band_gap, "varshni": translation.varshni_band_gap}
    if form not in band_gaps:
        raise unknown("form", form, (*band_gaps, "bastidas2017"))
    return translation.translate_desoto(circuit, **condition, band_gap=band_gaps[form])
