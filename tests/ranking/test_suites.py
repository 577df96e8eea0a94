"""The suites are what they say, and the shipped results are those that were published."""

import shutil
from collections import Counter
from dataclasses import asdict
from functools import cache
from hashlib import sha256
from pathlib import Path

import pytest
import yaml
from helpers import ROOT

from pvbench import Bounds, Problem, certify, load_dataset
from pvbench.data.dataset import data_hash
from pvbench.data.synthetic import TECHNOLOGIES
from pvbench.fitting.curve.reference import best_fit
from pvbench.options import load_option, ready_algorithms
from pvbench.ranking import shipped
from pvbench.ranking.entries import bundled_composer, compose_benchmark
from pvbench.ranking.records import describe_problem
from pvbench.results.labels import RANKED_SETTINGS
from pvbench.results.optima import FOLDER, proven_rows, shipped_optimum

FROZEN = "The suite is frozen, and its shipped results hold only for the problems as they were."


@cache
def benchmark(*overrides, quick=False):
    return compose_benchmark(bundled_composer(), overrides, quick=quick)


def kinds_of(benchmark):
    facts = [describe_problem(plan.problem) for plan in benchmark.plans.values()]
    assert all(fact["measured"] != fact["dataset"].startswith("synthetic") for fact in facts)
    return Counter((fact["measured"], fact["model"], fact["objective"], fact["coordinates"]) for fact in facts)


@pytest.mark.parametrize(("suite", "kinds"), [("standard_v1", 12), ("standard_v2", 24)])
def test_the_standard_suite_is_frozen_and_balanced_and_so_is_its_quick_form(suite, kinds):
    whole = benchmark(f"suite={suite}")
    assert shipped.why_not_comparable(whole) is None, FROZEN
    assert len({data_hash(plan.problem.dataset) for plan in whole.plans.values()}) == 48
    assert list(kinds_of(whole).values()) == [4] * kinds
    assert list(kinds_of(benchmark(f"suite={suite}", quick=True)).values()) == [1] * kinds


def test_every_best_value_is_todays_and_within_one_percent_of_its_bound():
    plans = benchmark("suite=standard_v1").plans.values()
    assert [plan.setup.problem_key for plan in plans] == [row["key"] for row in proven_rows()], FROZEN
    for problem in (plan.problem for plan in plans):
        optimum = shipped_optimum(problem)
        assert 0.99 <= optimum.lower_bound / optimum.best_value <= 1
        for parameters in (best_fit(problem), optimum.parameters):
            assert problem.cost(parameters) == pytest.approx(optimum.best_value, rel=1e-8), FROZEN
        if problem.model == "single_diode":  # The others take minutes in all.
            expected = min(optimum.lower_bound, optimum.best_value * (1 - 1e-4))
            assert certify(problem, gap=1e-4).lower_bound >= expected


def test_each_seed_draws_other_boxes_inside_the_proven_one_and_around_the_optimum():
    proven = benchmark("suite=standard_v1").plans
    for label, plan in benchmark("seed=1").plans.items():
        outer, shipped_box = (
            proven[label.split()[0]].problem,
            benchmark("suite=standard_v2").plans[label].problem.limits,
        )
        assert plan.problem.limits != shipped_box
        for name, best in shipped_optimum(outer).parameters.items():
            least, most = plan.problem.limits[name]
            assert outer.limits[name][0] <= least <= best <= most <= outer.limits[name][1] and least < most
    assert len({plan.task.stream for plan in benchmark("seed=1").plans.values()}) == 96


@pytest.mark.parametrize(
    "changes",
    [
        {"objective": "current_rmse"},
        {"bounds": Bounds("standard", limits={"ideality": (1, 1.48)})},
        {"bounds": Bounds("standard", limits={"resistance_shunt": (0, 100)})},
        {"dataset": load_dataset("rtc_france", temperature=34)},
    ],
    ids=["another objective", "without the optimum", "outside the proof", "other data"],
)
def test_a_shipped_optimum_holds_for_no_other_problem(changes):
    assert shipped_optimum(Problem(bounds="standard")) and not shipped_optimum(
        Problem(**{"bounds": "standard"} | changes)
    )


def test_every_bundled_optimiser_has_shipped_results_for_its_defaults_and_its_track():
    assert list(shipped.shipped_results()) == ready_algorithms()
    for name, results in shipped.shipped_results().items():
        kind = load_option("algorithm", name)
        assert results.settings == asdict(kind()) | RANKED_SETTINGS.get(results.origin, {})
        assert results.track == kind.track and not any(each.failure for each in results.problems)


@pytest.mark.parametrize(("version", "expected"), [(1, "cd49d642a15ad6ff"), (2, "58bbf37b2f435bcd")])
def test_the_shipped_results_are_as_they_were_published(version, expected):
    files = sorted((FOLDER / f"standard_v{version}").glob("*.json.gz"))
    assert sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16] == expected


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
