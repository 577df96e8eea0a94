"""Whether the ideality correction of Li et al. 2023 helps, on measurements that it was not fitted to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from pvbench.data.curve import Curve
from pvbench.data.datasheet import Datasheet
from pvbench.data.landmarks import rough_key_points
from pvbench.errors import InputError
from pvbench.experiments.li2023.translation import IdealityCorrection, translate_li
from pvbench.fitting.curve.fit import fit_curve
from pvbench.fitting.datasheet.fit import fit_datasheet
from pvbench.physics.circuit import Circuit
from pvbench.physics.constants import STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C

Predictor = Callable[[float, float], Circuit]  # of irradiance in W/m² and temperature in °C

_LEAST_CONDITIONS, _MOST_TRAINING, _LEAST_CURVE_POINTS = 8, 300, 10
_LEAST_SPAN_C, _LEAST_SPAN_W_M2 = 10.0, 200.0
_SILICON_CELL_VOLTS = 0.61
_PAPERS_IDEALITIES = {"ideality_1": (0.8, 1.2), "ideality_2": (1.8, 2.2)}


@dataclass(frozen=True, kw_only=True, eq=False)
class Assessment:
    """
    Attributes:
        errors: a row a method, on the held-out half: the median RMSE of the current in A, and the RMS
            errors of Pmp and Voc in %.
        fitted: the coefficients that fit the other half best.
        method: how the data was used, in sentences.
    """

    errors: pd.DataFrame
    fitted: IdealityCorrection
    method: str


def assess_ideality_correction(curves: Sequence[Curve]) -> Assessment:
    """Predict half of a module's curves from the other half, with and without the correction.

    Args:
        curves: each with its irradiance and temperature. Three key points may stand for a curve.

    Returns:
        The errors of each method on the held-out half, in A and %, and the coefficients fitted to the other half.
    """
    training, held_out = _split(curves)
    reference = min(training, key=lambda c: abs(_condition(c)[0] / 1000 - 1) + abs(_condition(c)[1] - 25) / 100)
    sheet = _datasheet(training, reference)
    at_stc = fit_datasheet(sheet)
    if reference.voltage.size >= _LEAST_CURVE_POINTS:
        curve = replace(reference, cells=sheet.cells)
        circuit = fit_curve(curve, model="double_diode", objective="residual_rmse", limits=_PAPERS_IDEALITIES).circuit
        origin, basis = _condition(reference), "two diodes fitted to the curve"
    else:
        circuit, origin, basis = (
            at_stc.circuit,
            (STC_IRRADIANCE_W_M2, STC_TEMPERATURE_C),
            "one diode through the key points",
        )

    def li(correction: IdealityCorrection | None) -> Predictor:
        return lambda irradiance, temperature: translate_li(
            circuit,
            irradiance=irradiance,
            temperature=temperature,
            alpha_isc=sheet.alpha_isc,
            cells=sheet.cells,
            reference_irradiance=origin[0],
            reference_temperature=origin[1],
            correction=correction,
        )

    fitted = _fit_correction(li, training[:: len(training) // _MOST_TRAINING + 1])
    methods = {
        "uncorrected": li(None),
        "printed coefficients": li(IdealityCorrection()),
        "fitted coefficients": li(fitted),
        "pvlib's De Soto": _desoto(at_stc.to_pvlib()),
    }
    method = (
        f"In order of irradiance, every second condition trains ({len(training):,}) and the others test "
        f"({len(held_out):,}). The reference is {basis} at {reference.irradiance:.0f} W/m² and "
        f"{reference.temperature:.1f} °C, with {sheet.cells} cells"
        f"{'' if reference.cells else ' (estimated from Voc; a column cells settles it)'}. The training half gives "
        f"α = {sheet.alpha_isc:.3g} A/K, β = {sheet.beta_voc:.3g} V/K and the coefficients "
        f"{fitted.per_irradiance:.3g} m²/W and {fitted.per_kelvin:.3g} per K."
    )
    errors = pd.DataFrame({"method": name} | _errors(predict, held_out) for name, predict in methods.items())
    return Assessment(errors=errors, fitted=fitted, method=method)


def _condition(curve: Curve) -> tuple[float, float]:
    if curve.irradiance is None or curve.temperature is None:
        raise InputError(f"{curve.name} needs an irradiance and a temperature.")
    return curve.irradiance, curve.temperature


def _split(curves: Sequence[Curve]) -> tuple[list[Curve], list[Curve]]:
    ordered = sorted(curves, key=_condition)
    spans = np.ptp([_condition(curve) for curve in ordered[::2]], axis=0) if ordered else (0, 0)
    if len(ordered) < _LEAST_CONDITIONS or spans[0] < _LEAST_SPAN_W_M2 or spans[1] < _LEAST_SPAN_C:
        raise InputError(
            f"Testing the correction needs at least {_LEAST_CONDITIONS} conditions (there are {len(ordered)}), "
            f"which span {_LEAST_SPAN_W_M2:g} W/m² and {_LEAST_SPAN_C:g} K."
        )
    return ordered[::2], ordered[1::2]


def _datasheet(training: list[Curve], reference: Curve) -> Datasheet:
    """The reference's key points moved to STC, along regressions on the training curves."""
    points = [rough_key_points(curve) for curve in training]
    irradiance, temperature = np.transpose([_condition(curve) for curve in training])
    suns, warming = irradiance / STC_IRRADIANCE_W_M2, temperature - STC_TEMPERATURE_C
    terms = np.column_stack([np.ones(suns.size), warming, np.log(suns)])
    index = training.index(reference)

    def at_stc(name: str) -> tuple[float, float]:
        values = np.array([getattr(each, name) for each in points]) / (suns if name.startswith("i") else 1)
        slopes = np.linalg.lstsq(terms, values)[0][1:]
        return values[index] - terms[index, 1:] @ slopes, slopes[0]

    (isc, alpha), (voc, beta), (imp, _), (vmp, _) = map(at_stc, ("isc", "voc", "imp", "vmp"))
    cells = reference.cells or _usual_cell_count(voc)
    return Datasheet(isc=isc, voc=voc, imp=imp, vmp=vmp, alpha_isc=alpha, beta_voc=beta, cells=cells)


