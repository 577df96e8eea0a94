"""A law's parameters from a module's datasheet, with no limits or starting guess to choose."""

from dataclasses import dataclass, replace
from typing import Any

from pvbench.data.datasheet import Datasheet, Rating
from pvbench.errors import unknown
from pvbench.fitting.datasheet import cautions, desoto, pvsyst
from pvbench.fitting.datasheet.family import Family
from pvbench.input_names import Placeholder, argument, by_caller, choice
from pvbench.physics.circuit import Circuit, KeyPoints
from pvbench.physics.translation import SILICON_GAP_EV
from pvbench.problems.models.desoto import reference_keywords
from pvbench.problems.models.fitted import FittedLaw

MODELS = {law.name: law for law in (desoto.DESOTO, desoto.CEC, pvsyst.PVSYST)}
_KEY_POINTS = ("isc", "voc", "imp", "vmp")
_LEAST_IDEALITY = 0.6
_GAMMA_MISFIT, _EFFICIENCY_MISFIT, _NOCT_MISFIT = 0.03, 0.005, 0.02  # Larger relative errors get a warning.
# Coefficients that agree need no more than these. They are fractions of a coefficient, and of the ideality per K.
_USUAL_STRAIN, _USUAL_IDEALITY_SLOPE = 0.35, 0.004


@dataclass(frozen=True, kw_only=True, eq=False)
class DatasheetFit:
    """A single-diode model of a module at standard test conditions.

    Attributes:
        datasheet: the values that were fitted.
        parameters: in A, V and Ω at the terminals, with ``ideality`` per cell.
        circuit: the fitted model.
        key_points: of the model.
        beta_voc: the model's dVoc/dT, in V/K.
        fitted_to: what settled nNsVth: ``beta_voc``, ``noct``, ``gamma_pmp``, ``efficiency_200`` or a ``prior``.
        noct_key_points: of the model at NOCT, if the datasheet has values there.
        model: the law that moves it to other conditions: ``desoto``, ``cec`` or ``pvsyst``.
        band_gap: in eV. It is silicon's, unless only an effective one gives dVoc/dT.
    """

    datasheet: Datasheet
    parameters: dict[str, float]
    circuit: Circuit
    key_points: KeyPoints
    beta_voc: float
    fitted_to: str
    noct_key_points: KeyPoints | None
    model: str = "desoto"
    band_gap: float = SILICON_GAP_EV

    def circuit_at(self, *, irradiance: float, temperature: float) -> Circuit:
        """The model at an ``irradiance`` in W/m² and a cell ``temperature`` in °C."""
        return law_of(self).circuit(irradiance, temperature)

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
        return (*cautions.input_warnings(self.datasheet), *_fit_warnings(self))

    def to_pvlib(self) -> dict[str, float]:
        """The fit in pvlib's terms.

        Returns:
            The keyword arguments of ``calcparams_desoto``, ``calcparams_cec`` or ``calcparams_pvsyst``, by the model.
        """
        law, gap = law_of(self), self.band_gap
        if self.model == "pvsyst":
            return law.to_pvlib()
        keywords = reference_keywords(law.parameters, law.cells) | {"alpha_sc": self.datasheet.alpha_isc}
        keywords |= {"Adjust": self.parameters["adjust"]} if self.model == "cec" else {}
        return keywords | ({} if gap == SILICON_GAP_EV else {"EgRef": gap})

    def to_dict(self) -> dict[str, Any]:
        """What ``pvbench datasheet --json`` prints. Values are in A, V, Ω, W, eV and K."""
        points, sheet, law = self.key_points, self.datasheet, law_of(self)
        return {
            **{"name": sheet.name, "model": self.model, **self.parameters, "band_gap": law.band_gap},
            self.model: self.to_pvlib(),
            **{**vars(points), "pmp": points.pmp, "fill_factor": points.fill_factor},
            **{"alpha_isc": sheet.alpha_isc, "beta_voc": self.beta_voc, "gamma_pmp": law.slopes.gamma_pmp},
            **{"efficiency_200": law.efficiency(), "cells": sheet.cells},
            **{"fitted_to": self.fitted_to, "stc_misfit": self.stc_misfit},
            **{"beta_misfit": self.beta_misfit, "gamma_misfit": _gamma_misfit(self), "noct_misfit": self.noct_misfit},
            **{f"pan_{name}": value for name, value in sheet.pan_parameters.items()},
            **{"assumed": _assumptions(self), "warnings": list(self.warnings)},
        }


