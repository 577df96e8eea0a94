"""What MLflow holds, and stores that are moved, old, new or out of reach."""

import contextlib
import re
import shutil
import subprocess
import sys
import tarfile
from collections import Counter
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT
from sweeps import SMALL, assert_same, environment, free_port, live_runs, sql, stored

from pvbench import InputError, Problem
from pvbench.harness.store.location import Location
from pvbench.harness.store.study import studies
from pvbench.harness.store.tracking import connect


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_what_mlflow_records(run, tmp_path):
    run("runs=5", "budget=1000", "algorithm.mutation=0.6", "study=first")
    client = connect(Location.of(), create=False)
    (record,) = client.search_runs([client.get_experiment_by_name("first").experiment_id])
    files = Path(client.download_artifacts(record.info.run_id, "", str(tmp_path)))
    runs, traces, points = (pd.read_csv(files / f"{name}.csv") for name in ("runs", "traces", "points"))
    params, tags, metrics = record.data.params, record.data.tags, record.data.metrics

    assert record.info.run_name.startswith("de · rtc_france · single_diode · residual_rmse · literature · ")
    chosen = {"algorithm": "de", "algorithm.mutation": "0.6", "budget": "1000", "bounds.ideality": "[1.0, 2.0]"}
    assert chosen.items() <= params.items()
    assert yaml.safe_load((files / "config.yaml").read_text())["algorithm"]["mutation"] == 0.6
    assert tags["pvbench.format"] == "1" and tags["version.numba"] == version("numba")
    assert re.fullmatch("[0-9a-f]{16}", tags["pvbench.data_hash"])

    for name in ("min", "median", "mean", "max", "std"):
        assert metrics[f"value_{name}"] == pytest.approx(runs["value"].agg(name))
    assert metrics["residual_rmse"] == pytest.approx(runs["value"].min())
    assert metrics["current_rmse"] == pytest.approx(np.sqrt((points["iae"] ** 2).mean()))
    assert [metrics["iae_total"], metrics["iae_max"]] == pytest.approx([points["iae"].sum(), points["iae"].max()])
    assert metrics["re_max"] == pytest.approx(points["re"].abs().max())
    history = client.get_metric_history(record.info.run_id, "convergence_median")
    assert len(history) == 25 and max(point.step for point in history) == 1000
    for point in history:
        so_far = traces[traces["evaluations"] <= point.step].groupby("seed")["value"].min()
        assert point.value == pytest.approx(so_far.median())


def test_trials_that_differ_in_a_setting_have_different_names(run):
    run("-m", *SMALL, "algorithm.mutation=0.5,0.6")
    assert len(set(sql("SELECT name FROM runs"))) == 2


@pytest.mark.parametrize("name", ["007", "../up", "[bold]<b>é, ü", "${runs}", "a' OR 1=1; %_"])
def test_a_study_name_stays_text(run, tmp_path, name):
    assert name in run(*SMALL, f"study={name}").err
    assert len(stored(study=name)) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mlartifacts", "mlflow.db"]
    assert not (tmp_path.parent / "up").exists()


def test_odd_paths_stay_text(cli, tmp_path, empty_database):
    (folder := tmp_path / "50%25 [é] #1? it's").mkdir()
    (folder / "conf").mkdir()
    shutil.copy(empty_database, folder)
    shutil.copy(ROOT / "pvbench/data/bundled/rtc_france.csv", folder / "cell [1], ${é}.csv")
    cell = ("dataset=file", "dataset.path=cell [1], ${é}.csv", "dataset.cells=1", "dataset.temperature=33")
    with contextlib.chdir(folder):
        assert "cell [1], ${é}" in cli("run", *SMALL, *cell).out
    assert len(stored(folder)) == 1
    assert list(tmp_path.iterdir()) == [folder]


