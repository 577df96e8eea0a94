"""A module's rated values."""

from dataclasses import dataclass, field

from pvbench.data.curve import MOST_CELLS, UsualLimits, cell_temperature
from pvbench.errors import InputError, finite_number, positive_number, whole_number


@dataclass(frozen=True, kw_only=True)
class Rating:
    """The key points at one condition, in A and V, and the printed power in W if there is one."""

    isc: float
    voc: float
    imp: float
    vmp: float
    pmp: float | None = None

    def __post_init__(self) -> None:
        for name in ("isc", "voc", "imp", "vmp"):
            vars(self)[name] = positive_number(name, getattr(self, name))
        if self.pmp is not None:
            vars(self).update(pmp=positive_number("pmp", self.pmp))
        if self.imp >= self.isc:
            raise InputError(f"Imp ({self.imp:g} A) must be below Isc ({self.isc:g} A). Are they swapped?")
        if self.vmp >= self.voc:
            raise InputError(f"Vmp ({self.vmp:g} V) must be below Voc ({self.voc:g} V). Are they swapped?")

    @property
    def power(self) -> float:
        """The printed maximum power in W, or else Imp·Vmp."""
        return self.imp * self.vmp if self.pmp is None else self.pmp

    @property
    def power_mismatch(self) -> float:
        """By what fraction Imp·Vmp misses the printed power."""
        return self.imp * self.vmp / self.power - 1


@dataclass(frozen=True, kw_only=True)
class Noct(Rating):
    """The key points at the nominal operating cell temperature.

    Attributes:
        isc: the short-circuit current, in A.
        voc: the open-circuit voltage, in V.
        imp: the current at maximum power, in A.
        vmp: the voltage at maximum power, in V.
        pmp: the printed maximum power in W, if there is one.
        temperature: of the cells, in °C.
        irradiance: in W/m².
    """

    temperature: float = 45.0
    irradiance: float = 800.0

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            temperature=cell_temperature(self.temperature),
            irradiance=positive_number("irradiance", self.irradiance),
        )


@dataclass(frozen=True, kw_only=True)
class Datasheet(Rating):
    """A module's key points at standard test conditions, and what else its datasheet gives.

    Attributes:
        isc: the short-circuit current, in A.
        voc: the open-circuit voltage, in V.
        imp: the current at maximum power, in A.
        vmp: the voltage at maximum power, in V.
        pmp: the printed maximum power in W, if there is one.
        alpha_isc: the temperature coefficient of Isc, in A/K.
        beta_voc: the temperature coefficient of Voc, in V/K.
        cells: cells in series.
        strings: strings of cells in parallel.
        noct: the key points at the nominal operating cell temperature, if they are given.
        name: what tables and messages call the module.
        usual_limits: as for a ``Curve``.
        gamma_pmp: the temperature coefficient of Pmp in W/K, if it is given.
        efficiency_200: the efficiency at 200 W/m² and 25 °C as a fraction of that at STC, if it is given.
        pan_parameters: the diode parameters that a .PAN file states, to show beside the fitted ones.
        warnings: as for a ``Curve``.
        is_complete: likewise.
    """

    alpha_isc: float
    beta_voc: float
    cells: int
    strings: int = 1
    noct: Noct | None = None
    name: str = "datasheet"
    usual_limits: UsualLimits | None = field(default=None, compare=False)
    gamma_pmp: float | None = None
    efficiency_200: float | None = None
    pan_parameters: dict[str, float] = field(default_factory=dict, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    is_complete: bool = field(default=True, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            alpha_isc=finite_number("alpha_isc", self.alpha_isc),
            beta_voc=finite_number("beta_voc", self.beta_voc),
            cells=whole_number("cells", self.cells, 1, MOST_CELLS),
            strings=whole_number("strings", self.strings, 1, MOST_CELLS),
        )
        if self.gamma_pmp is not None:
            vars(self).update(gamma_pmp=finite_number("gamma_pmp", self.gamma_pmp))
        if self.efficiency_200 is not None:
            vars(self).update(efficiency_200=positive_number("efficiency_200", self.efficiency_200))
        if self.beta_voc >= 0:
            hint = " The two coefficients look swapped." if self.alpha_isc < 0 else " Is its sign missing?"
            raise InputError(
                f"Voc falls with temperature, but beta_voc is {self.beta_voc:+g} V/K "
                f"(alpha_isc is {self.alpha_isc:+g} A/K).{hint}"
            )
