"""``+experiment=PAPER`` and ``+experiment=PAPER/SWEEP/LABEL/...``."""

import re

import pytest
import yaml
from helpers import ROOT

from pvbench.harness.config.composer import Composer
from pvbench.options import bundled_papers
from pvbench.reproduction.folder import find_paper
from pvbench.reproduction.protocol import load_protocol
from pvbench.reproduction.trial_names import named_trials, overrides_of_trial

AHA = "+experiment=li2023/comparison/AHA/equal_iterations"


@pytest.mark.parametrize("paper", bundled_papers())
def test_the_full_protocol_is_valid_and_its_trials_are_experiments(paper, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    full, quick = (load_protocol(find_paper(paper), quick=quick).plans for quick in (False, True))
    assert sum(p.runs * p.budget for p in full.values()) > 2 * sum(p.runs * p.budget for p in quick.values())

    trials, composer = named_trials(find_paper(paper)), Composer(named_trial=overrides_of_trial)
    assert [key for key, _ in trials.values()] == list(full)
    assert all(re.fullmatch(r"[\w./-]+", name, re.ASCII) for name in trials)
    headline = (ROOT / "experiments" / paper / "conf" / "experiment" / f"{paper}.yaml").read_text(encoding="utf-8")
    last_of_each_sweep = {key[0]: name for name, (key, _) in trials.items()}
    experiments = {name: name for name in last_of_each_sweep.values()}
    experiments[paper] = re.search(r"same trial as (\S+)\.\n", headline)[1]
    for experiment, name in experiments.items():
        chosen, expected = composer.sweep([f"+experiment={experiment}"]), full[trials[name][0]]
        (plan,) = chosen.plans
        assert plan.setup.key == expected.setup.key
        assert plan.runs == expected.runs or (experiment == paper and plan.runs < expected.runs)
        assert chosen.study == paper


def test_overrides_apply_on_top_wherever_they_stand(cli):
    config = yaml.safe_load(cli("run", "runs=2", AHA, "algorithm=pso", "--cfg", "job").out)
    assert (config["runs"], config["budget"], config["algorithm"]["population"]) == (2, 320401, 400)
    assert config["algorithm"]["_target_"].endswith("PSO")
    assert "population" in cli("run", AHA, "algorithm=sa", "--cfg", "job").err
    assert cli("run", AHA, "algorithm=sa", "~algorithm.population", "--cfg", "job").status == 0


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("li2032/comparison", "Did you mean li2023?"),
        ("li2023/comparision/AHA", "Did you mean comparison?"),
        ("li2023/comparison/aha/equal_iterations", "Did you mean AHA"),
        ("li2023/comparison/AHA", "such as li2023/comparison/AHA/equal_iterations"),
        ("li2023/comparison/AHA/equal_iterations/more", "Did you mean li2023/comparison/AHA/equal_iterations?"),
    ],
)
def test_an_unknown_name_gets_near_matches(cli, name, cause):
    outcome = cli("run", f"+experiment={name}")
    assert outcome.status == 2 and cause in outcome.err
