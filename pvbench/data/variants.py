"""Classic curves that circulate in more than one version. Each is recognised by its points, and never by its name."""

from dataclasses import replace

import numpy as np

from pvbench.data.curve import Curve
from pvbench.fingerprints import digest

# By a hash of the points: the curve, and how this version differs from the usual one.
KNOWN_VERSIONS = {
    "f1e993a2865ba0c6": ("pwp201", ""),
    "17c52275ca1a2671": ("pwp201", "with a 26th point"),
    "885400105027b535": ("stm6_40_36", ""),
    "2b1755d9bdf4a4e2": ("stm6_40_36", "without its two end points"),
    "e08aa4dc926e1121": ("stp6_120_36", ""),
    "01294d7c65a1ee58": ("stp6_120_36", "without its two end points"),
}
_PWP201_EXTRA_POINT = (-1.9426, 1.0345)  # V and A


def version_of(curve: Curve) -> tuple[str, str] | None:
    """An entry of ``KNOWN_VERSIONS``, whatever the order of the points."""
    points = sorted(zip(curve.voltage.tolist(), curve.current.tolist(), strict=True))
    return KNOWN_VERSIONS.get(digest(" ".join(f"{volts + 0.0:.4f},{amperes + 0.0:.4f}" for volts, amperes in points)))


def variants_of(curve: Curve) -> dict[str, Curve]:
    """The other versions that can be made from this one, by how they differ from it."""
    order = np.argsort(curve.voltage)
    voltage, current = curve.voltage[order], curve.current[order]
    match version_of(curve):
        case ("pwp201", ""):
            volts, amperes = _PWP201_EXTRA_POINT
            longer = replace(curve, voltage=np.r_[volts, voltage], current=np.r_[amperes, current])
            return {f"with a 26th point, ({volts} V, {amperes} A)": longer}
        case ("pwp201", _):
            return {"with the usual 25 points": replace(curve, voltage=voltage[1:], current=current[1:])}
        case (_, ""):
            return {"without its two end points": replace(curve, voltage=voltage[1:-1], current=current[1:-1])}
    return {}
