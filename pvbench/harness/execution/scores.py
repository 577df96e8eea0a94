"""A trial's tables. Every number in them is computed here from the runs' best points."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pvbench.arrays import Floats
from pvbench.data.curve import Curve
from pvbench.data.dataset import curves_of
from pvbench.harness.execution.runner import Run
from pvbench.physics.circuit import Circuit
from pvbench.problems.problem import Problem, in_ascending_ideality

METRICS = ("residual_rmse", "current_rmse", "current_mae", "iae_total", "iae_max", "re_mean", "re_max")
_GRID_POINTS = 150


def run_tables(problem: Problem, runs: Sequence[Run], trace_parameters: bool) -> dict[str, pd.DataFrame]:
    """The ``runs``, ``traces`` and ``notes`` of a trial."""
    rows = []
    for number, seconds, outcome, _ in runs:
        _, value, *vector = outcome.trace[-1].tolist()
        parameters = in_ascending_ideality(problem, dict(zip(problem.limits, vector, strict=True)))
        circuits = problem.circuits(parameters)
        rows.append(
            {"seed": number, "value": value, "evaluations": outcome.evaluations, "seconds": seconds}
            | parameters
            | _derived_parameters(circuits, parameters)
            | _metrics(circuits, curves_of(problem.dataset))
            | {"outside_limits": outcome.outside}
        )

    columns = ["evaluations", "value", *(problem.limits if trace_parameters else ())]
    traces = pd.DataFrame(np.vstack([run.outcome.trace[:, : len(columns)] for run in runs]), columns=columns)
    traces.insert(0, "seed", np.repeat([run.number for run in runs], [len(run.outcome.trace) for run in runs]))
    notes = [{"seed": run.number} | _beside_seed(note) for run in runs for note in run.outcome.notes]
    return {"runs": pd.DataFrame(rows), "traces": traces.astype({"evaluations": int}), "notes": pd.DataFrame(notes)}


def _beside_seed(note: Mapping[str, float]) -> dict[str, float]:
    """The column ``seed`` is the run's number. A note of that name moves aside, as does any in its new place."""
    return {f"noted_{name}" if re.fullmatch("(noted_)*seed", name) else name: value for name, value in note.items()}


def _metrics(circuits: Sequence[Circuit], curves: Sequence[Curve]) -> dict[str, float]:
    """Both RMSEs, and the individual absolute and relative errors of the solved current."""
    pairs = list(zip(circuits, curves, strict=True))
    measured = np.concatenate([curve.current for _, curve in pairs])
    residuals = np.concatenate([circuit.residual(curve.voltage, curve.current) for circuit, curve in pairs])
    absolute = np.abs(np.concatenate([circuit.current(curve.voltage) for circuit, curve in pairs]) - measured)
    relative = absolute[measured != 0] / np.abs(measured[measured != 0])
    values = (_rms(residuals), _rms(absolute), absolute.mean(), absolute.sum(), absolute.max())
    return dict(zip(METRICS, map(float, (*values, relative.mean(), relative.max())), strict=True))


def fit_tables(problem: Problem, parameters: Mapping[str, float]) -> dict[str, pd.DataFrame]:
    """The ``points`` and the ``curve`` of one set of parameters."""
    points, grids = [], []
    pairs = zip(problem.circuits(parameters), curves_of(problem.dataset), strict=True)
    for number, (circuit, curve) in enumerate(pairs, start=1):
        fitted = circuit.current(curve.voltage)
        error = curve.current - fitted
        columns = {
            "curve": number,
            "voltage": curve.voltage,
            "current": curve.current,
            "fitted_current": fitted,
            "iae": np.abs(error),
            "re": error / np.where(curve.current == 0, np.nan, curve.current),
        }
        points.append(pd.DataFrame(columns))
        grid = np.linspace(curve.voltage.min(), curve.voltage.max(), _GRID_POINTS)
        grids.append(pd.DataFrame({"curve": number, "voltage": grid, "current": circuit.current(grid)}))
    return {"points": pd.concat(points, ignore_index=True), "curve": pd.concat(grids, ignore_index=True)}


def _derived_parameters(circuits: Sequence[Circuit], parameters: Mapping[str, float]) -> dict[str, float]:
    """For one diode at one condition, whichever of pvlib's five parameters the model does not search."""
    circuit = circuits[0]
    if len(circuits) > 1 or not isinstance(circuit, Circuit) or len(circuit.nNsVth) > 1:
        return {}
    derived = {
        "photocurrent": circuit.photocurrent,
        "saturation_current": circuit.saturation_current[0],
        "resistance_series": circuit.resistance_series,
        "resistance_shunt": circuit.resistance_shunt,
        "nNsVth": circuit.nNsVth[0],
    }
    return {name: value for name, value in derived.items() if name not in parameters}


def _rms(errors: Floats) -> float:
    return float(np.hypot.reduce(errors) / np.sqrt(errors.size))  # hypot cannot overflow on the way
