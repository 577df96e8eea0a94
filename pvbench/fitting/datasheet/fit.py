"""De Soto's reference parameters from a module's datasheet, with no starting guess."""

from dataclasses import dataclass
from typing import Any

from pvbench.data.datasheet import Datasheet, Rating
from pvbench.errors import InputError
from pvbench.fitting.datasheet import exact_circuits
from pvbench.input_names import Placeholder, reader_argument
from pvbench.physics.circuit import Circuit, KeyPoints, circuit_of
from pvbench.physics.constants import STC_TEMPERATURE_C, ZERO_CELSIUS_K, thermal_voltage
from pvbench.physics.translation import translate_desoto
from pvbench.problems.limits.derived import LEAST_VOC_EXPONENT, MOST_SHUNT, MOST_VOC_EXPONENT

_KEY_POINTS = ("isc", "voc", "imp", "vmp")
# Temperature coefficients as fractions per K. One beyond the usual gets a warning, and one beyond the most is refused.
_USUAL_ALPHA, _MOST_ALPHA = 0.0012, 0.02
_USUAL_BETA, _MOST_BETA, _LEAST_BETA = 0.0055, 0.015, 0.0005
_LEAST_CELL_VOLTS, _MOST_CELL_VOLTS = 0.45, 3.0
_SILICON_CELL_VOLTS = 0.67  # a typical Voc, from which the number of cells in series is guessed
_LEAST_IDEALITY = 0.6
_BETA_MISFIT, _NOCT_MISFIT = 0.1, 0.02  # Larger relative errors get a warning.


@dataclass(frozen=True, kw_only=True, eq=False)
class DatasheetFit:
    """A single-diode model of a module at standard test conditions.

    Attributes:
        datasheet: the values that were fitted.
        parameters: in A, V and Ω at the terminals, with ``ideality`` per cell.
        circuit: the fitted model.
        key_points: of the model.
        beta_voc: the model's dVoc/dT, in V/K.
        fitted_to: what settled the one parameter that the key points leave free: ``beta_voc``, or ``noct`` with it.
        noct_key_points: of the model at NOCT, if the datasheet has values there.
    """

    datasheet: Datasheet
    parameters: dict[str, float]
    circuit: Circuit
    key_points: KeyPoints
    beta_voc: float
    fitted_to: str
    noct_key_points: KeyPoints | None

    @property
    def stc_misfit(self) -> float:
        """The largest relative error among Isc, Voc, Imp and Vmp."""
        return _misfit(self.key_points, self.datasheet)

    @property
    def noct_misfit(self) -> float | None:
        """The same at NOCT."""
        noct = self.datasheet.noct
        return _misfit(self.noct_key_points, noct) if self.noct_key_points and noct else None

    @property
    def beta_misfit(self) -> float:
        """The relative error of dVoc/dT."""
        return self.beta_voc / self.datasheet.beta_voc - 1

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*_input_warnings(self.datasheet), *_fit_warnings(self))

    def to_pvlib(self) -> dict[str, float]:
        """The fit in pvlib's terms.

        Returns:
            The module's keyword arguments of ``pvlib.pvsystem.calcparams_desoto``, in A, V, Ω and A/K.
        """
        return {
            "alpha_sc": self.datasheet.alpha_isc,
            "a_ref": self.parameters["nNsVth"],
            "I_L_ref": self.parameters["photocurrent"],
            "I_o_ref": self.parameters["saturation_current"],
            "R_sh_ref": self.parameters["resistance_shunt"],
            "R_s": self.parameters["resistance_series"],
        }

    def to_dict(self) -> dict[str, Any]:
        """What ``pvbench datasheet --json`` prints.

        Returns:
            The parameters and key points in A, V, Ω and W, and how far the model misses the datasheet.
        """
        points, sheet = self.key_points, self.datasheet
        return {
            "name": sheet.name,
            **self.parameters,
            "desoto": self.to_pvlib(),
            **{**vars(points), "pmp": points.pmp, "fill_factor": points.fill_factor},
            **{"alpha_isc": sheet.alpha_isc, "beta_voc": self.beta_voc, "cells": sheet.cells},
            **{"fitted_to": self.fitted_to, "stc_misfit": self.stc_misfit},
            **{"beta_misfit": self.beta_misfit, "noct_misfit": self.noct_misfit},
            "warnings": list(self.warnings),
        }


def fit_datasheet(datasheet: Datasheet, *, use_noct: bool = True) -> DatasheetFit:
    """The model that matches Isc, Voc, Imp and Vmp exactly, with resistances that are never negative.

    One parameter is then still free. It fits the temperature coefficient of Voc as nearly as a physical
    model can, together with the key points at NOCT if the datasheet has them and ``use_noct`` holds.

    Args:
        datasheet: the module's key points and temperature coefficients.
        use_noct: whether to fit the key points at NOCT too.

    Returns:
        The model at standard test conditions, and how well it matches the datasheet.
    """
    _check_coefficients(datasheet)
    rated, noct = _rated(datasheet), datasheet.noct
    alpha, beta = datasheet.alpha_isc, datasheet.beta_voc
    limits = _physical_nNsVth_range(datasheet)
    if noct and use_noct:
        kelvin = noct.temperature + ZERO_CELSIUS_K
        nNsVth = exact_circuits.nNsVth_for_condition(rated, *limits, alpha, beta, _rated(noct), noct.irradiance, kelvin)
    else:
        nNsVth = exact_circuits.nNsVth_for_slope(rated, *limits, alpha, beta)
    elements = exact_circuits.circuit_with(rated, nNsVth)
    circuit = circuit_of(elements)
    at_noct = noct and translate_desoto(
        circuit, irradiance=noct.irradiance, temperature=noct.temperature, alpha_isc=alpha
    )
    return DatasheetFit(
        datasheet=datasheet,
        parameters={
            "photocurrent": circuit.photocurrent,
            "saturation_current": circuit.saturation_current[0],
            "ideality": nNsVth / thermal_voltage(STC_TEMPERATURE_C, datasheet.cells),
            "nNsVth": nNsVth,
            "resistance_series": circuit.resistance_series,
            "resistance_shunt": circuit.resistance_shunt,
        },
        circuit=circuit,
        key_points=circuit.key_points(),
        beta_voc=exact_circuits.voc_slope(elements, alpha),
        fitted_to="noct" if noct and use_noct else "beta_voc",
        noct_key_points=at_noct.key_points() if at_noct else None,
    )


