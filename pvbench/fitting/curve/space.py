"""Named parameters and their limits, as the vector and the box that the descent works on."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from pvbench.arrays import Floats
from pvbench.physics.circuit import Circuit
from pvbench.problems.parameters import per_diode, without_diode_number

# Limits may start at nNsVth = 0. Up to this Voc/nNsVth, the square of a diode's current is still finite.
_MOST_VOC_EXPONENT = 250.0
_ROUNDING = 1e-14


class Space:
    """The parameters of one to three diodes, inside limits.

    Args:
        limits: by parameter, or by its name without a diode's number.
        thermal_voltage: Ns·kT/q in V. Without it the diodes have an ``nNsVth`` instead of an ``ideality``.
        voc: of the curve, in V.

    Attributes:
        names: of the vector's entries. ``resistance_shunt`` and each diode's nNsVth are held as reciprocals.
        box: the vector's lower and upper limits.
        linear: how many leading entries the residual is linear in.
    """

    def __init__(
        self, diodes: int, limits: Mapping[str, tuple[float, float]], thermal_voltage: float | None, voc: float
    ) -> None:
        self.diodes, self.linear, self.thermal_voltage, self._voc = diodes, diodes + 2, thermal_voltage, voc
        self.names = _names(diodes, "ideality" if thermal_voltage else "nNsVth")
        self.limits = {name: limits.get(name) or limits[without_diode_number(name)] for name in self.names}
        # An entry is the parameter itself where its numerator is 0, and else numerator/parameter.
        self._numerators = (0.0, 1.0, *[0.0] * (diodes + 1), *[1 / (thermal_voltage or 1.0)] * diodes)
        ends = [
            (numerator / most, numerator / least if least else math.inf) if numerator else (least, most)
            for numerator, (least, most) in zip(self._numerators, self.limits.values(), strict=True)
        ]
        largest_inverse = _MOST_VOC_EXPONENT / voc
        ends[-diodes:] = [(least, max(least, min(most, largest_inverse))) for least, most in ends[-diodes:]]
        self.interchangeable = len(set(ends[2 : self.linear])) == len(set(ends[-diodes:])) == 1
        self.box: Floats = np.array(list(zip(*ends, strict=True)), dtype=np.float64)

    def parameters(self, x: Floats) -> dict[str, float]:
        """The vector's parameters by name. One that rests on a limit equals it exactly."""
        parameters = {}
        for name, numerator, entry in zip(self.names, self._numerators, x.tolist(), strict=True):
            least, most = self.limits[name]
            value = numerator / entry if numerator else entry
            at_least, at_most = value <= least * (1 + _ROUNDING), value >= most * (1 - _ROUNDING)
            parameters[name] = least if at_least else most if at_most else value
        return parameters

    def parameter_deviations(self, x: Floats, deviations: Floats) -> dict[str, float]:
        """Small deviations of the vector's entries, as deviations of the parameters."""
        entries = zip(self.names, self._numerators, x.tolist(), deviations.tolist(), strict=True)
        return {
            name: deviation * numerator / entry**2 if numerator else deviation
            for name, numerator, entry, deviation in entries
        }

    def in_ascending_ideality(self, x: Floats) -> tuple[Floats, "Space"]:
        """The same vector and space, with the diodes renumbered."""
        if self.diodes == 1:
            return x, self
        order = np.argsort(-x[self.linear + 1 :], kind="stable")
        entries = [0, 1, *(2 + order), self.linear, *(self.linear + 1 + order)]
        limits = {name: self.limits[self.names[entry]] for name, entry in zip(self.names, entries, strict=True)}
        return x[entries], Space(self.diodes, limits, self.thermal_voltage, self._voc)

    def without_a_diode(self) -> "Space":
        """The space of one diode fewer, each of which may take any value that one of these may."""
        limits: dict[str, tuple[float, float]] = {}
        for name, (least, most) in self.limits.items():
            lower, upper = limits.get(without_diode_number(name), (least, most))
            limits[without_diode_number(name)] = (min(lower, least), max(upper, most))
        return Space(self.diodes - 1, limits, self.thermal_voltage, self._voc)

    def circuit(self, named: Mapping[str, float]) -> Circuit:
        parameters = [named[name] for name in self.names]
        return Circuit(
            photocurrent=parameters[0],
            saturation_current=parameters[2 : self.linear],
            nNsVth=[value * (self.thermal_voltage or 1.0) for value in parameters[-self.diodes :]],
            resistance_series=parameters[self.linear],
            resistance_shunt=parameters[1],
        )


@cache
def _names(diodes: int, diode_parameter: str) -> tuple[str, ...]:
    linear = ("photocurrent", "resistance_shunt", *per_diode(["saturation_current"], diodes))
    return (*linear, "resistance_series", *per_diode([diode_parameter], diodes))
