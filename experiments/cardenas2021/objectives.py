"""The paper's objective."""

import math

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements, key_points
from pvbench.physics.translation import desoto, varshni_band_gap
from pvbench.problems import requirements
from pvbench.problems.layout import Condition, Measurements, call_model
from pvbench.problems.objectives.base import Objective
from pvbench.problems.predictions import is_defined


def stc_noct_error() -> Objective:
    return Objective("stc_noct_error", "%", _stc_noct_error, (requirements.noct_values,))


@leaf
def _relative_rms(circuit: Elements, rated: Condition) -> float:
    isc, voc, imp, vmp = key_points(circuit)
    currents = (isc / rated.isc - 1) ** 2 + (imp / rated.imp - 1) ** 2
    voltages = (voc / rated.voc - 1) ** 2 + (vmp / rated.vmp - 1) ** 2
    return math.sqrt((currents + voltages + (imp * vmp / rated.pmp - 1) ** 2) / 5)


@leaf
def _stc_noct_error(x: Floats, data: Measurements) -> float:
    """Eq. 47: J, the mean of the key points' relative RMS at STC and NOCT."""
    stc, noct = data.conditions[0], data.conditions[1]
    circuit = call_model(data.model, x, stc)
    if not is_defined(circuit):
        return math.inf
    gap_stc, gap = varshni_band_gap(stc.kelvin), varshni_band_gap(noct.kelvin)
    warm = desoto(circuit, noct.irradiance, noct.kelvin, noct.alpha_isc, gap_stc, gap)
    return 100 * (_relative_rms(circuit, stc) + _relative_rms(warm, noct)) / 2
