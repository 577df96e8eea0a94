"""The paper's symbols, and what its sections share."""

from typing import NamedTuple

from pvbench.paper_tools import Paper, Printed, curves_of

SYMBOLS = {
    "photocurrent": "Iph (A)",
    "saturation_current": "Isd (A)",
    "saturation_current_1": "Isd1 (A)",
    "saturation_current_2": "Isd2 (A)",
    "ideality": "m",
    "ideality_1": "m1",
    "ideality_2": "m2",
    "module_ideality": "m·Ns",
    "resistance_series": "Rser (Ω)",
    "resistance_shunt": "Rsh (Ω)",
    "seconds": "Time (s)",
    "pmp": "Pmax (W)",
    "vmp": "Vppm (V)",
    "imp": "Ippm (A)",
    "voc": "Voc (V)",
    "isc": "Isc (A)",
}
NO_SETTINGS = "The paper gives no limits, and does not fully specify the method."


class Case(NamedTuple):
    """One of the three problems, the temperature that section 4 states, and the numbers of its tables and figures."""

    name: str
    stated_temperature: float  # °C
    parameters: int
    errors: int
    convergence_figure: int | None
    errors_figure: int
    fit_figure: int


CASES = (
    Case("single diode", 30, 1, 2, 6, 7, 8),
    Case("double diode", 30, 3, 4, 9, 10, 11),
    Case("module", 33, 5, 6, None, 12, 13),
)


def cells_of(paper: Paper, case: Case) -> int:
    return curves_of(paper.problem("comparison", case.name, "DET").dataset)[0].cells or 1


def printed_parameters(paper: Paper, case: Case, algorithm: str) -> dict[str, Printed]:
    """A row of Table 1, 3 or 5, with the ideality of one cell."""
    row = paper.printed(f"table{case.parameters}").loc[algorithm].drop(["rmse", "seconds"])
    return {
        name.removeprefix("module_"): Printed(text, 1 / cells_of(paper, case) if name == "module_ideality" else 1)
        for name, text in row.items()
    }
