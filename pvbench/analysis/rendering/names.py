"""The field's names and symbols, for pages, figures and LaTeX. CSV files and the terminal keep the config names."""

import re
from collections import Counter
from collections.abc import Iterable

from pvbench.options import bundled_targets
from pvbench.problems.parameters import QUANTITIES, without_diode_number

# Every other bundled optimiser is known by its config name in capitals.
_ALGORITHMS = {
    "chameleon": "Chameleon swarm",
    "cma_es": "CMA-ES",
    "cs_nms": "CS-NMS",
    "de_adaptive_bounds": "DE with adaptive limits",
    "igwo": "I-GWO",
    "levenberg_marquardt": "Levenberg–Marquardt",
    "lshade": "L-SHADE",
    "nelder_mead": "Nelder–Mead",
    "pattern_search": "Pattern search",
    "quasi_newton": "Quasi-Newton",
    "random_search": "Random search",
    "rcr_ijade": "Rcr-IJADE",
    "reference_fitter": "Reference fitter",
    "salp": "Salp swarm",
    "sparrow": "Sparrow search",
    "trust_region": "Trust region",
    "variable_projection": "Variable projection",
}
_PARTS = {
    "rtc_france": "R.T.C. France",
    "pwp201": "Photowatt-PWP201",
    "stm6_40_36": "STM6-40/36",
    "stp6_120_36": "STP6-120/36",
    "mitsubishi": "Mitsubishi",
    "module72": "72-cell module",
    "kc200gt": "KC200GT",
    "xsi12922": "xSi12922",
    "bp350u": "BP 350U",
    "single_diode": "single diode",
    "double_diode": "double diode",
    "triple_diode": "triple diode",
    "bishop": "Bishop's model",
    "desoto": "De Soto's model",
    "pvsyst": "PVsyst's model",
    "residual_rmse": "residual RMSE",
    "current_rmse": "current RMSE",
    "voltage_rmse": "voltage RMSE",
    "current_mae": "current MAE",
    "nsse": "NSSE",
}
# A label is a name, and then perhaps a mark or some settings.
_NAME = re.compile(r"\w+(?![\w.])")
_OTHERS = {
    "rmse": "RMSE (A)",
    "residual_rmse": "residual RMSE (A)",
    "current_rmse": "current RMSE (A)",
    "isc": "Isc (A)",
    "voc": "Voc (V)",
    "module_ideality": "n·Ns",
    "activation_energy_J": "EA (J)",
}


def part_name(label: str) -> str:
    """Of a dataset, a model or an objective."""
    return _renamed(label, _PARTS)


def algorithm_names(labels: Iterable[str]) -> dict[str, str]:
    """By label. Where a user's optimiser is called like a bundled one, the bundled one keeps its config name."""
    known = {name: _ALGORITHMS.get(name, name.upper()) for name in bundled_targets("algorithm")}
    names = {label: _renamed(label, known) for label in labels}
    counts = Counter(names.values())
    return {label: name if counts[name] == 1 else label for label, name in names.items()}


def _renamed(label: str, names: dict[str, str]) -> str:
    found = _NAME.match(label)
    return names.get(found[0], found[0]) + label[found.end() :] if found else label


def heading(name: str) -> str:
    """The heading of a column. One that names no quantity only loses its underscores."""
    if (stem := without_diode_number(name)) not in QUANTITIES:
        return _OTHERS.get(name, name.replace("_", " "))
    quantity = QUANTITIES[stem]
    symbol = quantity.symbol + name.removeprefix(stem).replace("_", "," if quantity.symbol[-1].isdigit() else "")
    return f"{symbol} ({quantity.unit})" if quantity.unit else symbol
