"""An equivalent circuit of one to three diodes, for use from Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.errors import InputError, finite_number, positive_number
from pvbench.physics import diode


@dataclass(frozen=True, kw_only=True)
class KeyPoints:
    """Short circuit, open circuit and the maximum power point.

    Attributes:
        isc: the short-circuit current, in A.
        voc: the open-circuit voltage, in V.
        imp: the current at maximum power, in A.
        vmp: the voltage at maximum power, in V.
    """

    isc: float
    voc: float
    imp: float
    vmp: float

    @property
    def pmp(self) -> float:
        """The maximum power, in W."""
        return self.imp * self.vmp

    @property
    def fill_factor(self) -> float:
        return self.pmp / (self.isc * self.voc)


@dataclass(frozen=True, init=False)
class Circuit:
    """I = Iph − Σ I0·(exp((V + I·Rs) / nNsVth) − 1) − (V + I·Rs) / Rsh, at the device's terminals.

    Args:
        photocurrent: Iph, in A.
        saturation_current: I0 in A, or one for each diode.
        nNsVth: ideality × cells in series × kT/q in V, or one for each diode.
        resistance_series: Rs, in Ω.
        resistance_shunt: Rsh, in Ω. It may be infinite.
    """

    photocurrent: float
    saturation_current: tuple[float, ...]
    nNsVth: tuple[float, ...]
    resistance_series: float
    resistance_shunt: float

    def __init__(
        self,
        *,
        photocurrent: float,
        saturation_current: float | Sequence[float],
        nNsVth: float | Sequence[float],
        resistance_series: float,
        resistance_shunt: float,
    ) -> None:
        saturation = tuple(_not_negative("saturation_current", x) for x in _per_diode(saturation_current))
        voltages = tuple(positive_number("nNsVth", x) for x in _per_diode(nNsVth))
        if len(saturation) != len(voltages) or not 1 <= len(voltages) <= diode.MOST_DIODES:
            raise InputError("Give one saturation_current and one nNsVth for each of one to three diodes.")
        if resistance_shunt != np.inf:
            resistance_shunt = _not_negative("resistance_shunt", resistance_shunt)
        vars(self).update(
            photocurrent=finite_number("photocurrent", photocurrent),
            saturation_current=saturation,
            nNsVth=voltages,
            resistance_series=_not_negative("resistance_series", resistance_series),
            resistance_shunt=float(resistance_shunt),
        )

    def current(self, voltage: ArrayLike) -> Floats:
        """Solve the circuit for its current.

        Args:
            voltage: at the terminals, in V.

        Returns:
            The current in A at each voltage.
        """
        return diode.currents_at(elements_of(self), _flat(voltage)).reshape(np.shape(voltage))

    def voltage(self, current: ArrayLike) -> Floats:
        """Solve the circuit for its voltage.

        Args:
            current: at the terminals, in A.

        Returns:
            The voltage in V at each current.
        """
        return diode.voltages_at(elements_of(self), _flat(current)).reshape(np.shape(current))

    def residual(self, voltage: ArrayLike, current: ArrayLike) -> Floats:
        """Put measured points into the circuit's equation.

        Args:
            voltage: of each point, in V.
            current: of each point, in A.

        Returns:
            By how many A the equation's right side exceeds the current, at each point.
        """
        voltage, current = np.broadcast_arrays(voltage, current)
        return diode.residuals_at(elements_of(self), _flat(voltage), _flat(current)).reshape(voltage.shape)

    def key_points(self) -> KeyPoints:
        """Find short circuit, open circuit and the maximum power point."""
        isc, voc, imp, vmp = diode.key_points(elements_of(self))
        return KeyPoints(isc=isc, voc=voc, imp=imp, vmp=vmp)

    def connected(self, *, series: float = 1, parallel: float = 1) -> Self:
        """Connect several such devices, for example to get a module from its cell.

        Args:
            series: devices in each string.
            parallel: strings in parallel.
        """
        ratio = positive_number("series", series) / positive_number("parallel", parallel)
        return type(self)(
            photocurrent=self.photocurrent * parallel,
            saturation_current=[current * parallel for current in self.saturation_current],
            nNsVth=[voltage * series for voltage in self.nNsVth],
            resistance_series=self.resistance_series * ratio,
            resistance_shunt=self.resistance_shunt * ratio,
        )


def elements_of(circuit: Circuit) -> diode.Elements:
    """The circuit as the kernels take it."""
    saturation, nNsVth = (*circuit.saturation_current, 0.0, 0.0), (*circuit.nNsVth, 1.0, 1.0)
    return diode.Elements(
        circuit.photocurrent,
        (saturation[0], saturation[1], saturation[2]),
        (nNsVth[0], nNsVth[1], nNsVth[2]),
        circuit.resistance_series,
        circuit.resistance_shunt,
        len(circuit.nNsVth),
    )


def circuit_of(elements: diode.Elements) -> Circuit:
    """The inverse of ``elements_of``."""
    return Circuit(
        photocurrent=elements.photocurrent,
        saturation_current=elements.saturation_current[: elements.diodes],
        nNsVth=elements.nNsVth[: elements.diodes],
        resistance_series=elements.resistance_series,
        resistance_shunt=elements.resistance_shunt,
    )


def _per_diode(values: Any) -> list[Any]:
    return np.ravel(values).tolist()


def _not_negative(name: str, value: object) -> float:
    number = finite_number(name, value)
    if number < 0:
        raise InputError(f"{name} cannot be negative, but is {number:g}.")
    return number


def _flat(values: ArrayLike) -> Floats:
    """Always a writable, contiguous copy: any other kind of array would compile the kernel again."""
    return np.array(values, dtype=np.float64, order="C").ravel()
