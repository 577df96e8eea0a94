"""The field's names for parameters, and what each name says about its quantity."""

import re
from collections.abc import Sequence
from typing import NamedTuple


class Quantity(NamedTuple):
    symbol: str
    unit: str = ""
    logarithmic: bool = False  # whether `log` coordinates give it a logarithmic axis
    may_be_negative: bool = False


# Stored trials hold only the names, so reports need these even where the model itself is absent.
QUANTITIES = {
    "photocurrent": Quantity("Iph", "A"),
    "saturation_current": Quantity("I0", "A", logarithmic=True),
    "ideality": Quantity("n"),
    "nNsVth": Quantity("nNsVth", "V"),
    "resistance_series": Quantity("Rs", "Ω"),
    "resistance_shunt": Quantity("Rsh", "Ω"),
    # Reverse breakdown, and recombination in thin films.
    "d2mutau": Quantity("d²/µτ", "V"),
    "NsVbi": Quantity("NsVbi", "V"),
    "breakdown_factor": Quantity("abr"),
    "breakdown_voltage": Quantity("Vbr", "V", may_be_negative=True),
    "breakdown_exp": Quantity("m"),
    # Laws of temperature.
    "photocurrent_ref": Quantity("Iph,ref", "A"),
    "photocurrent_slope": Quantity("µIsc", "A/K", may_be_negative=True),
    "activation_energy": Quantity("EA", "eV"),
    "saturation_prefactor": Quantity("I00", "A", logarithmic=True),
    "ideality_ref": Quantity("n,ref"),
    "ideality_exponent": Quantity("a", may_be_negative=True),
    "series_prefactor": Quantity("Rs0", "Ω"),
    "series_coefficient": Quantity("Bs", "1/K", may_be_negative=True),
    "shunt_prefactor": Quantity("Rp0", "Ω"),
    "shunt_coefficient": Quantity("Bp", "K", may_be_negative=True),
    # Laws of irradiance and temperature. A name that ends in _ref is a value at standard test conditions.
    "saturation_current_ref": Quantity("I0,ref", "A", logarithmic=True),
    "resistance_series_ref": Quantity("Rs,ref", "Ω"),
    "resistance_shunt_ref": Quantity("Rsh,ref", "Ω", logarithmic=True),
    "resistance_shunt_dark": Quantity("Rsh,0", "Ω", logarithmic=True),
    "shunt_exponent": Quantity("Rsh,exp"),
    "adjust": Quantity("Adjust", "%", may_be_negative=True),
    "band_gap": Quantity("Eg", "eV"),
    "ideality_slope": Quantity("µn", "1/K", may_be_negative=True),
    "ideality_per_irradiance": Quantity("cG", "m²/W", may_be_negative=True),
    "ideality_per_kelvin": Quantity("cT", "1/K", may_be_negative=True),
}
RESISTANCES = ("resistance_series", "resistance_shunt")


def quantity_of(parameter: str) -> Quantity:
    """Nothing is assumed of a name that is a user's own."""
    return QUANTITIES.get(without_diode_number(parameter), Quantity(parameter, may_be_negative=True))


def without_diode_number(parameter: str) -> str:
    return re.sub(r"_\d$", "", parameter)


def per_diode(names: Sequence[str], diodes: int) -> tuple[str, ...]:
    """The names for each diode in turn, numbered if there are several."""
    return tuple(names) if diodes == 1 else tuple(f"{name}_{k}" for k in range(1, diodes + 1) for name in names)
