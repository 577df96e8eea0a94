"""A dataset as compiled models and objectives read it, and the signatures that join the two."""

from typing import Any, NamedTuple

import numpy as np
from numba import from_dtype, typeof, types

from pvbench.arithmetic.vectors import LANES
from pvbench.arrays import Floats
from pvbench.data.dataset import Dataset, curves_of, rating_of
from pvbench.data.datasheet import Datasheet, Rating
from pvbench.jit import caller_of
from pvbench.physics.constants import ZERO_CELSIUS_K, thermal_voltage
from pvbench.physics.diode import Elements

# One record a curve. What the dataset does not state is NaN.
_FLOAT_FIELDS: tuple[str, ...] = (
    "kelvin",
    "irradiance",
    "thermal_voltage",
    "isc",
    "voc",
    "imp",
    "vmp",
    "pmp",
    "alpha_isc",
)
_FLOAT_FIELDS += ("largest_voltage", "largest_current")  # in magnitude
# The last two are the addresses of a user's functions, or 0. Here they cost the bundled models nothing to pass.
_WHOLE_FIELDS = ("count", "padded", "equation", "loss")
_CONDITION = np.dtype([*((name, np.float64) for name in _FLOAT_FIELDS), *((name, np.intp) for name in _WHOLE_FIELDS)])
Condition = Any

# The rows of a curve's points. Those from FITTED on are written during an evaluation, so each search has its own.
VOLTAGE, CURRENT, WEIGHT, FITTED = range(4)
SCRATCH, ROWS = 4, 9
NO_ERRORS = -1  # in place of a row
# The cost that says that a user's function raised an error. It ends the search.
RAISED = -np.inf


class Measurements(NamedTuple):
    """Everything that an objective needs beside the parameters."""

    model: int  # the address of its kernel, for `call_model`
    conditions: Any  # a record for each curve, then one for a datasheet's NOCT values
    points: Floats  # [curve, row, point]; the weights sum to 1 and padding has none


_VECTOR = types.float64[::1]
MODEL_SIGNATURE = typeof(Elements(0.0, (0.0,) * 3, (0.0,) * 3, 0.0, 0.0, 1))(_VECTOR, from_dtype(_CONDITION))
_MEASUREMENTS = types.NamedTuple((types.intp, from_dtype(_CONDITION)[::1], types.float64[:, :, ::1]), Measurements)
OBJECTIVE_SIGNATURE = types.float64(_VECTOR, _MEASUREMENTS)
call_model, call_objective = caller_of(MODEL_SIGNATURE), caller_of(OBJECTIVE_SIGNATURE)


def pack_conditions(dataset: Dataset) -> Any:
    rating = rating_of(dataset)
    rows: list[dict[str, float]] = [
        {"count": curve.voltage.size, "padded": _padded(curve.voltage.size)}
        | {"largest_voltage": np.abs(curve.voltage).max(), "largest_current": np.abs(curve.current).max()}
        | _condition(curve.temperature, curve.irradiance, curve.cells, rating)
        for curve in curves_of(dataset)
    ]
    if isinstance(dataset, Datasheet) and (noct := dataset.noct):
        at_noct = _condition(noct.temperature, noct.irradiance, dataset.cells, noct)
        rows.append(at_noct | {"alpha_isc": dataset.alpha_isc})
    blank = dict.fromkeys(_FLOAT_FIELDS, np.nan) | dict.fromkeys(_WHOLE_FIELDS, 0)
    return np.array([tuple((blank | row).values()) for row in rows], _CONDITION)


def pack_points(dataset: Dataset) -> Floats:
    curves = curves_of(dataset)
    sizes = [curve.voltage.size for curve in curves]
    points = np.zeros((len(curves), ROWS, _padded(max(sizes))))
    for rows, curve, size in zip(points, curves, sizes, strict=True):
        rows[VOLTAGE, :size], rows[CURRENT, :size] = curve.voltage, curve.current
        rows[:WEIGHT, size:] = rows[:WEIGHT, :1]  # Padding repeats a point, where any model must be defined.
        rows[WEIGHT, :size] = 1 / sum(sizes)
    return points


def _padded(size: int) -> int:
    """The points fill whole vectors, since a scalar remainder would cost more than all the rest."""
    return -(-size // LANES) * LANES


def _condition(
    temperature: float | None, irradiance: float | None, cells: int | None, rating: Rating | None
) -> dict[str, float]:
    row = {"irradiance": irradiance or np.nan}
    if temperature is not None and cells is not None:
        row |= {"kelvin": temperature + ZERO_CELSIUS_K, "thermal_voltage": thermal_voltage(temperature, cells)}
    if rating:
        row |= {"isc": rating.isc, "voc": rating.voc, "imp": rating.imp, "vmp": rating.vmp, "pmp": rating.power}
    return row
