"""Describes the public surface of the pvbench that Python imports, and the numbers that it gives.

The tests compare today's description with those recorded from each release. To record a release, run
this file from outside the checkout, with the Python of an environment in which that release is installed:

    python CHECKOUT/tests/released/describe.py COMMIT
"""

import dataclasses
import inspect
import json
import re
import sys
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import numpy as np
import yaml

import pvbench
from pvbench.cli.main import _parsers
from pvbench.problems.problem import start_search
from pvbench.reproduction.paper import Paper

FOLDER = Path(__file__).parent
# Their points are stated, not computed, so their hashes never change.
STATED_DATA = (
    {},
    {"dataset": "pwp201", "model": "double_diode", "bounds": "derived"},
    {"dataset": "kc200gt", "model": "three_unknowns", "objective": "three_point_cost"},
)
# Together they use every bundled model, objective, rule for the limits and dataset.
PROBLEMS = (
    *STATED_DATA,
    {"model": "triple_diode", "objective": "current_rmse", "bounds": "literature"},
    {"dataset": "pwp201", "model": "ideal_diode", "objective": "current_mae"},
    {"dataset": "sandia", "objective": "nsse", "bounds": "bastidas2017"},
    {
        "dataset": "xsi12922",
        "bounds": "li2023",
        "model": "two_resistances",
        "objective": "key_point_error",
        "options": {"five_points": True},
    },
    {"dataset": "cardenas2021", "model": "three_unknowns", "objective": "stc_noct_error", "bounds": "cardenas2021"},
    {"dataset": "kc200gt", "objective": "six_equation_cost"},
    {
        "dataset": "bp350u",
        "model": "single_diode_thermal",
        "objective": "current_rmse",
        "bounds": "barth2016",
        "options": {"temperature": "all"},
    },
    {
        "dataset": "bp350u",
        "model": "double_diode_thermal",
        "objective": "nsse",
        "options": {"temperature": "all", "per_cell": True},
    },
    {"dataset": "sm55_curve", "options": {"series": 2, "parallel": 3, "irradiance": 600}},
    {"dataset": "kc200gt_curve", "options": {"five_points": True}},
    {"dataset": "pwp201", "options": {"per_cell": True}},
)


def surface():
    """A flat mapping, so that a change shows as one line of the recorded file."""
    return (
        _python(pvbench)
        | _python(pvbench.algorithms)
        | _python(pvbench.adapters)
        | _paper()
        | _attributes()
        | _commands()
        | _configs()
    )


def numbers():
    return {json.dumps(choices): numbers_of(choices) for choices in PROBLEMS}


def numbers_of(choices):
    names = {"dataset": "rtc_france"} | choices
    problem = pvbench.Problem(pvbench.load_dataset(names.pop("dataset"), **names.pop("options", {})), **names)
    labels, values = [repr(problem), problem.coordinates, *problem.limits], {}
    for name, (lower, upper) in problem.limits.items():
        values |= {f"lower {name}": lower, f"upper {name}": upper}
    # Most points are so far off that their cost hardly depends on the model, so the best of many is kept.
    points = np.random.default_rng(0).uniform(*np.array([*problem.limits.values()]).T, (500, len(problem.limits)))
    values["least cost"] = min(problem.cost(dict(zip(problem.limits, point, strict=True))) for point in points)
    if choices in STATED_DATA:
        labels.append(_trial(problem).setup.data_hash)
    return {"labels": labels, "values": values}


def _trial(problem):
    return pvbench.run_trial(problem, pvbench.algorithms.DE(population=10), runs=2, budget=200, seed=7, workers=1)


def _python(module):
    found = {}
    for name in module.__all__:
        value, path = getattr(module, name), f"{module.__name__}.{name}"
        found[path] = _signature(value)
        if not inspect.isclass(value):
            continue
        if issubclass(value, Exception):
            found |= {f"{path} is a {base.__name__}": None for base in value.__mro__[1:-2]}
            continue
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        found |= {f"{path} field {field}": None for field in fields}
        found |= {f"{path}.{each}": _signature(getattr(value, each)) for each in _public(value) if each not in fields}
    return found


def _paper():
    """What a paper's script is given, and what it may import."""
    members = [name for name in _public(Paper) if name != "finish"]
    found = {f"pvbench.Paper.{name}": _signature(getattr(Paper, name)) for name in members}
    return found | (
        _python(import_module("pvbench.paper_tools")) if (files("pvbench") / "paper_tools.py").is_file() else {}
    )


def _public(value):
    return [name for name in dir(value) if not name.startswith("_")]


def _signature(value):
    """Each parameter's name, kind and default; None for what a user does not call."""
    is_made_by_pvbench = value is pvbench.Search or value is pvbench.Optimiser
    if not callable(value) or is_made_by_pvbench or (inspect.isclass(value) and issubclass(value, Exception)):
        return None
    return [
        [name, each.kind.name, None if each.default is each.empty else re.sub(r" at 0x\w+", "", repr(each.default))]
        for name, each in inspect.signature(value).parameters.items()
    ]


def _attributes():
    """What only an instance shows, and the columns of a trial's tables."""
    problem = pvbench.Problem()
    trial = _trial(problem)
    seen = {
        "Problem": problem,
        "Search": start_search(problem, 1),
        "Trial.setup": trial.setup,
        "Trial.target": trial.target,
    }
    found = [f"instance of {kind} has {name}" for kind, value in seen.items() for name in _public(value)]
    for table in ("runs", "traces", "points", "curve"):
        found += [f"Trial.{table} column {name}" for name in getattr(trial, table)]
    return dict.fromkeys(found)


def _commands():
    found = {}
    for command, parser in _parsers()[1].items():
        positionals = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            for flag in action.option_strings or [f"argument {positionals.index(action) + 1}"]:
                default = action.default.as_posix() if isinstance(action.default, Path) else action.default
                found[f"pvbench {command} {flag}"] = {"values": action.nargs, "default": default}
    return found


def _configs():
    found, package = {}, Path(str(files("pvbench.conf")))
    for folder in (package, *Path(str(files("pvbench.experiments"))).glob("*/conf")):
        for path in folder.rglob("*.yaml"):
            option = path.relative_to(folder).with_suffix("").as_posix()
            found[f"conf {option}"] = None
            for key, value in yaml.safe_load(path.read_bytes()).items():
                if key == "defaults":
                    chosen = [pair for entry in value if isinstance(entry, dict) for pair in entry.items()]
                    found |= {f"conf {option} default {group}": name for group, name in chosen}
                else:
                    found[f"conf {option} {key}"] = value
    return found


def _record(file, description):
    file.parent.mkdir(exist_ok=True)
    lines = (f"{json.dumps(key)}: {json.dumps(description[key])}" for key in sorted(description))
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    _record(FOLDER / sys.argv[1] / "surface.json", surface())
    _record(FOLDER / sys.argv[1] / "numbers.json", numbers())
