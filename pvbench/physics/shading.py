"""Arrays of unequally lit modules, with bypass and blocking diodes."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import find_peaks

from pvbench.arithmetic.elementary import expm1, log1p
from pvbench.arrays import Floats
from pvbench.errors import InputError, positive_number
from pvbench.jit import kernel
from pvbench.physics.circuit import Circuit, elements_of
from pvbench.physics.constants import thermal_voltage
from pvbench.physics.diode import Elements, junction_current, voltage_at

_HALVINGS = 60
_POINTS_PER_MODULE = 200
_ZOOMS, _ZOOM_POINTS = 6, 21


@dataclass(frozen=True, kw_only=True)
class Diode:
    """I = I0·(exp(V/nVth) − 1), in A and V. By default a Schottky diode that drops 0.4 V at 5 A.

    Attributes:
        saturation_current: I0, in A.
        nVth: the ideality times the thermal voltage, in V.
    """

    saturation_current: float = 1e-6
    nVth: float = thermal_voltage(25.0)

    def __post_init__(self) -> None:
        vars(self).update({name: positive_number(name, value) for name, value in vars(self).items()})


class PowerPeak(NamedTuple):
    voltage: float  # V
    current: float  # A
    power: float  # W


@dataclass(frozen=True)
class ShadedArray:
    """Strings in parallel, each of modules in series. A cell or a substring can stand for a module.

    Attributes:
        strings: the circuit of each module, at its own irradiance and temperature.
        bypass: the diode across each module, or None.
        blocking: the diode in series with each string, or None.
    """

    strings: Sequence[Sequence[Circuit]]
    _: KW_ONLY
    bypass: Diode | None = Diode()
    blocking: Diode | None = Diode()

    def __post_init__(self) -> None:
        if not (self.strings and all(isinstance(string, Sequence) and string for string in self.strings)):
            raise InputError("An array needs at least one string, each a list of at least one circuit.")

    def current(self, voltage: ArrayLike) -> Floats:
        """Solve the array for its current.

        Args:
            voltage: at the terminals, in V. It must not be negative.

        Returns:
            The current in A at each voltage.
        """
        flat = np.array(voltage, dtype=np.float64).ravel()
        if not (flat >= 0).all():
            raise InputError("An array's voltage must be a number of 0 or more.")
        return np.sum([self._string_current(string, flat) for string in self.strings], axis=0).reshape(
            np.shape(voltage)
        )

    def curve(self, points: int = 500) -> tuple[Floats, Floats]:
        """The I-V curve, from 0 V to the highest string's open-circuit voltage.

        Args:
            points: how many evenly spaced voltages.

        Returns:
            The voltages in V, and the currents in A.
        """
        highest = max(sum(module.key_points().voc for module in string) for string in self.strings)
        voltage = np.linspace(0, highest, points)
        return voltage, self.current(voltage)

    def peaks(self) -> list[PowerPeak]:
        """Find every local maximum of the power.

        Returns:
            The voltage in V, the current in A and the power in W of each, in order of voltage.
        """
        voltage, current = self.curve(_POINTS_PER_MODULE * max(map(len, self.strings)))
        power = voltage * current
        peaks = []
        for index in find_peaks(power, prominence=1e-9 * power.max())[0]:
            near, best = voltage, index
            for _ in range(_ZOOMS):
                near = np.linspace(near[max(best - 1, 0)], near[min(best + 1, near.size - 1)], _ZOOM_POINTS)
                flowing = self.current(near)
                best = np.argmax(near * flowing)
            peaks.append(PowerPeak(float(near[best]), float(flowing[best]), float(near[best] * flowing[best])))
        return peaks

    def _string_current(self, string: Sequence[Circuit], voltage: Floats) -> Floats:
        """By bisection: a string's voltage falls as its current rises."""
        bypass = (self.bypass.saturation_current, self.bypass.nVth) if self.bypass else (0.0, 1.0)
        modules = [elements_of(module) for module in string]
        # Some module has at least an even share of the voltage, and some at most.
        at_even_share = np.array([module.current(voltage / len(string)) for module in string])
        low, high = at_even_share.min(axis=0) - bypass[0], at_even_share.max(axis=0)
        if self.blocking:
            low, high = np.full_like(low, -self.blocking.saturation_current), np.maximum(high, 0)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            total = sum(_module_voltages(module, *bypass, middle) for module in modules)
            if self.blocking:
                with np.errstate(divide="ignore"):
                    total -= self.blocking.nVth * np.log1p(middle / self.blocking.saturation_current)
            low, high = np.where(total > voltage, middle, low), np.where(total > voltage, high, middle)
        return (low + high) / 2


@kernel
def _module_voltages(module: Elements, bypass_current: float, bypass_volts: float, current: Floats) -> Floats:
    """The voltage at which a module and its bypass diode together pass each current."""
    voltage = np.empty(current.size)
    for j in range(current.size):
        voltage[j] = voltage_at(module, current[j])
        if bypass_current == 0.0:
            continue
        # The junction voltage lies between those at which each would pass it alone.
        low = -bypass_volts * log1p(max(current[j], 0.0) / bypass_current)
        high = max(voltage[j], 0.0) + module.resistance_series * module.photocurrent
        for _ in range(_HALVINGS):
            junction = (low + high) / 2
            own = junction_current(module, junction)[0]
            voltage[j] = junction - own * module.resistance_series
            if own + bypass_current * expm1(-voltage[j] / bypass_volts) > current[j]:
                low = junction
            else:
                high = junction
    return voltage