def _usual_cell_count(voc: float) -> int:
    """Nearly all modules have six columns of cells."""
    cells = voc / _SILICON_CELL_VOLTS
    return 6 * round(cells / 6) if cells > 24 else max(1, round(cells))


def _fit_correction(li: Callable[[IdealityCorrection], Predictor], training: list[Curve]) -> IdealityCorrection:
    def correction(x: Sequence[float]) -> IdealityCorrection:
        return IdealityCorrection(per_irradiance=1e-4 * float(x[0]), per_kelvin=1e-3 * float(x[1]))

    def misses(x: Sequence[float]) -> object:
        predict = li(correction(x))
        return np.concatenate([predict(*_condition(c)).current(c.voltage) - c.current for c in training])

    return correction(least_squares(misses, [0, 0], bounds=(-4, 4)).x)


def _desoto(module: dict[str, float]) -> Predictor:
    from pvlib.pvsystem import calcparams_desoto

    def predict(irradiance: float, temperature: float) -> Circuit:
        names = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth")
        return Circuit(
            **dict(zip(names, map(float, calcparams_desoto(irradiance, temperature, **module)), strict=True))
        )

    return predict


def _errors(predict: Predictor, curves: list[Curve]) -> dict[str, float]:
    rows = []
    for curve in curves:
        circuit, measured = predict(*_condition(curve)), rough_key_points(curve)
        modelled = circuit.key_points()
        rmse = np.sqrt(np.mean((circuit.current(curve.voltage) - curve.current) ** 2))
        rows.append((rmse, modelled.pmp / measured.pmp - 1, modelled.voc / measured.voc - 1))
    current, power, voltage = np.transpose(rows)
    return {
        "median current RMSE (A)": float(np.median(current)),
        "Pmp RMS error (%)": 100 * float(np.sqrt(np.mean(power**2))),
        "Voc RMS error (%)": 100 * float(np.sqrt(np.mean(voltage**2))),
    }
