"""Limits that papers print."""

from pvbench.data.curve import Curve
from pvbench.problems.box import Limits
from pvbench.problems.models import UNITS, Model, without_diode_number

# At the terminals, as nearly all papers on these two curves have them.
CLASSIC_LIMITS: dict[str, Limits] = {
    "rtc_france": {
        "photocurrent": (0, 1),
        "saturation_current": (0, 1e-6),
        "ideality": (1, 2),
        "resistance_series": (0, 0.5),
        "resistance_shunt": (0, 100),
    },
    "pwp201": {
        "photocurrent": (0, 2),
        "saturation_current": (0, 5e-5),
        "ideality": (1, 2),
        "resistance_series": (0, 2),
        "resistance_shunt": (0, 2000),
    },
}

# Table 2, for one cell.
_LI2023: Limits = {
    "photocurrent": (0, 6),
    "saturation_current": (0, 0.01),
    "ideality_1": (0.8, 1.2),
    "ideality_2": (1.8, 2.2),
    "resistance_series": (0, 5),
    "resistance_shunt": (0, 800),
}

# Eq. 14, 16, 18 and 20, for one cell.
_BARTH2016: Limits = {
    "photocurrent": (1, 2),
    "saturation_current": (0, 1e-4),
    "ideality": (0.5, 2.5),
    "ideality_1": (0.5, 1.5),
    "ideality_2": (1.5, 3.5),
    "resistance_series": (0, 2),
    "resistance_shunt": (50, 1e4),
    "photocurrent_ref": (1, 2),
    "photocurrent_slope": (1e-3, 1.5e-3),
    "activation_energy": (0.5, 1.3),
    "saturation_prefactor": (0, 1e11),
    "saturation_prefactor_2": (0, 1e9),
    "ideality_ref": (0.5, 5),
    "ideality_ref_2": (2.5, 7),
    "ideality_exponent": (0.4, 1.5),
    "series_prefactor": (0, 1),
    "series_coefficient": (0, 0.1),
    "shunt_prefactor": (50, 1e4),
    "shunt_coefficient": (500, 1100),
}


def li2023_limits(curve: Curve) -> Limits:
    return _at_terminals(_LI2023, curve)


def barth2016_limits(curve: Curve, model: Model) -> Limits:
    appendix = {"resistance_shunt": (0, 1e4)} if model.name == "two_resistances" else {}
    return _at_terminals({**_BARTH2016, **appendix}, curve)


def _at_terminals(per_cell: Limits, curve: Curve) -> Limits:
    factors = {"A": curve.strings, "A/K": curve.strings, "Ω": (curve.cells or 1) / curve.strings}
    scaled = {}
    for name, (least, most) in per_cell.items():
        factor = factors.get(UNITS[without_diode_number(name)], 1)
        scaled[name] = (least * factor, most * factor)
    return scaled
