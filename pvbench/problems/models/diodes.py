"""One, two or three diodes, with a series and a shunt resistance."""

from pvbench.arrays import Floats
from pvbench.jit import leaf
from pvbench.physics.diode import Elements
from pvbench.problems.layout import Condition
from pvbench.problems.models.base import CircuitModel
from pvbench.problems.parameters import RESISTANCES, per_diode

DIODE_COUNTS = {"single_diode": 1, "double_diode": 2, "triple_diode": 3}


def single_diode() -> CircuitModel:
    return diode_model("single_diode")


def double_diode() -> CircuitModel:
    return diode_model("double_diode")


def triple_diode() -> CircuitModel:
    return diode_model("triple_diode")


def diode_model(name: str) -> CircuitModel:
    diodes = DIODE_COUNTS[name]
    parameters = ("photocurrent", *per_diode(("saturation_current", "ideality"), diodes), *RESISTANCES)
    return CircuitModel(name, parameters, diode_elements, diodes=diodes)


@leaf
def diode_elements(x: Floats, at: Condition) -> Elements:
    """Iph, then I0 and n of each diode, then Rs and Rsh."""
    count = (x.size - 3) // 2
    volts = at.thermal_voltage
    saturation = (x[1], x[3] if count > 1 else 0.0, x[5] if count > 2 else 0.0)
    nNsVth = (x[2] * volts, x[4] * volts if count > 1 else 1.0, x[6] * volts if count > 2 else 1.0)
    return Elements(x[0], saturation, nNsVth, x[-2], x[-1], count)
