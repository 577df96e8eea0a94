"""What a second sweep skips, reuses and runs again."""

import shutil
from pathlib import Path

import pytest
from helpers import ROOT
from sweeps import PVBENCH, SMALL, assert_same, finish, live_runs, sql, started, stored

from pvbench import InputError, Problem
from pvbench.algorithms import DE
from pvbench.harness.execution.executors import Executor, Pool
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.sweep import sweep
from pvbench.harness.store.location import Location
from pvbench.harness.store.study import Study


def seconds():
    """They differ each time that a run is made, so they show whether it was."""
    return stored()[0].runs["seconds"].tolist()


def test_a_finished_trial_is_skipped_and_still_summarised(run):
    first, before = run(*SMALL), seconds()
    second = run(*SMALL, "executor=serial")
    assert "0 stored, 1 skipped" in second.err and "--force" in second.err
    assert second.out == first.out
    assert seconds() == before and len(sql("SELECT * FROM runs")) == 1


def test_force_replaces_a_trial(run):
    run(*SMALL)
    before, times = stored(), seconds()
    assert "1 stored, 0 skipped" in run(*SMALL, "--force").err
    assert_same(stored(), before)
    assert seconds() != times and live_runs() == ["FINISHED"]


def test_more_runs_keep_the_seeds_already_done(run):
    detailed = (*SMALL, "algorithm=de_adaptive_bounds", "budget=6000", "trace_parameters=true")
    run(*detailed)
    before = seconds()
    assert "Reused 3 runs" in run(*detailed, "runs=5").err
    assert seconds()[:3] == before and live_runs() == ["FINISHED"]
    run(*detailed, "runs=5", "study=at once")
    assert_same(stored(), stored(study="at once"))


def test_fewer_runs_lose_nothing(run):
    run(*SMALL, "runs=5")
    done = run(*SMALL, "runs=2")
    assert "1 skipped" in done.err and "/2 " in done.out
    assert len(seconds()) == 5


def test_of_one_trial_at_two_lengths_the_longer_is_stored(run):
    plans = [Plan(Problem(), DE(), runs=runs, budget=100) for runs in (5, 2)]
    results = list(sweep(plans, Pool(Executor()), Study(Location.of(), "default", create=True)))
    assert [len(result.require().runs) for result in results] == [5, 2]
    assert len(seconds()) == 5


@pytest.mark.parametrize(
    "change",
    [
        "budget=601",
        "seed=1",
        "algorithm.mutation=0.6",
        "bounds.coordinates=unit",
        "bounds.ideality=[1,1.9]",
        "dataset.temperature=34",
        "objective=current_mae",
    ],
)
def test_any_change_makes_another_trial(run, change):
    run(*SMALL)
    assert "1 stored, 0 skipped" in run(*SMALL, change).err
    assert len(stored()) == 2


def test_a_file_counts_by_its_numbers_and_not_its_folder(run):
    text = (ROOT / "pvbench/data/bundled/rtc_france.csv").read_text()
    for folder, content in {"a": text, "b": text, "c": text.replace("0.764", "0.765")}.items():
        Path(folder).mkdir()
        Path(folder, "cell.csv").write_text(content)
    cell = (*SMALL, "dataset=file", "dataset.cells=1", "dataset.temperature=33")
    run(*cell, "dataset.path=a/cell.csv")
    assert "1 skipped" in run(*cell, "dataset.path=b/cell.csv").err
    assert "1 stored" in run(*cell, "dataset.path=c/cell.csv").err


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text(path.read_text()[:-9])])
def test_a_damaged_trial_is_never_read_and_runs_again(run, damage):
    run(*SMALL)
    before = stored()
    damage(next(Path("mlartifacts").rglob("traces.csv")))
    with pytest.raises(InputError, match="run the sweep again"):
        stored()
    assert "damaged or missing" in run(*SMALL).err
    assert_same(stored(), before)


def test_two_sweeps_share_a_new_store(run, tmp_path):
    (shared := tmp_path / "shared").mkdir()
    one, other = ([*PVBENCH, "run", "-m", *SMALL, f"seed=range({span})"] for span in ("0,6", "3,9"))
    with started(one, shared) as first, started(other, shared) as second:
        outcomes = finish(first), finish(second)
    assert [done.returncode for done in outcomes] == [0, 0], outcomes
    assert live_runs(shared) == ["FINISHED"] * 9
    run("-m", *SMALL, "seed=range(9)")
    assert_same(sorted(stored(shared), key=lambda trial: trial.setup.seed), stored())


def test_of_two_sweeps_of_one_trial_the_longer_is_kept(run):
    studies = [Study(Location.of(), "default", create=True) for _ in range(2)]
    for study, runs in zip(studies, (5, 2), strict=True):
        list(sweep([Plan(Problem(), DE(), runs=runs, budget=100)], Pool(Executor()), study))
    assert len(seconds()) == 5
    studies[1].tidy()
    assert len(seconds()) == 5 and live_runs() == ["FINISHED"]


def test_a_store_that_was_replaced_is_read_afresh(run, empty_database):
    run(*SMALL)
    stored()
    Path("mlflow.db").unlink()
    shutil.copy(empty_database, "mlflow.db")
    with pytest.raises(InputError, match="Unknown study"):
        stored()
