"""A finished trial: how it was set up, the tables that it produced, and which of its runs count as a success."""

import json
import math
import platform
import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pvbench.arrays import Floats
from pvbench.commit import commit
from pvbench.fingerprints import digest
from pvbench.problems.search import Track

TABLES = ("runs", "traces", "points", "curve", "notes")
# A target is certified if the proven bound is within this fraction of it.
CERTIFIED_GAP = 1e-2
# A stored trial may lack these.
OPTIONAL_IN_SETUP = (
    "problem_hash",
    "own_code",
    "seed_per_problem",
    "stop_gap",
    "state_hash",
    "origins",
    "own_settings",
)
_ONLY_FOR_LABELS = ("origins", "own_settings")
OF_THE_DATA = "data"  # the kind of warning that is about the file of the data, and not about the optimiser
SUCCESS_TOLERANCE = 1e-4
# Below this a value is itself noise, as on exact synthetic data, where the optimum is zero.
NOISE_FLOOR = 1e-13
_PACKAGES = ("pvbench", "numpy", "scipy", "numba", "pandas", "cma", "pvlib", "joblib", "hydra-core", "mlflow")


@cache
def installed_versions() -> dict[str, str]:
    """Of Python and the main packages, and pvbench's ``commit`` where that is known."""
    versions = {"python": platform.python_version()} | {package: version(package) for package in _PACKAGES}
    return versions | ({"commit": known} if (known := commit()) else {})


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that decides the result of run k. The number of runs does not, so a trial can grow."""

    dataset: str
    model: str
    objective: str
    bounds: str
    algorithm: str
    settings: dict[str, Any]
    limits: dict[str, list[float]]
    coordinates: str
    start: dict[str, Any]  # the guess and starting ranges that the bounds offer
    budget: int
    seed: int
    trace_parameters: bool
    data_hash: str
    code_hash: str
    unit: str
    approximation: bool
    reconstructed: bool
    problem_hash: str = ""  # of pvbench's code for the model and the objective
    # A hash of the user's own model and objective, by group. Each version of them poses another problem.
    own_code: dict[str, str] = field(default_factory=dict)
    seed_per_problem: bool = False
    stop_gap: float | None = None
    state_hash: str = ""  # of what a user's optimiser holds once it is created
    # By group: where the optimiser and the user's functions are defined, and the option of a bundled dataset.
    origins: dict[str, str] = field(default_factory=dict)
    own_settings: dict[str, dict[str, Any]] = field(default_factory=dict)  # of the user's functions, by group

    @property
    def problem_key(self) -> str:
        """Equal for trials on the same problem, whatever its data and its limits are called."""
        problem = self.data_hash, self.model, self.objective, self.own_code, self.limits, self.coordinates, self.start
        return digest(json.dumps(problem, sort_keys=True))

    @property
    def key(self) -> str:
        parts = {name: value for name, value in vars(self).items() if name not in _ONLY_FOR_LABELS}
        recorded = {name: value for name, value in parts.items() if value or name not in OPTIONAL_IN_SETUP}
        return digest(json.dumps(recorded, sort_keys=True))


@dataclass(frozen=True, kw_only=True)
class Target:
    """How low the problem's objective can go.

    Attributes:
        best_value: what the reference fitter reaches, where there is one for the problem.
        lower_bound: a proven bound, where one was found.
        code_hash: of the fitter and the proof that gave them; empty if that was not recorded.
    """

    best_value: float | None = None
    lower_bound: float | None = None
    code_hash: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Trial:
    """All the seeded runs of one algorithm on one problem.

    Attributes:
        setup: the problem, the optimiser's settings, the budget and the seed.
        target: the best known value and the proven bound, in the objective's unit.
        runs: a row a run: ``seed`` (its number k), ``value``, ``evaluations``, ``seconds``, the parameters
            and the other metrics.
        traces: each run's best ``value`` so far, at the ``evaluations`` where it improved.
        points: the best run's current, IAE and RE at each measured point.
        curve: the best run's I-V curve on a fine grid.
        notes: what the optimiser passed to ``Search.note``.
        versions: of Python and the main packages when the trial was made, and pvbench's ``commit`` if known.
        command: the command that stored the trial, if that was recorded.
        track: the most that any run saw: the ``cost`` alone, the ``errors``, or the ``model``.
        warnings: signs of a run that went wrong, by their kind: budget, nan, outside, repeats or seed. What the
            reader said of the file is under ``data``.
    """

    setup: Setup
    target: Target
    runs: pd.DataFrame
    traces: pd.DataFrame
    points: pd.DataFrame
    curve: pd.DataFrame
    notes: pd.DataFrame
    versions: Mapping[str, str] = field(default_factory=installed_versions)
    command: str = ""
    track: Track = "cost"
    warnings: Mapping[str, str] = field(default_factory=dict)

    def __repr__(self) -> str:
        setup = self.setup
        return f"Trial({setup.algorithm} on {setup.dataset}, {len(self.runs)} runs, best {self.values.min():.9e})"

    @property
    def values(self) -> Floats:
        """Each run's final value of the objective."""
        return self.runs["value"].to_numpy(dtype=float)

    @property
    def best(self) -> dict[str, float]:
        """The best run's row of ``runs``."""
        return self.runs.iloc[int(self.values.argmin())].to_dict()

    def spread(self) -> dict[str, float]:
        """Statistics of the runs' final values.

        Returns:
            The ``min``, ``median``, ``mean``, ``max`` and, from two runs, the sample ``std``, in the objective's unit.
        """
        values = self.values.tolist()
        spread = {
            "min": min(values),
            "median": statistics.median(values),
            "mean": statistics.mean(values),  # Exact, so it cannot round to outside the range.
            "max": max(values),
        }
        return spread | ({"std": statistics.stdev(values)} if len(values) > 1 else {})

    def convergence(self, evaluations: ArrayLike, column: str = "value") -> Floats:
        """A column of the traces after so many evaluations.

        Args:
            evaluations: the counts of objective evaluations at which to read it.
            column: ``value``, or a parameter's name if the parameters were traced.

        Returns:
            An array in the column's unit, with a row for each run. It is +∞ before a run's first finite point.
        """
        seeds, counts = self.traces["seed"].to_numpy(), self.traces["evaluations"].to_numpy()
        starts = np.flatnonzero(np.diff(seeds)) + 1
        runs = zip(np.split(counts, starts), np.split(self.traces[column].to_numpy(), starts), strict=True)
        return np.array([np.r_[np.inf, best][np.searchsorted(at, evaluations, "right")] for at, best in runs])


def success_threshold(target: float, tolerance: float = SUCCESS_TOLERANCE) -> float:
    return target + abs(target) * tolerance + NOISE_FLOOR


def evaluations_to_reach(trial: Trial, threshold: float) -> Floats:
    """The evaluations that each run took to reach the threshold; +∞ if it never did."""
    reached = trial.traces[trial.traces["value"] <= threshold].groupby("seed")["evaluations"].min()
    return reached.reindex(trial.runs["seed"]).to_numpy(dtype=float, na_value=np.inf)


def expected_evaluations(times: Any, spent: Any) -> float:
    """The expected cost of a success if failed runs are restarted (Auger and Hansen 2005); +∞ without one."""
    successes = int(np.isfinite(times).sum())
    return float(np.minimum(times, spent).sum() / successes) if successes else math.inf
