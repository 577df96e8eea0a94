"""What is doubtful in a datasheet's own values."""

from pvbench.data.datasheet import Datasheet
from pvbench.errors import InputError
from pvbench.input_names import Placeholder, reader_argument

# Temperature coefficients as fractions per K. One beyond the usual gets a warning, and one beyond the most is refused.
_USUAL_ALPHA, _MOST_ALPHA = 0.0012, 0.02
_USUAL_BETA, _MOST_BETA, _LEAST_BETA = 0.0055, 0.015, 0.0005
LEAST_CELL_VOLTS, _MOST_CELL_VOLTS = 0.45, 3.0
_SILICON_CELL_VOLTS = 0.67  # a typical Voc, from which the number of cells in series is guessed


def _coefficients(sheet: Datasheet) -> tuple[tuple[float, str], tuple[float, str]]:
    """α and β as fractions per K, each with the start of a message about its unit."""
    alpha, beta = sheet.alpha_isc / sheet.isc, sheet.beta_voc / sheet.voc
    return (
        (alpha, f"alpha_isc of {sheet.alpha_isc:g} A/K is {alpha:.3%} of Isc per K, where about 0.05% is usual."),
        (beta, f"beta_voc of {sheet.beta_voc:g} V/K is {beta:.3%} of Voc per K, where about -0.3% is usual."),
    )


def _unit_option(coefficient: str) -> str:
    return reader_argument("read_datasheets", f"{coefficient}_unit", Placeholder("UNIT"))


def check_coefficients(sheet: Datasheet) -> None:
    (alpha, about_alpha), (beta, about_beta) = _coefficients(sheet)
    if abs(alpha) > _MOST_ALPHA:
        raise InputError(f"{about_alpha} If it is in mA/K or %/K, say so with {_unit_option('alpha')}.")
    if abs(beta) > _MOST_BETA:
        raise InputError(f"{about_beta} If it is in mV/K or %/K, say so with {_unit_option('beta')}.")


def input_warnings(sheet: Datasheet) -> list[str]:
    (alpha, about_alpha), (beta, about_beta) = _coefficients(sheet)
    warnings, per_cell = [], sheet.voc / sheet.cells
    if not 0 <= alpha <= _USUAL_ALPHA:
        warnings.append(
            f"{about_alpha} Check its sign and its unit, which {_unit_option('alpha')} sets. If it is in %/K, "
            f"beta_voc probably is too: set that with {_unit_option('beta')}."
        )
    if not _LEAST_BETA <= -beta <= _USUAL_BETA:
        warnings.append(f"{about_beta} Check its unit, which {_unit_option('beta')} sets.")
    if per_cell < LEAST_CELL_VOLTS:
        in_series = sheet.cells // max(2, round(_SILICON_CELL_VOLTS / per_cell))
        warnings.append(
            f"{sheet.cells} cells give only {per_cell:.2f} V each, so this looks like a half-cut or shingled "
            f"module with {in_series} cells in series. Only the ideality depends on the count."
        )
    elif per_cell > _MOST_CELL_VOLTS:
        warnings.append(f"Voc is {per_cell:.3g} V a cell. Check the cell count; only the ideality depends on it.")
    return warnings
