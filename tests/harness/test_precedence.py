"""One order: the defaults, the suite, the experiment, the command. Stating a default's value counts as stating it."""

from functools import reduce
from pathlib import Path

import pytest
import yaml
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pvbench.harness.config.composer import Composer
from pvbench.harness.config.folders import UserFolders
from pvbench.harness.config.overrides import as_text

# The first value of each key is its default.
VALUES = {
    "budget": [50_000, 20_000, 7],
    "runs": [30, 15, 31],
    "seed": [0, 1],
    "algorithm.population": [50, 9],
    "bounds.coordinates": [None, "unit"],
    "objective": ["residual_rmse", "nsse", "current_rmse"],
    "model": ["single_diode", "double_diode"],
    "bounds": ["auto", "custom"],
}
OPTIONS = ("objective", "model", "bounds")
LAYERS = st.fixed_dictionaries({}, optional={key: st.sampled_from(values) for key, values in VALUES.items()})
DEFAULTS = {key: values[0] for key, values in VALUES.items()}
OTHERS = {key: values[1] for key, values in VALUES.items()}


def overrides(layer):
    return [f"{key}={'null' if value is None else value}" for key, value in layer.items()]


def experiment_file(layer):
    body = {"defaults": [{f"override /{key}": layer[key]} for key in OPTIONS if key in layer]}
    for key in layer.keys() - OPTIONS:
        group, _, name = key.rpartition(".")
        (body.setdefault(group, {}) if group else body)[name] = layer[key]
    return "# @package _global_\n" + yaml.safe_dump(body)


def write(folder, name, text):
    Path(folder, "conf", name).parent.mkdir(parents=True, exist_ok=True)
    Path(folder, "conf", f"{name}.yaml").write_text(text)


@settings(max_examples=15)
@given(suite=LAYERS, member=LAYERS, experiment=LAYERS, command=LAYERS)
@example(suite=OTHERS, member={}, experiment=DEFAULTS, command={})
@example(suite={}, member=OTHERS, experiment=DEFAULTS, command={})
@example(suite=DEFAULTS, member={}, experiment=OTHERS, command=DEFAULTS)
@example(suite={"bounds": "custom"}, member={}, experiment={"bounds.coordinates": "unit"}, command={})
def test_the_last_layer_that_states_a_key_wins(tmp_path_factory, suite, member, experiment, command):
    folder = tmp_path_factory.mktemp("layers")
    write(folder, "suite/s", yaml.safe_dump({"overrides": overrides(suite), "problems": {"a": overrides(member)}}))
    write(folder, "experiment/e", experiment_file(experiment))
    (trial,) = Composer(UserFolders.at(folder)).configs([*overrides(command), "suite=s", "+experiment=e"])
    found = {
        key: reduce(dict.get, f"{key}.name".split(".") if key in OPTIONS else key.split("."), trial.config)
        for key in VALUES
    }
    assert found == DEFAULTS | suite | member | experiment | command


def test_a_suite_replaces_an_experiments_dataset_and_says_so(tmp_path, caplog):
    write(
        tmp_path,
        "experiment/e",
        "# @package _global_\ndefaults: [override /dataset: pwp201]\ndataset: {temperature: 1}",
    )
    trials = Composer(UserFolders.at(tmp_path)).configs(["+experiment=e", "suite=classic"])
    assert {trial.config["dataset"]["temperature"] for trial in trials} == {33, 45}
    assert "dataset is not used" in caplog.text


@given(
    st.lists(st.sampled_from(["\\", "'", '"', "${", "}", "oc.env:HOME", ",", " ", "=", "é"]), min_size=1).map("".join)
)
def test_a_files_name_stays_text(name):
    (trial,) = Composer().configs(
        ["dataset=file", as_text("dataset.path", name), "+copy=${dataset.path}"], multirun=True
    )
    assert trial.config["dataset"]["path"] == trial.config["copy"] == name


@pytest.mark.parametrize(("signature", "says"), [("name='cold'", "hot ·"), ("**given", "hot ·"), ("", "has no effect")])
def test_name_is_a_setting_of_a_users_function(run, module, signature, says):
    own = module(
        "from dataclasses import replace\nimport pvbench\n"
        f"def load({signature}):\n"
        "    name = locals().get('given', locals()).get('name', 'cold')\n"
        "    return replace(pvbench.load_dataset('rtc_france'), name=name)\n"
    )
    done = run(f"dataset={own}.load", "dataset.name=hot", "runs=1", "budget=50")
    assert done.status == 0 and says in done.out + done.err
