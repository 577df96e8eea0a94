"""What the MLflow UI shows: a study's first view, and each trial's success, description and data."""

import json
import re
from typing import Any

import numpy as np

from pvbench.results.trial import (
    NOISE_FLOOR,
    SUCCESS_TOLERANCE,
    Trial,
    evaluations_to_reach,
    expected_evaluations,
    success_threshold,
)

_LONGEST_NAME = 200  # MLflow's columns are bounded.
_VIEW = "pvbench"
_METRICS = ("success_rate", "gap_median", "expected_evaluations", "value_median", "seconds")
_PARAMS = ("runs", "budget")
_NAME_COLUMN = "attributes.`Run Name`"
_STATE = {
    "selectedColumns": [f"metrics.`{name}`" for name in _METRICS] + [f"params.`{name}`" for name in _PARAMS],
    "columnOrder": [_NAME_COLUMN, *(f"metrics.`{name}`" for name in _METRICS)],
    "columnWidths": {_NAME_COLUMN: 440},  # pixels, enough for the whole name
}

# Without these, the UI opens a GenAI page and hides every metric.
TAGS = {"mlflow.experimentKind": "custom_model_development", f"mlflow.sharedViewState.{_VIEW}": json.dumps(_STATE)}


def success_metrics(trial: Trial) -> dict[str, float]:
    """Rounded, because the UI's table cuts a long number short. Without a reference fit there are none."""
    if trial.target.best_value is None:
        return {}
    target = min(trial.target.best_value, float(trial.values.min()))
    threshold = success_threshold(target)
    metrics = {
        "success_rate": np.mean(trial.values <= threshold),
        "expected_evaluations": expected_evaluations(
            evaluations_to_reach(trial, threshold), trial.runs["evaluations"].to_numpy()
        ),
    }
    if abs(target) > NOISE_FLOOR:
        metrics["gap_median"] = (np.median(trial.values) - target) / abs(target)
    return {name: float(f"{value:.{1 if name == 'gap_median' else 2}e}") for name, value in metrics.items()}


def description(trial: Trial) -> str:
    """In Markdown."""
    setup, spread, success = trial.setup, trial.spread(), success_metrics(trial)
    unit = f" {setup.unit}".rstrip()
    sentences = [
        f"{_as_text(setup.algorithm)} fitted {_as_text(setup.model)} to {_as_text(setup.dataset)}"
        f"{' (reconstructed)' if setup.reconstructed else ''}, in {len(trial.runs)} runs of {setup.budget:,} "
        "evaluations.",
        f"The median of {_as_text(setup.objective)} is {spread['median']:.6e}{unit}, and the best is "
        f"{spread['min']:.6e}{unit}.",
    ]
    if success:
        sentences.append(
            f"{100 * success['success_rate']:.0f} % of the runs end within {100 * SUCCESS_TOLERANCE:g} % of the best "
            "known value."
        )
    if setup.approximation:
        sentences.append("The optimiser is an approximation of the published method.")
    return " ".join(sentences)


def dataset_input(trial: Trial) -> Any:
    from mlflow.entities import Dataset, DatasetInput, InputTag

    setup = trial.setup
    source, profile = json.dumps({"tags": {"dataset": setup.dataset}}), json.dumps({"num_rows": len(trial.points)})
    dataset = Dataset(setup.dataset[:_LONGEST_NAME], setup.data_hash, "code", source, profile=profile)
    return DatasetInput(dataset, [InputTag("mlflow.data.context", "fit")])


def _as_text(name: str) -> str:
    """A user's name, with a backslash before anything that Markdown or HTML would act on."""
    return re.sub(r"[^\w\s]|_", r"\\\g<0>", " ".join(name[:_LONGEST_NAME].split()))


def link(address: str, study_id: str) -> str:
    """The study's table of trials, in the UI at this address."""
    page = f"{address.rstrip('/')}/#/experiments/{study_id}/runs"
    return f"{page}?workflowType=machine_learning&viewStateShareKey={_VIEW}"
