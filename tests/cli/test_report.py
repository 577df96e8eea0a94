import tarfile
from pathlib import Path

import pandas as pd
from helpers import ROOT
from mlflow import MlflowClient


def test_reports_a_study_and_logs_its_statistics_once(cli):
    assert cli("run", "-m", "algorithm=de,pso", "runs=6", "budget=2000", "study=first").status == 0

    def statistics():
        client = MlflowClient(f"sqlite:///{Path('mlflow.db').resolve()}")
        runs = client.search_runs([client.get_experiment_by_name("first").experiment_id])
        (run,) = (run for run in runs if run.info.run_name == "statistics")
        return run.info.run_id, [file.path for file in client.list_artifacts(run.info.run_id)]

    outcome = cli("report", "--figures", "0")
    assert (outcome.status, outcome.out) == (0, "")
    assert str(Path("report/first/report.html").resolve()) in outcome.err
    first_id, files = statistics()
    assert {name.rpartition("-")[2] for name in files} >= {"tests.csv", "summary.csv", "report.html", "tables"}

    assert cli("report", "first", "--out", "again", "--figures", "0").status == 0
    assert statistics()[0] == first_id
    assert Path("again/runs.csv").read_text() == Path("report/first/runs.csv").read_text()

    assert cli("run", "algorithm=random_search", "runs=6", "budget=3000", "study=first").status == 0
    assert "differ in budget" in cli("report", "--figures", "0").err
    assert statistics()[0] != first_id

    unknown = cli("report", "frist")
    assert unknown.status == 2
    assert "Did you mean first" in unknown.err
    Path("taken").touch()
    assert cli("report", "--out", "taken").status == 2


def test_each_study_has_its_own_folder(cli):
    for seed, study in enumerate(("a/b", "a b")):
        assert cli("run", f"study='{study}'", f"seed={seed}", "runs=1", "budget=100", "executor=serial").status == 0
        assert cli("report", study, "--figures", "0").status == 0
    assert sorted(pd.read_csv(file)["trial_seed"].item() for file in Path("report").glob("*/runs.csv")) == [0, 1]


def test_trials_of_an_earlier_version_stay_apart_from_new_ones(cli):
    with tarfile.open(ROOT / "tests/fixtures/store-format-1.tar.xz") as archive:
        archive.extractall(filter="data")
    assert cli("report", "--figures", "0").status == 0
    old = pd.read_csv("report/fixture/runs.csv")
    assert old["algorithm"].tolist() == ["de"] * 3 + ["pso"] * 3
    assert "ends within 0.01 % of" in Path("report/fixture/report.html").read_text(encoding="utf-8")

    same = "algorithm=pso", "runs=3", f"budget={old['budget'][0]}", "study=fixture", "executor=serial"
    assert cli("run", *same).status == 0
    assert "pso were made by different code" in cli("report", "--figures", "0").err
    both = pd.read_csv("report/fixture/runs.csv")
    assert both["value"][:6].tolist() == old["value"].tolist()
    assert both["algorithm"].value_counts().tolist() == [3, 3, 3]


def test_without_a_store_it_creates_nothing(cli, tmp_path):
    outcome = cli("report")
    assert outcome.status == 2
    assert "no store" in outcome.err
    assert not list(tmp_path.iterdir())


def test_an_empty_study_says_so(cli):
    Path("broken.py").write_text("class Broken:\n    def minimize(self, search, rng):\n        pass\n")
    assert cli("run", "algorithm=broken.Broken", "runs=1", "executor=serial").status == 1
    outcome = cli("report")
    assert outcome.status == 2
    assert "no finished trial" in outcome.err
