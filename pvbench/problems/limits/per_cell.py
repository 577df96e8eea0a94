"""Limits that a paper gives for one cell, scaled to the whole device."""

from pvbench.data.curve import Curve
from pvbench.problems.box import Limits
from pvbench.problems.parameters import quantity_of


def at_terminals(per_cell: Limits, curve: Curve) -> Limits:
    factors = {"A": curve.strings, "A/K": curve.strings, "Ω": (curve.cells or 1) / curve.strings}
    scaled = {}
    for name, (least, most) in per_cell.items():
        factor = factors.get(quantity_of(name).unit, 1)
        scaled[name] = (least * factor, most * factor)
    return scaled
