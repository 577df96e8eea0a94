"""The paper's constants, its translation, and the labels of the protocol."""

import pandas as pd

from pvbench import Circuit, Curve, IdealityCorrection, translate_li
from pvbench.paper_tools import Paper, curves_of

CELLS = 36
ALPHA_ISC = 2.5e-3  # A/K. The paper gives none; 0.05 %/K is usual for crystalline silicon.
REFERENCE_W_M2, REFERENCE_C = 1012.7, 24.9
PAPERS_TERMS = "equal iterations"
AHA_TRIAL = ("comparison", "AHA", PAPERS_TERMS)
CORRECTIONS = {"unrefined": None, "refined": IdealityCorrection()}


def condition_of(curve: Curve) -> tuple[float, float]:
    """In W/m² and °C."""
    assert curve.irradiance is not None and curve.temperature is not None
    return curve.irradiance, curve.temperature


def reference_cell(paper: Paper) -> Curve:
    """The curve that the algorithms fit, for one cell."""
    return curves_of(paper.problem(*AHA_TRIAL).dataset)[0]


def printed_modules(paper: Paper) -> dict[str, Circuit]:
    """The module's circuit for each row of Table 3 that lies inside the limits of Table 2."""
    problem = paper.problem(*AHA_TRIAL)
    return {
        str(algorithm): problem.circuits(row)[0].connected(series=CELLS)
        for algorithm, row in paper.printed("table3").astype(float).iterrows()
        if is_inside_limits(paper, row)
    }


def is_inside_limits(paper: Paper, row: "pd.Series[float]") -> bool:
    return all(least <= row[name] <= most for name, (least, most) in paper.problem(*AHA_TRIAL).limits.items())


def moved(
    circuit: Circuit,
    to: Curve,
    correction: IdealityCorrection | None,
    origin: tuple[float, float] = (REFERENCE_W_M2, REFERENCE_C),
) -> Circuit:
    """Eq. 11–21, to the curve's own condition."""
    irradiance, temperature = condition_of(to)
    return translate_li(
        circuit,
        irradiance=irradiance,
        temperature=temperature,
        alpha_isc=ALPHA_ISC,
        cells=CELLS,
        reference_irradiance=origin[0],
        reference_temperature=origin[1],
        correction=correction,
    )
