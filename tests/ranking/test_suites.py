"""The suites are what they say, and the shipped results are those that were published."""

import shutil
from collections import Counter
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path

import pytest
import yaml
from helpers import ROOT

from pvbench import Problem, certify, load_dataset
from pvbench.data.dataset import data_hash
from pvbench.data.synthetic import TECHNOLOGIES
from pvbench.fitting.curve.reference import best_fit
from pvbench.harness.execution.targets import shipped_problems
from pvbench.options import load_option
from pvbench.ranking import shipped
from pvbench.ranking.field import bundled_rivals
from pvbench.ranking.regenerate import standard_benchmark
from pvbench.ranking.results import describe_problem

FROZEN = "The suite is frozen, and its shipped results hold only for the problems as they were."


@pytest.fixture(scope="module")
def standard():
    return standard_benchmark()


def test_the_standard_suite_is_frozen_and_balanced(standard):
    _, benchmark = standard
    plans = benchmark.plans.values()
    assert [plan.setup.problem_key for plan in plans] == shipped_problems().index.tolist(), FROZEN
    assert shipped.why_not_comparable(benchmark) is None
    assert len({data_hash(plan.problem.dataset) for plan in plans}) == 48
    facts = [describe_problem(plan.problem) for plan in plans]
    assert list(Counter((fact["measured"], fact["model"], fact["objective"]) for fact in facts).values()) == [4] * 12
    assert all(fact["measured"] != fact["dataset"].startswith("synthetic") for fact in facts)


def test_every_best_value_is_todays_and_within_one_percent_of_its_bound(standard):
    _, benchmark = standard
    known = shipped.problems_of(benchmark)
    assert (known["lower_bound"] / known["best_value"]).between(0.99, 1).all()
    for plan, row in zip(benchmark.plans.values(), known.itertuples(), strict=True):
        assert plan.problem.cost(best_fit(plan.problem)) == pytest.approx(row.best_value, rel=1e-8), FROZEN
        if plan.problem.model == "single_diode":  # The others take minutes in all.
            assert certify(plan.problem, gap=1e-4).lower_bound >= min(row.lower_bound, row.best_value * (1 - 1e-4))


def test_every_bundled_optimiser_has_shipped_results_for_its_defaults():
    defaults = {name: asdict(load_option("algorithm", name)()) for name in bundled_rivals()}
    assert {name: record.settings for name, record in shipped.read_whole_records().items()} == defaults


def test_the_shipped_results_are_as_they_were_published():
    files = sorted(shipped.FOLDER.glob("*.json.gz"))
    assert sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16] == "cd49d642a15ad6ff"


@pytest.mark.parametrize("diodes", [1, 2, 3])
@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_a_synthetic_curve_is_its_known_model_and_a_little_noise(technology, diodes):
    curve = load_dataset("synthetic", technology=technology, diodes=diodes)
    model = ("single_diode", "double_diode", "triple_diode")[diodes - 1]
    problem = Problem(curve, model=model, objective="current_rmse", bounds="standard")
    assert all(least < curve.known_parameters[name] < most for name, (least, most) in problem.limits.items())
    assert 3e-4 < problem.cost(curve.known_parameters) / curve.current.max() < 4e-3
    assert data_hash(load_dataset("synthetic", technology=technology, diodes=diodes, seed=1)) != data_hash(curve)


def configs(cli, *words):
    done = cli("run", *words, "--cfg", "job")
    assert done.status == 0, done.err
    return list(yaml.safe_load_all(done.out))


def test_a_suite_is_a_sweep_that_overrides_and_experiments_change(cli):
    classic = configs(cli, "suite=classic")
    assert len(classic) == 12 and {(each["budget"], each["bounds"]["name"]) for each in classic} == {
        (50_000, "literature")
    }
    assert configs(cli, "suite=classic_v1") == classic
    assert len(configs(cli, "-m", "suite=classic", "algorithm=de,pso", "objective=nsse")) == 12
    Path("conf/experiment").mkdir(parents=True)
    Path("conf/experiment/e.yaml").write_text("# @package _global_\ndefaults: [override /suite: classic]\nbudget: 9\n")
    assert [each["budget"] for each in configs(cli, "+experiment=e")] == [9] * 12


def test_a_folder_of_files_is_a_suite(cli):
    Path("my, curves").mkdir()
    shutil.copy(ROOT / "pvbench/data/bundled/rtc_france.csv", "my, curves/it's one.csv")
    rows = (ROOT / "pvbench/data/bundled/rtc_france.csv").read_text().split()[1:]
    Path("my, curves/two.csv").write_text("\n".join(["curve,V,I", *(f"{name},{row}" for name in "ab" for row in rows)]))
    Path("my, curves/README.md").write_text("Notes.")
    found = configs(cli, "suite=./my, curves", "dataset.cells=1", "dataset.temperature=33")
    assert [(Path(each["dataset"]["path"]).name, each["dataset"]["curve"]) for each in found] == [
        *(("it's one.csv", None), ("two.csv", "a"), ("two.csv", "b"))
    ]


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("problems: {a: [model=double_diode]}\nbudget: 5", [], "In budget: Extra inputs"),
        ("problems: {}", [], "In problems"),
        ("problems: {a: ['model=single_diode,double_diode']}", [], "several values"),
        ("problems: {a: []}", ["dataset=pwp201"], "chooses its own datasets"),
        ("", ["suite=standart"], "Did you mean standard"),
        ("", ["suite=conf"], "holds no file of curves"),
    ],
)
def test_an_unusable_suite_is_refused(cli, text, words, message):
    Path("conf/suite").mkdir(parents=True)
    Path("conf/suite/own.yaml").write_text(text)
    done = cli("run", "suite=own", *words)
    assert done.status == 2 and message in done.err, done.err
