"""How a study first looks in the MLflow UI. Left alone, that opens a GenAI page and hides every metric."""

import json

_VIEW = "pvbench"
_PARAMS = ("algorithm", "dataset", "model", "objective", "runs", "budget")
_METRICS = ("value_min", "value_median", "value_max", "seconds")
_COLUMNS = [f"params.`{name}`" for name in _PARAMS] + [f"metrics.`{name}`" for name in _METRICS]

TAGS = {
    "mlflow.experimentKind": "custom_model_development",
    f"mlflow.sharedViewState.{_VIEW}": json.dumps({"selectedColumns": _COLUMNS}),
}


def link(address: str, study_id: str) -> str:
    """The study's table of trials, in the UI at this address."""
    page = f"{address.rstrip('/')}/#/experiments/{study_id}/runs"
    return f"{page}?workflowType=machine_learning&viewStateShareKey={_VIEW}"
