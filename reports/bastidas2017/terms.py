"""The paper's symbols, and what its sections share."""

from typing import Any

from pvbench import Problem, Trial
from pvbench.experiments.bastidas2017.data import FivePoints

AXES = {
    "photocurrent": "Iph (A)",
    "saturation_current": "Isat (A)",
    "ideality": "η",
    "resistance_series": "Rs (Ω)",
    "resistance_shunt": "Rh (Ω)",
}
STC = ("estimates", "1000 W/m², 25 °C", "PM")
STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C = 1000.0, 25.0
# The paper gives no stopping rule. These are the labels of our two readings.
STOPS = {
    "PM": "if the GA stops after 50 generations without progress",
    "PM, whole budget": "if the GA uses its whole budget",
}
COST, NSSE = "Cost (eq. 4)", "NSSE (%)"


def points_of(problem: Problem) -> FivePoints:
    assert isinstance(problem.dataset, FivePoints)
    return problem.dataset


def nsse_of(problem: Problem, parameters: Any) -> float:
    return Problem(problem.dataset, objective="nsse").cost(parameters)


def typical_run(trial: Trial) -> dict[str, float]:
    """The run of median cost. The paper shows single runs, not the best of many."""
    return trial.runs.sort_values("value").iloc[len(trial.runs) // 2].to_dict()
