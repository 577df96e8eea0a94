"""The stored form of a trial: its files, and what the MLflow UI shows of it.

Only the files are read back. ``trial.json`` may gain optional entries. Any other change to the files needs a new
``FORMAT``, and a reader for the old one.
"""

import io
import json
import math
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from pvbench.fingerprints import digest
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.scores import METRICS
from pvbench.harness.store import display
from pvbench.results.trial import OPTIONAL_IN_SETUP, TABLES, Setup, Target, Trial

FORMAT = 1
KEY_TAG = "pvbench.key"

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CONVERGENCE_STEPS = 25
_LONGEST_NAME, _LONGEST_VALUE = 200, 500  # MLflow's columns are bounded; the files hold the whole text


def files(plan: Plan, trial: Trial) -> dict[str, str]:
    """The text of each file, by its name."""
    tables = {
        f"{name}.csv": table.to_csv(index=False, lineterminator="\n")
        for name in TABLES
        if len(table := getattr(trial, name))
    }
    setup = asdict(trial.setup)
    # Beside the setup and not in it, where any reader of this format passes over what it does not know.
    optional = {name: setup.pop(name) for name in OPTIONAL_IN_SETUP}
    header = {
        "setup": setup,
        **optional,
        "target": {"best_value": trial.target.best_value, "lower_bound": trial.target.lower_bound},
        "target_code_hash": trial.target.code_hash,
        "versions": dict(trial.versions),
        "command": trial.command,
        "track": trial.track,
        "warnings": dict(trial.warnings),
        "checksums": {name: digest(text) for name, text in tables.items()},
    }
    config = yaml.dump(_config_of(plan, trial), Dumper=_DUMPER, sort_keys=False, allow_unicode=True)
    return tables | {"config.yaml": config, "trial.json": json.dumps(header, indent=1)}


def read_files(folder: Path) -> Trial:
    """Raises OSError or ValueError if a file is missing, cut short or altered."""
    header = json.loads((folder / "trial.json").read_text(encoding="utf-8"))
    tables = {"notes": pd.DataFrame()}
    for name in TABLES:
        if checksum := header["checksums"].get(f"{name}.csv"):
            tables[name] = _read_table(folder / f"{name}.csv", checksum)
    target = Target(**header["target"], code_hash=header.get("target_code_hash", ""))
    if "origins" not in header:
        header["origins"] = _origins_in(folder / "config.yaml")
    setup = Setup(**header["setup"], **{name: header[name] for name in OPTIONAL_IN_SETUP if name in header})
    optional = {name: header[name] for name in ("command", "track", "warnings") if name in header}
    return Trial(setup=setup, target=target, **tables, versions=header["versions"], **optional)


def _origins_in(file: Path) -> dict[str, str]:
    """A trial without a record of its origins has them in its config. The names are only shown, and never imported."""
    try:
        config = yaml.load(file.read_bytes(), _LOADER)
        targets = {group: str(config[group].get("_target_", "pvbench.")) for group in ("dataset", "model", "objective")}
        origins = {group: target for group, target in targets.items() if not target.startswith("pvbench.")}
        if not origins.pop("dataset", None) and not config["dataset"].get("path"):
            origins["dataset"] = str(config["dataset"].get("name", ""))
        return origins | {"algorithm": str(config["algorithm"]["_target_"])}
    except (OSError, yaml.YAMLError, LookupError, TypeError, AttributeError):  # No result depends on that file.
        return {}


def _read_table(path: Path, checksum: str) -> pd.DataFrame:
    text = path.read_bytes().decode("utf-8")
    if digest(text) != checksum:
        text = text.replace("\r\n", "\n")  # Git and other tools change line endings on the way to Windows.
    if digest(text) != checksum:
        raise ValueError(f"{path.name} is not as it was written")
    # Only "\n" ends a line, because the name of a note may hold any other character.
    table = pd.read_csv(io.StringIO(text, newline=""), float_precision="round_trip", lineterminator="\n")
    return table.rename(columns=lambda name: "" if name.startswith("Unnamed: ") and name not in text else name)


