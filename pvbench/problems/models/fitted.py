"""A law with values for its parameters, and what a datasheet would say of it."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.errors import InputError
from pvbench.physics import diode
from pvbench.physics.circuit import Circuit, KeyPoints, circuit_of
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems import layout
from pvbench.problems.models.law import Law

LOW_LIGHT_W_M2 = 200.0
LEAST_BAND_GAP_EV = 0.3  # of an effective one. Even germanium has twice this.


class Slopes(NamedTuple):
    """The temperature coefficients at standard test conditions, in A/K, V/K and W/K."""

    alpha_isc: float
    beta_voc: float
    gamma_pmp: float


@dataclass(frozen=True, eq=False)
class FittedLaw:
    """Irradiances are in W/m², and temperatures in °C."""

    law: Law
    parameters: dict[str, float]
    cells: int

    @property
    def band_gap(self) -> float:
        """In eV. A law that has none among its parameters takes silicon's."""
        return self.parameters.get("band_gap", SILICON_GAP_EV)

    def having(self, **parameters: float) -> Self:
        return replace(self, parameters=self.parameters | parameters)

    def circuit(self, irradiance: float = STC_IRRADIANCE_W_M2, temperature: float = STC_TEMPERATURE_C) -> Circuit:
        return circuit_of(self.law.elements(self._vector, _condition(self.cells, irradiance, temperature)))

    def key_points(self, irradiance: float = STC_IRRADIANCE_W_M2, temperature: float = STC_TEMPERATURE_C) -> KeyPoints:
        elements = self.law.elements(self._vector, _condition(self.cells, irradiance, temperature))
        isc, voc, imp, vmp = diode.key_points(elements)
        return KeyPoints(isc=isc, voc=voc, imp=imp, vmp=vmp)

    @cached_property
    def slopes(self) -> Slopes:
        warm, cool = (self.key_points(temperature=STC_TEMPERATURE_C + step) for step in (0.5, -0.5))
        return Slopes(warm.isc - cool.isc, warm.voc - cool.voc, warm.pmp - cool.pmp)

    def efficiency(self, irradiance: float = LOW_LIGHT_W_M2, temperature: float = STC_TEMPERATURE_C) -> float:
        """As a fraction of that at standard test conditions."""
        return self.key_points(irradiance, temperature).pmp * STC_IRRADIANCE_W_M2 / irradiance / self.key_points().pmp

    def to_pvlib(self) -> dict[str, float]:
        if self.law.to_pvlib is None:
            raise InputError(
                f"pvlib has no {self.law.name} model. Use the fit's circuit, or fit desoto, cec or pvsyst."
            )
        return self.law.to_pvlib(self.parameters, self.cells)

    @cached_property
    def _vector(self) -> Floats:
        return np.array([self.parameters[name] for name in self.law.parameters])


@lru_cache(maxsize=1024)
def _condition(cells: int, irradiance: float, temperature: float) -> layout.Condition:
    curve = Curve(np.zeros(1), np.zeros(1), cells=cells, irradiance=irradiance, temperature=temperature)
    return layout.pack_conditions(curve)[0]
