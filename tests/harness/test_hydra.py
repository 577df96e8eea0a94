"""What Hydra's users expect of its command line and its configs."""

from pathlib import Path

import pytest
import yaml

HEADER = "# @package _global_\n"
TUNING = f"""{HEADER}
defaults:
  - override /algorithm: pso
  - override /dataset: pwp201
members: 12
runs: 7
algorithm:
  population: ${{members}}
"""


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


@pytest.fixture
def configs(cli):
    def compose(*words, says=None):
        done = cli("run", *words, "--cfg", "job")
        assert done.status == 0 and (done.err.count(says) == 1 if says else not done.err), done.err
        return list(yaml.safe_load_all(done.out))

    return compose


def test_an_experiment_sets_groups_and_values_and_the_command_has_the_last_word(configs):
    write("elsewhere/experiment/tuning.yaml", TUNING)
    (config,) = configs("--config-dir", "elsewhere", "+experiment=tuning")
    assert (config["algorithm"]["_target_"], config["algorithm"]["population"]) == ("pvbench.algorithms.PSO", 12)
    assert (config["dataset"]["name"], config["runs"]) == ("pwp201", 7)
    assert configs("--config-dir", "elsewhere", "+experiment=tuning", "algorithm.population=5")[0]["members"] == 12
    swept = configs("--config-dir", "elsewhere", "-m", "+experiment=tuning", "algorithm=de", "members=8,9")
    assert [(each["algorithm"]["mutation"], each["algorithm"]["population"]) for each in swept] == [(0.7, 8), (0.7, 9)]


def test_an_experiment_may_hold_a_sweep(configs):
    assert [config["study"] for config in configs("+experiment=demo")] == ["demo"] * 6
    assert len(configs("+experiment=demo", "algorithm=ga")) == 2


def test_an_experiments_settings_reach_a_class_named_on_the_command_line(configs, module):
    own = module("class Own:\n    minimize = print\n    def __init__(self, population): pass\n")
    write("conf/experiment/tuning.yaml", TUNING)
    (config,) = configs("+experiment=tuning", f"algorithm={own}.Own")
    assert config["algorithm"] == {"_target_": f"{own}.Own", "population": 12}


def test_a_printed_config_is_an_experiment(configs):
    chosen = ("algorithm=lshade", "model=double_diode", "dataset=pwp201", "bounds=derived", "bounds.ideality_1=1")
    (config,) = configs(*chosen)
    write("conf/experiment/again.yaml", HEADER + yaml.safe_dump(config))
    assert configs("+experiment=again") == [config]


def test_keys_are_added_and_removed(configs):
    (config,) = configs("+size=9", "++algorithm.population=${size}", "~algorithm.mutation", "+dataset.per_cell=true")
    assert config["algorithm"]["population"] == 9 and "mutation" not in config["algorithm"]
    assert config["dataset"]["per_cell"] is True


def test_a_nested_target_is_built(cli, module):
    own = module("class Own:\n    minimize = print\n    def __init__(self, rate):\n        print(repr(rate))\n")
    nested = "algorithm.rate={_target_:fractions.Fraction,numerator:1,denominator:3}"
    assert "Fraction(1, 3)" in cli("run", f"algorithm={own}.Own", nested, "--dry-run").err


@pytest.mark.parametrize("words", [["algorithm=de"], [], ["dataset=pwp201"], ["+experiment=e"]])
def test_a_users_option_hides_the_bundled_one_of_its_name_however_it_is_chosen(configs, words):
    write("conf/algorithm/de.yaml", "_target_: pvbench.algorithms.PSO\n")
    write("conf/experiment/e.yaml", HEADER + "defaults: [override /algorithm: de]")
    assert configs(*words, says="in place of the bundled")[0]["algorithm"]["_target_"].endswith("PSO")


def test_an_experiments_own_target_gives_way_to_the_commands_choice(configs):
    write("conf/experiment/e.yaml", HEADER + "algorithm: {_target_: pvbench.algorithms.GA, population: 9}")
    swept = [config["algorithm"] for config in configs("-m", "+experiment=e", "algorithm=pso,ga")]
    assert [(each["_target_"][-2:], each["population"]) for each in swept] == [("SO", 50), ("GA", 9)]
    write("conf/experiment/e.yaml", HEADER + "dataset: {name: pwp201, temperature: 40}")
    assert configs("+experiment=e", "dataset=rtc_france") == configs()


@pytest.mark.parametrize(
    ("file", "text", "words", "line"),
    [
        ("conf/config.yaml", "runs: 3\n", [], "config.yaml is not read"),
        ("unused", "", ["hydra/launcher=joblib"], "joblib is already in use"),
        ("conf/model/m.yaml", "name: double_diode\nabout: x", ["model=m"], "model.about has no effect"),
        ("unused", "", ["+note=first"], "Nothing uses +note"),
        ("unused", "", ["bounds.phi=2"], "phi has no effect"),
        ("conf/experiment/e.yaml", "defaults: [override /hydra/launcher: joblib]", ["+experiment=e"], "already in use"),
        ("conf/experiment/e.yaml", "hydra: {run: {dir: out}}", ["+experiment=e"], "hydra.run has no effect"),
    ],
)
def test_what_has_no_effect_is_said_once(configs, file, text, words, line):
    write(file, text if "model" in file else HEADER + text)
    assert [config["runs"] for config in configs("-m", "seed=1,2", *words, says=line)] == [30, 30]


@pytest.mark.parametrize(
    ("experiment", "words", "message"),
    [
        (HEADER + "budgett: 5", [], "Did you mean budget"),
        (HEADER + "algorithm: {populaton: 5}", [], "Did you mean population"),
        (HEADER + "executor: {cores: 5}", [], "Unknown executor setting 'cores'"),
        (HEADER + "bounds: {idealty: 1}", [], "Did you mean ideality"),
        (HEADER + "defaults: [override /model: nothing]", [], "model/nothing"),
        (HEADER + "model: double_diode", [], "KEY: VALUE"),
        ("runs: 5", [], "# @package _global_"),
        (HEADER, ["+experiment=ee"], "Did you mean e"),
        (HEADER, ["executor.name=dask"], "Unknown key 'executor.name'"),
        (HEADER, ["~runs"], "Every trial needs runs"),
        (HEADER, ["~model"], "Every trial needs model"),
        (HEADER, ["~algorithm.mutaton"], "Did you mean algorithm.mutation"),
        (HEADER, ["hydra.launcher.n_jobs=4"], "executor.workers=N"),
        (HEADER, ["--config-dir", "absent"], "no folder of configs"),
    ],
)
def test_nothing_unknown_is_ignored(cli, experiment, words, message):
    write("conf/experiment/e.yaml", experiment)
    done = cli("run", "+experiment=e", *words, "--cfg", "job")
    assert done.status == 2 and message in done.err, done.err