def fit_datasheet(datasheet: Datasheet, *, use_noct: bool = True, model: str = "desoto") -> DatasheetFit:
    """The model that matches Isc, Voc, Imp and Vmp exactly, with resistances that are never negative.

    Args:
        datasheet: the module's key points and temperature coefficients.
        use_noct: whether to fit the key points at NOCT too. ``cec`` has no parameter left for them.
        model: ``desoto`` fits dVoc/dT. ``cec`` also fits dPmp/dT. ``pvsyst`` fits both and the efficiency at
            200 W/m², and is by far the best in low light.
    """
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    cautions.check_coefficients(datasheet)
    family, noct = Family(datasheet), datasheet.noct
    used = datasheet if use_noct else replace(datasheet, noct=None)
    if model == "pvsyst":
        law = pvsyst.fit_pvsyst(used, family)
        own = {name: law.parameters[name] for name in ("ideality_slope", "resistance_shunt_dark", "shunt_exponent")}
        fitted_to = "efficiency_200" if used.efficiency_200 is not None else "noct" if used.noct else "prior"
    elif model == "cec":
        law, adjust = desoto.fit_cec(used, family)
        own, fitted_to = {"adjust": adjust}, "beta_voc" if used.gamma_pmp is None else "gamma_pmp"
    else:
        law, own, fitted_to = desoto.fit_desoto(used, family), {}, "noct" if used.noct else "beta_voc"
    circuit = law.circuit()
    return DatasheetFit(
        datasheet=datasheet,
        parameters={
            "photocurrent": circuit.photocurrent,
            "saturation_current": circuit.saturation_current[0],
            "ideality": law.parameters["ideality_ref"],
            "nNsVth": circuit.nNsVth[0],
            "resistance_series": circuit.resistance_series,
            "resistance_shunt": circuit.resistance_shunt,
            **own,
        },
        circuit=circuit,
        key_points=circuit.key_points(),
        beta_voc=law.slopes.beta_voc,
        fitted_to=fitted_to,
        noct_key_points=law.key_points(noct.irradiance, noct.temperature) if noct else None,
        model=model,
        band_gap=law.band_gap,
    )


def law_of(fit: DatasheetFit) -> FittedLaw:
    own = fit.parameters
    slope = fit.datasheet.alpha_isc * (1 - own.get("adjust", 0.0) / 100)
    values = own | {f"{name}_ref": value for name, value in own.items()}
    values |= {"photocurrent_slope": slope, "band_gap": fit.band_gap}
    law = MODELS[fit.model]
    return FittedLaw(law, {name: values[name] for name in law.parameters}, fit.datasheet.cells)


def _misfit(points: KeyPoints, rating: Rating) -> float:
    return max(abs(getattr(points, name) / getattr(rating, name) - 1) for name in _KEY_POINTS)


def _gamma_misfit(fit: DatasheetFit) -> float | None:
    return law_of(fit).slopes.gamma_pmp / fit.datasheet.gamma_pmp - 1 if fit.datasheet.gamma_pmp else None


