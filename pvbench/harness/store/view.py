"""How a study first looks in the MLflow UI. Left alone, that opens a GenAI page and hides every metric."""

import json

_VIEW = "pvbench"
_METRICS = ("success_rate", "gap_median", "expected_evaluations", "value_median", "seconds")
_PARAMS = ("runs", "budget")
_NAME_COLUMN = "attributes.`Run Name`"
_STATE = {
    "selectedColumns": [f"metrics.`{name}`" for name in _METRICS] + [f"params.`{name}`" for name in _PARAMS],
    "columnOrder": [_NAME_COLUMN, *(f"metrics.`{name}`" for name in _METRICS)],
    "columnWidths": {_NAME_COLUMN: 440},  # pixels, enough for the whole name
}

TAGS = {"mlflow.experimentKind": "custom_model_development", f"mlflow.sharedViewState.{_VIEW}": json.dumps(_STATE)}


def link(address: str, study_id: str) -> str:
    """The study's table of trials, in the UI at this address."""
    page = f"{address.rstrip('/')}/#/experiments/{study_id}/runs"
    return f"{page}?workflowType=machine_learning&viewStateShareKey={_VIEW}"
