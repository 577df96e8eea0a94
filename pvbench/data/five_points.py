"""The five key points of King's model, picked from a measured curve."""

from dataclasses import fields

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import FivePoints
from pvbench.data.landmarks import rough_key_points
from pvbench.errors import InputError, finite_number


def picked(curve: Curve, alpha_isc: float | None, beta_voc: float | None) -> FivePoints:
    """The curve's point of most power, and the other four by linear interpolation."""
    key = rough_key_points(curve)
    order = np.argsort(curve.voltage, kind="stable")
    voltage = np.array([0, key.voc / 2, key.vmp, (key.vmp + key.voc) / 2, key.voc])
    current = np.interp(voltage, curve.voltage[order], curve.current[order])
    if not (key.voc / 2 < key.vmp < key.voc and key.imp < key.isc and abs(current[4]) < 0.05 * key.isc):
        raise InputError(
            f"{curve.name} does not have five key points. It must run from short to open circuit, with a knee."
        )
    current[[0, 2, 4]] = key.isc, key.imp, 0
    given = {field.name: getattr(curve, field.name) for field in fields(Curve)}
    coefficients = {"alpha_isc": alpha_isc, "beta_voc": beta_voc}
    given |= {name: finite_number(name, value) for name, value in coefficients.items() if value is not None}
    given.update(voltage=voltage, current=current, name=f"{curve.name} (five points)")
    return FivePoints(**given)