def run_name(plan: Plan) -> str:
    """The algorithm and the problem, and a piece of the key to tell apart trials that share those."""
    setup = plan.setup
    dataset = f"{setup.dataset} (reconstructed)" if setup.reconstructed else setup.dataset
    name = " · ".join((setup.algorithm, dataset, setup.model, setup.objective, setup.bounds))
    return f"{name[:_LONGEST_NAME]} · {setup.key[:6]}"


def params(plan: Plan, trial: Trial) -> dict[str, str]:
    """The resolved config as dotted keys, with each group's option under the group's own name."""
    setup = plan.setup
    flat = {key: value for key, value in _flatten(_config_of(plan, trial) or {}).items() if not key.endswith(".name")}
    flat |= _flatten({"algorithm": setup.settings})
    flat |= {group: getattr(setup, group) for group in ("dataset", "model", "objective", "bounds", "algorithm")}
    flat |= {f"bounds.{name}": limits for name, limits in setup.limits.items()}
    flat |= {"bounds.coordinates": setup.coordinates}
    return {_mlflow_name(key): str(value)[:_LONGEST_VALUE] for key, value in flat.items() if value is not None}


def attempt_of(plan: Plan) -> str:
    """Equal for the trials of one optimiser on one problem of a suite, whatever its settings and the seed."""
    return digest(plan.description.name, plan.place)


def tags(plan: Plan, trial: Trial) -> dict[str, str]:
    setup = trial.setup
    own = {
        "key": setup.key,
        "runs": len(trial.runs),
        "data_hash": setup.data_hash,
        "code_hash": setup.code_hash,
        "data": "reconstructed" if setup.reconstructed else "as given",
        "approximation": setup.approximation,
        "track": trial.track,
    }
    if plan.place:
        variant = json.dumps([setup.settings, setup.code_hash, setup.state_hash], sort_keys=True)
        own |= {"attempt": attempt_of(plan), "variant": digest(variant)}
    packages = {f"version.{package}": number for package, number in trial.versions.items()}
    return (
        {f"pvbench.{name}": str(value) for name, value in own.items()}
        | packages
        | {"mlflow.note.content": display.description(trial)}
    )


def metrics(trial: Trial) -> list[tuple[str, float, int]]:
    """Name, value and step: the success and spread of the runs, the best run's metrics, and the median convergence."""
    best = trial.best
    final = display.success_metrics(trial) | {f"value_{name}": value for name, value in trial.spread().items()}
    final |= {name: best[name] for name in METRICS} | {"seconds": trial.runs["seconds"].mean()}
    final |= {_mlflow_name(f"best.{name}"): best[name] for name in trial.setup.limits}
    steps = np.unique(np.ceil(np.linspace(0, trial.setup.budget, _CONVERGENCE_STEPS + 1)[1:]))
    medians = np.median(trial.convergence(steps), axis=0)
    curve = [("convergence_median", float(value), int(step)) for step, value in zip(steps, medians, strict=True)]
    rows = [(name, float(value), 0) for name, value in final.items()] + curve
    return [row for row in rows if math.isfinite(row[1])]


def _config_of(plan: Plan, trial: Trial) -> dict[str, Any] | None:
    """A stored trial whose target is renewed may have more runs than the plan asks for."""
    return plan.config and plan.config | {"runs": len(trial.runs)}


def _mlflow_name(name: str) -> str:
    """MLflow takes few characters in a name. A changed name ends in a hash, so that two never become one."""
    accepted = re.sub(r"[^\w .-]", "_", name)[:_LONGEST_NAME].strip()
    return name if accepted == name else f"{accepted}-{digest(name)[:6]}"


def _flatten(config: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in config.items():
        flat |= _flatten(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": value}
    return flat
