"""The protocol's labels, and what several parts of the report ask of a trial."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from pvbench.paper_tools import Paper

MODELS = ("one diode", "two diodes")
CELLS = 36
SYMBOLS = {
    **{"saturation_current": "I0 (A)", "saturation_current_1": "I0,1 (A)", "saturation_current_2": "I0,2 (A)"},
    **{"ideality": "A", "ideality_1": "A1", "ideality_2": "A2", "photocurrent": "Iph (A)"},
    **{"resistance_series": "Rs (Ω)", "resistance_shunt": "Rp (Ω)"},
    **{"photocurrent_ref": "Iph,Ref (A)", "photocurrent_slope": "μIsc (A/°C)"},
    **{"activation_energy": "EA (eV)", "activation_energy_J": "EA (J)"},
    **{"saturation_prefactor": "I00 (A)", "saturation_prefactor_1": "I00,1 (A)", "saturation_prefactor_2": "I00,2 (A)"},
    **{"ideality_ref": "A0,Ref", "ideality_ref_1": "A0,1", "ideality_ref_2": "A0,2"},
    **{"ideality_exponent": "a", "ideality_exponent_1": "a(1)", "ideality_exponent_2": "a(2)"},
    **{"series_prefactor": "Rs0 (Ω)", "series_coefficient": "Bs (1/K)"},
    **{"shunt_prefactor": "Rp0 (Ω)", "shunt_coefficient": "Bp (K)"},
    **{"fit": "Xfit, fitting points (A)", "check": "Xfit, check points (A)", "temperature": "T (°C)"},
}
_AT_LIMIT = 1e-4  # of the limits' width, since a random search seldom lands exactly on one


def best_of(paper: Paper, *prefix: str) -> tuple[str, ...]:
    """The key of the trial that holds the best run of any algorithm."""
    trials = paper.trials(*prefix)
    return (*prefix, min(trials, key=lambda algorithm: trials[algorithm].values.min()))


def at_limits(parameters: Any, limits: Mapping[str, Sequence[float]]) -> list[str]:
    """The names of the parameters that lie on a limit."""
    reached = []
    for name, (least, most) in limits.items():
        # A saturation current is many decades below its upper limit without being at 0.
        margin = _AT_LIMIT * (most - least) * (1e-9 if name.startswith("saturation") else 1)
        if parameters[name] <= least + margin or math.isclose(parameters[name], most, rel_tol=_AT_LIMIT):
            reached.append(name)
    return reached


def as_symbols(names: Sequence[str]) -> str:
    return "; ".join(SYMBOLS[name].split()[0] for name in names) or "none"
