"""Key points read off a measured curve, without a model."""

import numpy as np

from pvbench.data.curve import Curve
from pvbench.errors import InputError
from pvbench.physics.circuit import KeyPoints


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
