from pathlib import Path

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
    assert [name.rpartition("-")[2] for name in files] == ["tests.csv", "summary.csv"]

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
