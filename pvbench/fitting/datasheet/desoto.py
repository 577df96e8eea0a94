"""De Soto's law from a datasheet, and the CEC's adjustment of it to the temperature coefficient of Pmp."""

from scipy.optimize import brentq

from pvbench.data.datasheet import Datasheet
from pvbench.fitting.datasheet import exact_circuits
from pvbench.fitting.datasheet.family import Family, rated_of
from pvbench.physics.constants import ZERO_CELSIUS_K
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.models.cec import cec
from pvbench.problems.models.desoto import desoto
from pvbench.problems.models.fitted import FittedLaw

# At −100 %, Voc would not depend on the temperature. Where dVoc/dT is out of reach, α alone must give dPmp/dT.
_ADJUST_PERCENT = (-90.0, 1000.0)
DESOTO, CEC = desoto(), cec()
_REACHED = 1e-6  # relative misfit of dVoc/dT


def fit_desoto(sheet: Datasheet, family: Family) -> FittedLaw:
    """dVoc/dT settles nNsVth, with any NOCT values. The band gap moves only if no nNsVth reaches that slope."""
    rated, alpha, beta = rated_of(sheet), sheet.alpha_isc, sheet.beta_voc
    nNsVth, gap = exact_circuits.nNsVth_for_slope(rated, family.least, family.most, alpha, beta), SILICON_GAP_EV
    circuit = exact_circuits.circuit_with(rated, nNsVth)
    slope, steeper = (exact_circuits.voc_slope(circuit, alpha, each) for each in (gap, gap + 1))
    if abs(slope / beta - 1) > _REACHED:
        gap += (beta - slope) / (steeper - slope)  # The slope is linear in the band gap.
    if noct := sheet.noct:
        at_noct = rated_of(noct), noct.irradiance, noct.temperature + ZERO_CELSIUS_K
        nNsVth = exact_circuits.nNsVth_for_condition(rated, family.least, family.most, alpha, beta, gap, *at_noct)
    return FittedLaw(DESOTO, family.parameters(nNsVth) | {"photocurrent_slope": alpha, "band_gap": gap}, sheet.cells)


def fit_cec(sheet: Datasheet, family: Family) -> tuple[FittedLaw, float]:
    """The law, and Adjust in %. That scales α down and β up, until dPmp/dT is the datasheet's (Dobos 2012)."""

    def adjusted(percent: float) -> FittedLaw:
        alpha, beta = sheet.alpha_isc * (1 - percent / 100), sheet.beta_voc * (1 + percent / 100)
        nNsVth = exact_circuits.nNsVth_for_slope(rated_of(sheet), family.least, family.most, alpha, beta)
        return FittedLaw(CEC, family.parameters(nNsVth) | {"photocurrent_slope": alpha}, sheet.cells)

    if (gamma := sheet.gamma_pmp) is None:
        return adjusted(0.0), 0.0
    misses = {end: adjusted(end).slopes.gamma_pmp - gamma for end in _ADJUST_PERCENT}
    if min(misses.values()) < 0 < max(misses.values()):
        percent = brentq(lambda each: adjusted(each).slopes.gamma_pmp - gamma, *misses, xtol=1e-6)
    else:
        percent = min(misses, key=lambda end: abs(misses[end]))
    return adjusted(percent), percent
