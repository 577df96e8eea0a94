"""Column headings as papers print them: a symbol and a unit, instead of a name from the code."""

from pvbench.problems.parameters import QUANTITIES, without_diode_number

_OTHERS = {
    "rmse": "RMSE (A)",
    "residual_rmse": "residual RMSE (A)",
    "current_rmse": "current RMSE (A)",
    "module_ideality": "n·Ns",
    "activation_energy_J": "EA (J)",
}


def heading(name: str) -> str:
    """The heading of a column. One that names no quantity only loses its underscores."""
    if (stem := without_diode_number(name)) not in QUANTITIES:
        return _OTHERS.get(name, name.replace("_", " "))
    quantity = QUANTITIES[stem]
    symbol = quantity.symbol + name.removeprefix(stem).replace("_", ",")
    return f"{symbol} ({quantity.unit})" if quantity.unit else symbol
