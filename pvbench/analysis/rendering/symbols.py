"""Column headings as papers print them: a symbol and a unit, instead of a name from the code."""

from pvbench.problems.models import UNITS, without_diode_number

_SYMBOLS = {
    "photocurrent": "Iph",
    "saturation_current": "I0",
    "ideality": "n",
    "nNsVth": "nNsVth",
    "resistance_series": "Rs",
    "resistance_shunt": "Rsh",
    "photocurrent_ref": "Iph,ref",
    "photocurrent_slope": "µIsc",
    "activation_energy": "EA",
    "saturation_prefactor": "I00",
    "ideality_ref": "n,ref",
    "ideality_exponent": "a",
    "series_prefactor": "Rs0",
    "series_coefficient": "Bs",
    "shunt_prefactor": "Rp0",
    "shunt_coefficient": "Bp",
}
_OTHERS = {
    "rmse": "RMSE (A)",
    "residual_rmse": "residual RMSE (A)",
    "current_rmse": "current RMSE (A)",
    "module_ideality": "n·Ns",
    "activation_energy_J": "EA (J)",
}


def heading(name: str) -> str:
    """The heading of a column. One that names no quantity only loses its underscores."""
    if (kind := without_diode_number(name)) not in _SYMBOLS:
        return _OTHERS.get(name, name.replace("_", " "))
    symbol = _SYMBOLS[kind] + name.removeprefix(kind).replace("_", ",")
    return f"{symbol} ({UNITS[kind]})" if UNITS[kind] else symbol
