"""Descriptive tables: every run, each trial's spread and success, and the best parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pvbench.analysis.rendering.names import heading
from pvbench.analysis.statistics.comparison import Comparison
from pvbench.harness.execution.scores import METRICS
from pvbench.results.trial import evaluations_to_reach, expected_evaluations

_LEADING = ("dataset", "model", "objective", "bounds", "algorithm", "seed", "value", "evaluations", "seconds")
_TRAILING = (*METRICS, "outside_limits", "budget", "trial_seed")


def all_runs(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """A row a run."""
    frames = [
        trial.runs.assign(
            **comparison.problem._asdict(), algorithm=label, budget=trial.setup.budget, trial_seed=trial.setup.seed
        )
        for comparison in comparisons
        for label, trial in comparison.trials.items()
    ]
    runs = pd.concat(frames, ignore_index=True)
    parameters = [name for name in runs.columns if name not in (*_LEADING, *_TRAILING)]
    return runs[[*_LEADING, *parameters, *_TRAILING]]


def all_trials(comparisons: Sequence[Comparison]) -> pd.DataFrame:
    """A row a trial."""
    rows = []
    for comparison in comparisons:
        target = {"target": comparison.best_known, "target_certified": comparison.certified}
        for row in trial_rows(comparison):
            rows.append(
                comparison.problem._asdict() | row | target | {"track": comparison.trials[row["algorithm"]].track}
            )
    return pd.DataFrame(rows)


def trial_rows(comparison: Comparison, *, from_traces: bool = True) -> list[dict[str, Any]]:
    """Each trial's spread, success and cost, from the best median to the worst."""
    rows, threshold = [], comparison.success_threshold
    for label, trial in comparison.ranked().items():
        row = {"algorithm": label, "runs": len(trial.runs), "budget": trial.setup.budget} | trial.spread()
        row["success_rate"] = float(np.mean(trial.values <= threshold))
        if from_traces:
            row["expected_evaluations"] = expected_evaluations(
                evaluations_to_reach(trial, threshold), trial.runs["evaluations"].to_numpy()
            )
        rows.append(row | {"seconds": float(trial.runs["seconds"].mean())})
    return rows


def best_parameters(comparison: Comparison) -> pd.DataFrame:
    """The best run of each trial, with units in the header."""
    names = [*comparison.first.setup.limits, "residual_rmse", "current_rmse"]
    bests = {label: trial.best for label, trial in comparison.ranked().items()}
    return pd.DataFrame(
        {"algorithm": label} | {heading(name): best[name] for name in names} for label, best in bests.items()
    )
