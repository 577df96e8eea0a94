"""The paper's models."""

import math

from pvbench.arithmetic.elementary import expm1
from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements, one_diode
from pvbench.problems import requirements
from pvbench.problems.layout import Condition
from pvbench.problems.models.base import CircuitModel
from pvbench.problems.parameters import RESISTANCES


def ideal_diode() -> CircuitModel:
    return CircuitModel("ideal_diode", ("photocurrent", "saturation_current", "ideality"), _ideal_diode)


def three_unknowns() -> CircuitModel:
    return CircuitModel("three_unknowns", ("ideality", *RESISTANCES), _three_unknowns, (requirements.key_points,))


@leaf
def _ideal_diode(x: Floats, at: Condition) -> Elements:
    """Eq. 1–5: no resistances."""
    return one_diode(x[0], x[1], x[2] * at.thermal_voltage, 0.0, math.inf)


@leaf
def _three_unknowns(x: Floats, at: Condition) -> Elements:
    """Eq. 23 (corrected) and 24: I0 and Iph make Isc and Voc exact."""
    nNsVth, series, shunt = x[0] * at.thermal_voltage, x[1], x[2]
    at_open_circuit, at_short_circuit = expm1(at.voc / nNsVth), expm1(series * at.isc / nNsVth)
    saturation = (at.isc + (series * at.isc - at.voc) / shunt) / (at_open_circuit - at_short_circuit)
    return one_diode(saturation * at_open_circuit + at.voc / shunt, saturation, nNsVth, series, shunt)
