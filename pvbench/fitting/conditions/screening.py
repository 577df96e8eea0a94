"""Which measurements to leave out before one model is fitted to them all: nights, sensor gaps and passing clouds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.errors import InputError
from pvbench.fitting.conditions.checks import check_stated, named
from pvbench.fitting.conditions.observations import Observations
from pvbench.physics.constants import STC_IRRADIANCE_W_M2

Mask = NDArray[np.bool_]

_NIGHT = 0.02  # of one sun, or of the brightest measurement if that is less
_DIM_W_M2 = 300.0
_MOST_COMPARED = 100  # Each measurement is compared with so many others.
_CONTRADICTED_SHARE = 0.1  # It is odd if it contradicts more than this share of those that are not odd.
_MOST_ODD_SHARE = 1 / 3


class _Plausible(NamedTuple):
    """How the logarithm of a quantity can differ between two measurements of one device.

    The widest ranges are those of shunted thin films, whose Voc in dim light changes by a quarter from day to day.

    Attributes:
        margins: for errors of measurement, in bright and in dim light.
        by_kelvin, by_log_irradiance: the least and the most slope.
        least_other_share: odd measurements that agree with one another are another module from this share on.
        cause: the usual one of an odd value.
    """

    margins: tuple[float, float]
    by_kelvin: tuple[float, float]
    by_log_irradiance: tuple[float, float]
    least_other_share: float
    cause: str


_PLAUSIBLE = {
    "Voc": _Plausible((0.04, 0.3), (-0.008, 0.0), (0.0, 0.35), 0.02, "a wrong temperature"),
    "Isc for the irradiance": _Plausible((0.1, 0.1), (-0.001, 0.003), (-0.1, 0.15), 0.15, "a passing cloud"),
    "fill factor": _Plausible((0.12, 0.3), (-0.004, 0.003), (-0.15, 0.3), 0.15, "shade"),
}


def screen(curves: Sequence[Curve]) -> tuple[list[Curve], list[str]]:
    """The measurements to use, and a warning for each kind that is left out. Two modules are refused."""
    kept, warnings = list(curves), []

    def leave_out(chosen: Sequence[bool] | Mask, reason: str) -> None:
        if names := [curve.name for curve, is_chosen in zip(kept, chosen, strict=True) if is_chosen]:
            file = f"{names[0].partition(':')[0]}:"
            names[1:] = [name.removeprefix(file) for name in names[1:]]
            warnings.append(f"Left out {len(names):,} of {len(curves):,} measurements {reason}: {named(names, 8)}.")
            kept[:] = [curve for curve, is_chosen in zip(kept, chosen, strict=True) if not is_chosen]

    gaps = [curve.irradiance is None or curve.temperature is None for curve in kept]
    if 2 * sum(gaps) < len(gaps):
        leave_out(gaps, "without an irradiance or a temperature")
    check_stated(kept)
    irradiance = np.array([curve.irradiance for curve in kept])
    dimmest = _NIGHT * min(STC_IRRADIANCE_W_M2, irradiance.max())
    leave_out(irradiance < dimmest, f"under {dimmest:.3g} W/m²")
    if len(kept) > 1:
        data = Observations(kept)
        (irradiance, temperature, _, rough_voc), (isc, voc, _, _, pmp) = data.landmarks.T, data.measured.T
        values = np.log([voc, isc / irradiance, pmp / (isc * voc)])
        rows = np.column_stack([irradiance, temperature, isc, rough_voc, *values])
        for column, (quantity, plausible) in enumerate(_PLAUSIBLE.items(), start=4):
            odd = _odd(rows[:, [0, 1, column]], plausible)
            if _is_another_module(rows[odd][:, [0, 1, column]], odd.mean(), plausible):
                raise _different_modules(quantity, kept, rows, odd)
            leave_out(odd, f"whose {quantity} contradicts the others, as it does with {plausible.cause}")
            rows = rows[~odd]
    return kept, warnings


def _odd(rows: Floats, plausible: _Plausible) -> Mask:
    """The most contradicted of a sample goes first, until the rest agree. They then judge every measurement."""
    sample = np.unique(np.linspace(0, len(rows) - 1, _MOST_COMPARED).astype(int))
    contradictions, agreeing = _contradictions(rows, rows[sample], plausible), np.arange(sample.size)
    while True:
        shares = contradictions[np.ix_(sample[agreeing], agreeing)].mean(axis=1)
        if shares.max() <= _CONTRADICTED_SHARE:
            return np.asarray(contradictions[:, agreeing].mean(axis=1) > _CONTRADICTED_SHARE)
        agreeing = np.delete(agreeing, shares.argmax())


def _contradictions(rows: Floats, others: Floats, plausible: _Plausible) -> Mask:
    """For each row and each other. A row is an irradiance in W/m², a temperature in °C and a logarithm."""
    (irradiance, temperature, value), (other_irradiance, other_temperature, other_value) = rows.T[:, :, None], others.T
    by_heat = np.multiply.outer(plausible.by_kelvin, temperature - other_temperature)
    by_light = np.multiply.outer(plausible.by_log_irradiance, np.log(irradiance / other_irradiance))
    margin = np.where(np.minimum(irradiance, other_irradiance) < _DIM_W_M2, *plausible.margins[::-1])
    change = value - other_value
    return np.asarray(
        (change > by_heat.max(axis=0) + by_light.max(axis=0) + margin)
        | (change < by_heat.min(axis=0) + by_light.min(axis=0) - margin)
    )


def _is_another_module(odd_rows: Floats, share: float, plausible: _Plausible) -> bool:
    """Faults scatter, but the measurements of a second module agree with one another."""
    if share >= _MOST_ODD_SHARE:
        return True
    return len(odd_rows) > 2 and share > plausible.least_other_share and not _odd(odd_rows, plausible).any()


def _different_modules(quantity: str, curves: Sequence[Curve], rows: Floats, odd: Mask) -> InputError:
    first = int(np.flatnonzero(odd)[rows[odd, 0].argmax()])
    distances = abs(np.log(rows[:, 0] / rows[first, 0])) + 0.01 * abs(rows[:, 1] - rows[first, 1])
    second = int(np.where(odd, np.inf, distances).argmin())

    def described(index: int) -> str:
        irradiance, temperature, isc, voc = rows[index, :4]
        return f"{curves[index].name} has {isc:.4g} A and {voc:.4g} V at {irradiance:.4g} W/m² and {temperature:.3g} °C"

    return InputError(
        f"These look like different modules, because their conditions cannot explain the {quantity} of "
        f"{odd.sum():,} of {odd.size:,}: {described(first)}, but {described(second)}. Fit each module by itself, "
        "or check the stated conditions."
    )
