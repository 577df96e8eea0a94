"""What MLflow shows of a study, and the empty database that new stores are copied from."""

from pathlib import Path

import pytest
from mlflow import MlflowClient
from sweeps import stored

from pvbench.harness.store import tracking


def runs_by_name():
    client = MlflowClient(f"sqlite:///{Path('mlflow.db').resolve()}")
    study = client.get_experiment_by_name("default").experiment_id
    return client, {run.info.run_name.split()[0]: run for run in client.search_runs([study])}


def test_a_trial_shows_its_success_its_data_and_a_description(cli):
    words = ["run", "-m", "algorithm=de,random_search", "runs=6"]
    assert cli(*words).status == cli("report", "--figures", "1").status == 0
    client, runs = runs_by_name()
    de, floor, trial = runs["de"], runs["random_search"], stored()[1]
    assert (de.data.metrics["success_rate"], floor.data.metrics["success_rate"]) == (1, 0)
    assert 1e3 < de.data.metrics["expected_evaluations"] < 5e4 and "expected_evaluations" not in floor.data.metrics
    assert floor.data.metrics["gap_median"] == pytest.approx(trial.spread()["median"] / 9.8602e-4 - 1, rel=0.05)
    assert [each.dataset.name for each in de.inputs.dataset_inputs] == ["rtc_france"]
    assert floor.data.tags["mlflow.note.content"].startswith(r"random\_search fitted single\_diode")

    page = Path(client.download_artifacts(runs["statistics"].info.run_id, "report.html", "."))
    assert page.read_bytes() == Path("report/default/report.html").read_bytes()
    assert " ".join(["pvbench", *words]) in page.read_text(encoding="utf-8")
    assert len(client.list_artifacts(runs["statistics"].info.run_id, "figures")) == len(
        list(Path("report").rglob("figures/*"))
    )


def test_a_store_starts_empty_whatever_the_cache_holds(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(tracking, "user_cache_path", lambda name: tmp_path / "cache")
    for folder in ("first", "from the cache", "after damage"):
        (tmp_path / folder).mkdir()
        monkeypatch.chdir(tmp_path / folder)
        if folder == "after damage":
            (cached,) = (tmp_path / "cache").iterdir()
            cached.write_bytes(cached.read_bytes()[:50_000])
        assert cli("run", "runs=1", f"budget={len(folder)}").status == 0
        assert [trial.setup.budget for trial in stored()] == [len(folder)]
        assert runs_by_name()[0].get_experiment("0").artifact_location.startswith(str(tmp_path / folder))
