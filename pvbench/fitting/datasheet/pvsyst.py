"""PVsyst's law from a datasheet. The key points are matched exactly, and priors settle what the rest leaves open."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from pvbench.arrays import Floats
from pvbench.data.datasheet import Datasheet
from pvbench.fitting.datasheet.family import Family, rated_of
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.models.fitted import LEAST_BAND_GAP_EV, FittedLaw
from pvbench.problems.models.pvsyst import DARK_SHUNT_RATIO, SHUNT_EXPONENT, pvsyst

BETA_MISFIT = 0.1  # Silicon's band gap stays, as in PVsyst, while dVoc/dT is within this fraction of the stated one.
PVSYST = pvsyst()
_MOST_BAND_GAP_EV = 12.0  # Three junctions may count as one cell.
_MOST_IDEALITY_SLOPE = 0.01  # as a fraction of the ideality, per K
# An ideality that rises faster bends Pmp upwards in the heat. The band gap then moves only as far as it must.
_RISING_IDEALITY = 0.001
_HIGH_VOC_EXPONENT = 40.0  # Silicon would have an ideality under 0.7. Only the key points may ask for more.
_DARK_SHUNT_RATIOS = (0.4, 150.0)  # Above 245, the law's Rsh at STC would no longer be its parameter.
# The error that counts as one standard deviation: of the coefficients in 1/K, and else relative.
_GAMMA_ERROR, _BETA_ERROR, _EFFICIENCY_ERROR, _NOCT_ERROR = 2e-6, 2e-5, 2e-4, 0.02
_SHARE_SPREAD, _LOG_EXPONENT_SPREAD, _LOG_RATIO_SPREAD = 0.15, 0.2, 1.0
# Today's silicon modules have this fill factor or more, and their .PAN files state this efficiency at 200 W/m².
_GOOD_FILL_FACTOR, _GOOD_EFFICIENCY, _GOOD_EFFICIENCY_SPREAD = 0.79, 0.98, 0.005


class Prior(NamedTuple):
    """What modules are usually like. benchmarks/datasheet.py validates these values on unseen technologies.

    Attributes:
        shunt_share: of Isc − Imp, which flows through the shunt.
        voc_exponent: Voc/nNsVth.
        doubt_by_fill_factor: how fast the efficiency of good modules ceases to apply as the fill factor falls.
    """

    shunt_share: float = 0.3
    voc_exponent: float = 20.0
    doubt_by_fill_factor: float = 2.0


_USUAL = Prior()


def fit_pvsyst(sheet: Datasheet, family: Family, prior: Prior = _USUAL) -> FittedLaw:
    """The unknowns are ln(Voc/nNsVth), ln(Rsh,0/Rsh), the ideality's relative slope, and perhaps the band gap."""

    def law_at(x: Floats) -> FittedLaw:
        stc = family.parameters(min(sheet.voc / math.exp(x[0]), family.most))
        others = {
            "photocurrent_slope": sheet.alpha_isc,
            "resistance_shunt_dark": stc["resistance_shunt_ref"] * math.exp(x[1]),
            "shunt_exponent": SHUNT_EXPONENT,
            "ideality_slope": stc["ideality_ref"] * float(x[2]),
            "band_gap": float(x[3]) if x.size > 3 else SILICON_GAP_EV,
        }
        return FittedLaw(PVSYST, stc | others, sheet.cells)

    def errors(x: Floats, beta_voc: float | None) -> list[float]:
        law = law_at(x)
        share = sheet.vmp / law.parameters["resistance_shunt_ref"] / (sheet.isc - sheet.imp)
        return [
            *_stated_errors(law, sheet, prior, beta_voc),
            (share - prior.shunt_share) / _SHARE_SPREAD,
            (x[0] - math.log(prior.voc_exponent)) / _LOG_EXPONENT_SPREAD,
            (x[1] - math.log(DARK_SHUNT_RATIO)) / _LOG_RATIO_SPREAD,
        ]

    exponents = np.log(sheet.voc / np.array([family.most, family.least]))
    exponents[1] = min(exponents[1], max(math.log(_HIGH_VOC_EXPONENT), exponents[0] + 0.01))
    slopes, gaps = (-_MOST_IDEALITY_SLOPE, _MOST_IDEALITY_SLOPE), (LEAST_BAND_GAP_EV, _MOST_BAND_GAP_EV)
    limits, scales = np.array([exponents, np.log(_DARK_SHUNT_RATIOS), slopes, gaps]).T, np.array([0.2, 1, 1e-3, 0.2])

    def descend(start: list[float], beta_voc: float | None) -> Floats:
        bounds, scale = limits[:, : len(start)], scales[: len(start)]
        return least_squares(errors, start, bounds=bounds, x_scale=scale, ftol=1e-5, args=(beta_voc,)).x

    start = [min(exponents[0] + 0.25, exponents.mean()), math.log(DARK_SHUNT_RATIO), 0.0]
    physical = descend(start, sheet.beta_voc if sheet.gamma_pmp is None else None)
    misfit = law_at(physical).slopes.beta_voc / sheet.beta_voc - 1
    if abs(misfit) <= BETA_MISFIT or sheet.gamma_pmp is None:
        return law_at(physical)
    effective = descend([*physical, SILICON_GAP_EV], sheet.beta_voc)
    if effective[2] <= _RISING_IDEALITY or misfit < 0:
        return law_at(effective)
    if family.reaches(sheet.alpha_isc, sheet.beta_voc):  # Then it is dPmp/dT that disagrees, and that counts more.
        return law_at(physical)
    return law_at(descend([*physical, SILICON_GAP_EV], (1 + 0.95 * BETA_MISFIT) * sheet.beta_voc))


def _stated_errors(law: FittedLaw, sheet: Datasheet, prior: Prior, beta_voc: float | None) -> list[float]:
    """In standard deviations."""
    if sheet.efficiency_200 is None:
        lacking = max(0.0, _GOOD_FILL_FACTOR - sheet.imp * sheet.vmp / (sheet.isc * sheet.voc))
        errors = [
            (law.efficiency() - _GOOD_EFFICIENCY) / (_GOOD_EFFICIENCY_SPREAD + prior.doubt_by_fill_factor * lacking)
        ]
    else:
        errors = [(law.efficiency() - sheet.efficiency_200) / _EFFICIENCY_ERROR]
    if sheet.gamma_pmp is not None:
        errors.append((law.slopes.gamma_pmp - sheet.gamma_pmp) / sheet.power / _GAMMA_ERROR)
    if beta_voc is not None:
        errors.append((law.slopes.beta_voc - beta_voc) / sheet.voc / _BETA_ERROR)
    if noct := sheet.noct:
        points = vars(law.key_points(noct.irradiance, noct.temperature)).values()
        errors += [(ours / stated - 1) / _NOCT_ERROR for ours, stated in zip(points, rated_of(noct), strict=True)]
    return errors