def test_the_tracking_uri_chooses_the_store(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///far/away/mlflow.db")
    assert cli("run", *SMALL).status == 0
    assert [path.name for path in tmp_path.iterdir()] == ["far"]
    assert len(stored("far/away")) == 1


@pytest.mark.parametrize("carry", [shutil.move, shutil.copytree])
def test_a_moved_or_copied_store_stands_alone(cli, tmp_path, empty_database, carry):
    (old := tmp_path / "old").mkdir()
    shutil.copy(empty_database, old)
    with contextlib.chdir(old):
        cli("run", *SMALL)
    before = stored(old)
    new = carry(old, tmp_path / "new")
    left_behind = snapshot(old)

    assert_same(stored(new), before)
    with contextlib.chdir(new):
        assert cli("report", "--figures", 0).status == 0
        assert "1 stored, 1 skipped" in cli("run", "-m", "algorithm=de,pso", *SMALL).err
    assert snapshot(old) == left_behind
    assert all(uri.startswith(new.as_uri()) for (uri,) in sql("SELECT artifact_uri FROM runs", new))


def unpack_released_store(cli, name):
    with tarfile.open(ROOT / f"tests/fixtures/store-{name}.tar.xz") as archive:
        archive.extractall(filter="data")
    if "mlflow db upgrade" in cli("report", "no such study").err:  # MLflow's own schema has moved on.
        upgrade = [sys.executable, "-m", "mlflow", "db", "upgrade", "sqlite:///mlflow.db"]
        subprocess.run(upgrade, check=True, env=environment(MLFLOW_DISABLE_TELEMETRY="true"))


def test_the_store_of_format_1_still_opens(cli):
    unpack_released_store(cli, "format-1")
    trials = stored(study="fixture")
    assert [(trial.setup.algorithm, len(trial.runs)) for trial in trials] == [("de", 3), ("pso", 3)]
    for trial in trials:
        assert Problem("rtc_france").cost(trial.best) == pytest.approx(trial.values.min())
        assert trial.convergence(np.array([trial.setup.budget]))[:, 0].tolist() == trial.values.tolist()
    assert cli("report", "--figures", 0).status == 0
    assert len(pd.read_csv("report/fixture/runs.csv")) == 6
    assert cli("run", *SMALL, "study=fixture").status == 0
    assert len(stored(study="fixture")) == 3
    assert r"DE~\cite" in (methods := Path("report/fixture/methods.tex").read_text()) and r"France~\cite" in methods


def test_the_store_of_afc54cd_still_opens(cli):
    """released/write_store.py wrote it, with that release."""
    unpack_released_store(cli, "afc54cd")
    expected = {"rank": {"de": 2, "random_search": 2, "Sampler": 2}, "matlab": {"GWO.m": 1}, "own": {"de": 2}}
    for study, counts in expected.items():
        trials = stored(study=study)
        assert Counter(trial.setup.algorithm for trial in trials) == counts
        for trial in trials:
            assert Problem(trial.setup.dataset).cost(trial.best) == pytest.approx(trial.best["residual_rmse"])
            assert trial.convergence(np.array([600]))[:, 0].tolist() == trial.values.tolist()
        assert cli("report", study, "--figures", 0).status == 0
        assert len(pd.read_csv(f"report/{study}/runs.csv")) == 2 * len(trials)
    assert stored(study="matlab")[0].notes["iterations"].gt(0).all()
    assert pd.read_csv("report/own/summary.csv")["objective"].nunique() == 2

    old = stored(study="rank")
    assert cli("rank", "own.Sampler", "suite=two", "--rivals", "de", "--out", "again").status == 0
    assert_same(stored(study="rank")[: len(old)], old)
    then, now = (pd.read_csv(f"{out}/ranking.csv", index_col="algorithm") for out in ("ranking", "again"))
    assert set(then.columns) <= set(now.columns)


@pytest.mark.parametrize("place", ["mlartifacts/../{run}/artifacts", "mlartifacts/link/{run}/artifacts"])
def test_a_store_cannot_point_gc_at_other_folders(run, cli, tmp_path, place):
    run(*SMALL)
    ((run_id,),) = sql("SELECT run_uuid FROM runs")
    Path(run_id, "artifacts").mkdir(parents=True)
    Path("mlartifacts/link").symlink_to(tmp_path)
    sql(f"UPDATE runs SET lifecycle_stage = 'deleted', artifact_uri = '{tmp_path.as_uri()}/{place.format(run=run_id)}'")
    assert "files of 0 deleted runs" in cli("gc").err and Path(run_id, "artifacts").is_dir()


def test_a_store_cannot_point_a_sweep_or_a_report_at_other_folders(run, cli, tmp_path):
    run(*SMALL)
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    sql(f"UPDATE experiments SET artifact_location = '{elsewhere.as_uri()}'")
    sql(f"UPDATE runs SET artifact_uri = '{elsewhere.as_uri()}'")
    for done in (run(*SMALL, "seed=1"), cli("report")):
        assert done.status and "which is outside" in done.err and not list(elsewhere.iterdir())


@pytest.mark.parametrize("table", ["experiment_tags", "tags"])
def test_a_newer_format_is_refused_untouched(run, cli, table):
    run(*SMALL)
    sql(f"UPDATE {table} SET value = '2' WHERE key = 'pvbench.format'")
    before = snapshot(".")
    for done in (run(*SMALL, "seed=1"), cli("report")):
        assert done.status == 2 and "Upgrade pvbench" in done.err
    assert snapshot(".") == before


def test_another_mlflow_schema_gets_its_remedy(run):
    sql("UPDATE alembic_version SET version_num = 'ffffffffffff'")
    done = run(*SMALL)
    assert done.status == 2 and "mlflow db upgrade" in done.err


def test_a_file_that_is_no_database_is_left_alone(cli):
    Path("mlflow.db").write_text("someone's notes\n" * 100)
    done = cli("run", *SMALL)
    assert done.status != 0 and "not a database" in done.err
    assert Path("mlflow.db").read_text() == "someone's notes\n" * 100


def test_a_trial_deleted_in_mlflow_leaves_the_study(run):
    run("-m", "algorithm=de,pso", *SMALL)
    connect(Location.of(), create=False).delete_run(sql("SELECT run_uuid FROM runs WHERE name LIKE 'de%'")[0][0])
    assert [trial.setup.algorithm for trial in stored()] == ["pso"]
    assert "1 stored, 1 skipped" in run("-m", "algorithm=de,pso", *SMALL).err
    assert len(live_runs()) == 2


@pytest.mark.parametrize("command", ["run", "report", "ui"])
def test_an_unreachable_server_fails_early(cli, tmp_path, monkeypatch, command):
    port = free_port()
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://someone:secret@127.0.0.1:{port}")
    done = cli(command)
    assert done.status == 2 and f"http://127.0.0.1:{port} does not answer" in done.err
    assert "secret" not in done.err and not list(tmp_path.iterdir())


def test_reading_creates_no_store(tmp_path):
    with pytest.raises(InputError, match="no store"):
        stored(tmp_path)
    assert not list(tmp_path.iterdir())


def test_freeing_space_in_a_copy_leaves_the_original_alone(cli, tmp_path, empty_database):
    (original := tmp_path / "original").mkdir()
    shutil.copy(empty_database, original)
    with contextlib.chdir(original):
        cli("run", "-m", "algorithm=de,pso", *SMALL)
    copy, before = shutil.copytree(original, tmp_path / "copy"), snapshot(original)
    (documented,) = re.findall(r"disk space until you run `pvbench (.*?)`", (ROOT / "docs/store.md").read_text())
    with contextlib.chdir(copy):
        client, ((deleted,),) = connect(Location.of(), create=False), sql("SELECT run_uuid FROM runs LIMIT 1")
        client.delete_run(deleted)
        assert "1 deleted runs" in cli(documented).err
        client.restore_run(deleted)
    assert snapshot(original) == before
    assert len(list(copy.rglob("trial.json"))) == len(stored(copy)) == 1


def test_settings_of_any_name_are_stored(run, module):
    own = module("class Own:\n  def __init__(self, weights): pass\n  def minimize(self, s, r): s.evaluate(s.upper)")
    assert run(f"algorithm={own}.Own", "algorithm.weights={c1+c2:0.5,c1-c2:1,c1*c2:2,../a:3}", *SMALL).status == 0
    assert stored()[0].setup.settings == {"weights": {"c1+c2": 0.5, "c1-c2": 1, "c1*c2": 2, "../a": 3}}
    assert sorted(sql("SELECT value FROM params WHERE key LIKE 'algorithm.weights%'")) == [
        (value,) for value in ("0.5", "1", "2", "3")
    ]


def test_notes_of_any_name_survive_more_runs(run, module):
    names = ["seed", "noted_seed", "a\rb", "c\r\nd", 'e,"f"', "", "NA"]
    notes = f"s.note(**{dict(zip(names, range(99, 200), strict=False))!r})"
    own = module(f"class Own:\n  def minimize(self, s, r): s.evaluate(s.upper); {notes}")
    for runs in (2, 3):
        assert "1 stored" in run(f"algorithm={own}.Own", f"runs={runs}", "executor=serial").err
    found = stored()[0].notes
    assert list(found.columns) == ["seed", "noted_seed", "noted_noted_seed", *names[2:]]
    assert found.to_numpy().tolist() == [[number, *range(99, 106)] for number in range(3)]


def test_another_programs_experiment_is_refused(run, cli):
    connect(Location.of(), create=False).create_experiment("theirs")
    for done in (run(*SMALL, "study=theirs"), cli("report", "theirs")):
        assert done.status == 2 and "pvbench did not create" in done.err
    assert not live_runs() and not Path("mlruns").exists()


def test_trials_already_in_another_programs_experiment_still_open(run, cli):
    run(*SMALL)
    sql("DELETE FROM experiment_tags")
    assert len(stored()) == 1 and cli("report", "default", "--figures", 0).status == 0


def test_the_only_study_is_found_among_many_experiments(run, cli):
    run(*SMALL, "study=mine")
    sql(
        "WITH RECURSIVE counter(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n < 1100) "
        "INSERT INTO experiments (name, lifecycle_stage, creation_time, last_update_time) "
        "SELECT 'other ' || n, 'active', 9000000000000 + n, 9000000000000 + n FROM counter"
    )
    assert cli("report", "--figures", 0).status == 0 and Path("report/mine").is_dir()
    sql("INSERT INTO experiment_tags SELECT 'pvbench.format', '1', experiment_id FROM experiments WHERE name > 'other'")
    assert len(studies(connect(Location.of(), create=False))) == 1101


def test_restoring_a_study_revives_no_replaced_trial(run, cli):
    for runs in (5, 4, 2):
        run(*SMALL, f"runs={runs}", "--force")
    client = connect(Location.of(), create=False)
    study = client.get_experiment_by_name("default").experiment_id
    client.delete_experiment(study)
    assert "mlflow experiments restore" in run(*SMALL).err
    client.restore_experiment(study)
    assert [len(trial.runs) for trial in stored()] == [2]
    cli("report", "--figures", 0)
    assert len(live_runs()) == 2  # the trial, and the report's statistics


def test_a_uris_options_are_no_part_of_the_files_name(run, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///mlflow.db?timeout=60")
    assert run(*SMALL).status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["mlartifacts", "mlflow.db"]
    assert Location.of().uri.endswith("/mlflow.db?timeout=60")
    Path("mlflow.db").rename("mlflow.db?timeout=60")  # as a store of format 1 may be named
    assert "1 skipped" in run(*SMALL).err


@pytest.mark.parametrize("uri", ["sqlite://", "sqlite:///:memory:", "sqlite://mlflow.db"])
def test_a_uri_without_a_file_is_refused(uri):
    with pytest.raises(InputError, match="does not name a file"):
        Location.of(uri)