def _assumptions(fit: DatasheetFit) -> list[str]:
    sheet, law, assumed = fit.datasheet, law_of(fit), []
    if fit.model != "desoto" and sheet.gamma_pmp is None:
        assumed.append(f"dPmp/dT follows from dVoc/dT. Give the datasheet's with {_option('gamma_pmp', '-0.35%/K')}.")
    if fit.model == "pvsyst" and sheet.efficiency_200 is None:
        assumed.append(
            f"The relative efficiency of {100 * law.efficiency():.1f} % at 200 W/m² follows from what is usual for "
            f"such key points. Give the module's with {_option('efficiency_200', '97.5%')}."
        )
    if fit.model == "pvsyst":
        assumed.append("The shunt resistance in the dark stays as near to four times Rsh as the data allow.")
    if fit.model != "desoto" and sheet.gamma_pmp is not None and abs(fit.beta_misfit) > pvsyst.BETA_MISFIT:
        assumed.append("dPmp/dT counts before dVoc/dT, which is missed. Size strings by the datasheet's own beta_voc.")
    if (gap := law.band_gap) != SILICON_GAP_EV:
        assumed.append(f"Silicon's band gap does not give this dVoc/dT, so an effective one of {gap:.3f} eV is used.")
    return assumed


def _option(name: str, example: str) -> str:
    return by_caller(python=f"Datasheet(..., {name}=...)", flags=argument(name, Placeholder(example)))


def _fit_warnings(fit: DatasheetFit) -> list[str]:
    warnings, sheet, law = _coefficient_warnings(fit), fit.datasheet, law_of(fit)
    stated = sheet.efficiency_200
    if fit.model == "pvsyst" and stated is not None and abs(law.efficiency() - stated) > _EFFICIENCY_MISFIT:
        warnings.append(
            f"No circuit with these key points has efficiency_200 = {100 * stated:.4g} %, and the nearest has "
            f"{100 * law.efficiency():.1f} %. The efficiency at 200 W/m² must be relative to that at STC."
        )
    if (fit.noct_misfit or 0) > _NOCT_MISFIT:
        warnings.append(f"The model misses a key point at NOCT by {fit.noct_misfit:.1%}.")
    if fit.parameters["ideality"] < _LEAST_IDEALITY and sheet.voc / sheet.cells >= cautions.LEAST_CELL_VOLTS:
        warnings.append(
            f"An ideality of {fit.parameters['ideality']:.2f} a cell is not physical, so trust the model only "
            "near STC. Check Imp and Vmp."
        )
    return warnings


def _coefficient_warnings(fit: DatasheetFit) -> list[str]:
    sheet, own, misses_beta = fit.datasheet, fit.parameters, abs(fit.beta_misfit) > pvsyst.BETA_MISFIT
    remedy = (
        f" The band gap of cec is fixed, so {choice('model', 'pvsyst')} may do better." if fit.model == "cec" else ""
    )
    if fit.model == "desoto" or sheet.gamma_pmp is None:
        cause = "The key points at STC and NOCT ask for that." if fit.fitted_to == "noct" else "None comes closer."
        missed = f"The model's Voc changes by {fit.beta_voc:.4g} V/K, not {sheet.beta_voc:.4g}. {cause}{remedy}"
        return [missed] if misses_beta else []
    slope = abs(own.get("ideality_slope", 0.0)) / own["ideality"]
    strain = max(abs(own.get("adjust", 0.0)) / 100, abs(fit.beta_misfit))  # Both laws put dPmp/dT before dVoc/dT.
    is_strained = strain > _USUAL_STRAIN or slope > _USUAL_IDEALITY_SLOPE
    if not is_strained and abs(_gamma_misfit(fit) or 0) <= _GAMMA_MISFIT:
        return []

    def described(alpha: float, beta: float, gamma: float) -> str:
        return f"{100 * alpha / sheet.isc:+.3f}, {100 * beta / sheet.voc:+.3f} and {100 * gamma / sheet.power:+.3f} %/K"

    return [
        f"No physical model with these key points has alpha_isc, beta_voc and gamma_pmp of "
        f"{described(sheet.alpha_isc, sheet.beta_voc, sheet.gamma_pmp)}. The nearest has "
        f"{described(*law_of(fit).slopes)}. Check whether the values contradict one another.{remedy}"
    ]
