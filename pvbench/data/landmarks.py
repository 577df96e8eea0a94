"""Key points, and the five points of King's model, read off a measured curve without a model."""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from pvbench.data.curve import Curve
from pvbench.data.dataset import FivePoints
from pvbench.errors import InputError, finite_number
from pvbench.physics.circuit import KeyPoints

# The nearest point stands in for Isc up to this fraction of Voc, and for Voc up to this fraction of Isc.
# For a usual curve that is right to about 1 %.
_NEAR_SHORT_CIRCUIT, _NEAR_OPEN_CIRCUIT = 0.2, 0.05


class MeasuredPoints(NamedTuple):
    """Isc in A, Voc in V and Pmp in W. Isc or Voc is None where the curve stops well short of it."""

    isc: float | None
    voc: float | None
    pmp: float


def measured_points(curve: Curve, rough: KeyPoints) -> MeasuredPoints:
    """Those of a curve's ``rough_key_points`` that its points really reach."""
    has_isc = curve.voltage.min() <= _NEAR_SHORT_CIRCUIT * rough.voc
    has_voc = curve.current.min() <= _NEAR_OPEN_CIRCUIT * rough.isc
    order = np.argsort(curve.voltage, kind="stable")
    isc = float(np.interp(0.0, curve.voltage[order], curve.current[order]))  # The rough one is never below Imp.
    return MeasuredPoints(isc if has_isc else None, rough.voc if has_voc else None, rough.pmp)


def rough_key_points(curve: Curve) -> KeyPoints:
    """Isc and Voc by interpolation, and the measured point of most power.

    Where the curve stops short of an axis, its nearest point stands in.
    """
    order = np.argsort(curve.voltage, kind="stable")
    voltage, current = curve.voltage[order], curve.current[order]
    power = np.where(voltage > 0, voltage * current, 0.0)
    peak = int(np.argmax(power))
    if power[peak] <= 0:
        raise InputError(
            f"{curve.name} has no point that delivers power. A light curve is needed, with the photocurrent positive."
        )
    isc = max(np.interp(0.0, voltage, current), current[peak])
    beyond = peak + np.flatnonzero(current[peak:] <= 0)
    crossing = [beyond[0], beyond[0] - 1] if beyond.size else [-1]
    voc = np.interp(0.0, current[crossing], voltage[crossing])
    return KeyPoints(isc=float(isc), voc=float(voc), imp=float(current[peak]), vmp=float(voltage[peak]))


def five_points_of(curve: Curve, alpha_isc: float | None, beta_voc: float | None) -> FivePoints:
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