def _rated(rating: Rating) -> exact_circuits.Rated:
    return rating.isc, rating.voc, rating.imp, rating.vmp


def _misfit(points: KeyPoints, rating: Rating) -> float:
    return max(abs(getattr(points, name) / getattr(rating, name) - 1) for name in _KEY_POINTS)


def _physical_nNsVth_range(sheet: Datasheet) -> tuple[float, float]:
    """The range of nNsVth in which both resistances are positive."""
    current, voltage = sheet.imp / sheet.isc, sheet.vmp / sheet.voc
    shares = f"Imp is {current:.1%} of Isc and Vmp is {voltage:.1%} of Voc"
    if min(current, voltage) <= 0.5:
        raise InputError(f"{shares}, but a diode's curve has both above 50%. Check the values and their units.")
    least, most_shunt = sheet.voc / MOST_VOC_EXPONENT, MOST_SHUNT * sheet.voc / sheet.isc
    if not exact_circuits.is_physical(_rated(sheet), least, most_shunt):
        raise InputError(
            f"{shares}. So sharp a knee would need a negative resistance. Check the values for a misprint."
        )
    most = sheet.voc / LEAST_VOC_EXPONENT
    return least, exact_circuits.largest_physical_nNsVth(_rated(sheet), least, most, most_shunt)


def _coefficients(sheet: Datasheet) -> tuple[tuple[float, str], tuple[float, str]]:
    """α and β as fractions per K, each with the start of a message about its unit."""
    alpha, beta = sheet.alpha_isc / sheet.isc, sheet.beta_voc / sheet.voc
    return (
        (alpha, f"alpha_isc of {sheet.alpha_isc:g} A/K is {alpha:.3%} of Isc per K, where about 0.05% is usual."),
        (beta, f"beta_voc of {sheet.beta_voc:g} V/K is {beta:.3%} of Voc per K, where about -0.3% is usual."),
    )


def _unit_option(coefficient: str) -> str:
    return reader_argument("read_datasheets", f"{coefficient}_unit", Placeholder("UNIT"))


def _check_coefficients(sheet: Datasheet) -> None:
    (alpha, about_alpha), (beta, about_beta) = _coefficients(sheet)
    if abs(alpha) > _MOST_ALPHA:
        raise InputError(f"{about_alpha} If it is in mA/K or %/K, say so with {_unit_option('alpha')}.")
    if abs(beta) > _MOST_BETA:
        raise InputError(f"{about_beta} If it is in mV/K or %/K, say so with {_unit_option('beta')}.")


def _input_warnings(sheet: Datasheet) -> list[str]:
    (alpha, about_alpha), (beta, about_beta) = _coefficients(sheet)
    warnings, per_cell = [], sheet.voc / sheet.cells
    if not 0 <= alpha <= _USUAL_ALPHA:
        warnings.append(
            f"{about_alpha} Check its sign and its unit, which {_unit_option('alpha')} sets. If it is in %/K, "
            f"beta_voc probably is too: set that with {_unit_option('beta')}."
        )
    if not _LEAST_BETA <= -beta <= _USUAL_BETA:
        warnings.append(f"{about_beta} Check its unit, which {_unit_option('beta')} sets.")
    if per_cell < _LEAST_CELL_VOLTS:
        in_series = sheet.cells // max(2, round(_SILICON_CELL_VOLTS / per_cell))
        warnings.append(
            f"{sheet.cells} cells give only {per_cell:.2f} V each, so this looks like a half-cut or shingled "
            f"module with {in_series} cells in series. Only the ideality depends on the count."
        )
    elif per_cell > _MOST_CELL_VOLTS:
        warnings.append(f"Voc is {per_cell:.3g} V a cell. Check the cell count; only the ideality depends on it.")
    return warnings


def _fit_warnings(fit: DatasheetFit) -> list[str]:
    warnings, sheet = [], fit.datasheet
    if abs(fit.beta_misfit) > _BETA_MISFIT:
        cause = {
            "noct": "The key points at STC and NOCT ask for that.",
            "beta_voc": "No model with positive resistances comes closer.",
        }[fit.fitted_to]
        warnings.append(f"The model's Voc changes by {fit.beta_voc:.4g} V/K, not {sheet.beta_voc:.4g}. {cause}")
    if (fit.noct_misfit or 0) > _NOCT_MISFIT:
        warnings.append(f"The model misses a key point at NOCT by {fit.noct_misfit:.1%}.")
    if fit.parameters["ideality"] < _LEAST_IDEALITY and sheet.voc / sheet.cells >= _LEAST_CELL_VOLTS:
        warnings.append(
            f"An ideality of {fit.parameters['ideality']:.2f} a cell is not physical, so trust the model only "
            "near STC. Check Imp and Vmp."
        )
    return warnings
