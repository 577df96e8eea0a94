"""A user's model, objective, dataset and limits, from the command line to the report."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT
from sweeps import SMALL, assert_same_tables, pvbench, stored

LINE = """
import slope

def line(voltage, current, thermal_voltage, photocurrent, resistance_shunt):
    return photocurrent - slope.of(voltage, resistance_shunt) - current

def worst(measured, fitted):
    import late
    return late.SCALE * abs(measured - fitted).max() - 5
"""


def test_the_examples_of_the_manual(run, cli):
    page = (ROOT / "docs/own-parts.md").read_text(encoding="utf-8")
    Path("manual.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    for command in re.findall(r"^pvbench run (.*)", page.replace("mine.", "manual."), re.MULTILINE):
        done = run(*shlex.split(command), "runs=2", "budget=3000")
        assert done.status == 0 and "Python" not in done.err, done.err
    assert cli("report", "--figures", 1).status == 0
    runs = pd.read_csv("report/default/runs.csv")
    assert runs[["dataset", "model", "objective"]].drop_duplicates().to_numpy().tolist() == [
        ["rtc_france", "leaky", "residual_rmse"],
        ["rtc_france", "single_diode", "huber"],
        ["rtc_france", "bishop", "huber"],
        ["load", "single_diode", "residual_rmse"],
    ]
    assert runs["leak"][:2].between(0, 0.1).all() and runs["current_rmse"].notna().all()
    assert Path("report/default/report.html").read_text().count("from these runs alone") == 3


def test_edits_make_new_problems_and_workers_get_the_same_results(run, cli, tmp_path):
    def sweep(*overrides):
        done = pvbench(tmp_path, "run", "model=mine.line", "objective=mine.worst", *SMALL, "budget=60", *overrides)
        assert done.returncode == 0 and done.stderr.count("runs in Python") == 1, done.stderr
        return done.stderr

    Path("mine.py").write_text(LINE)
    Path("slope.py").write_text("def of(voltage, resistance):\n    return voltage / resistance\n")
    Path("late.py").write_text("SCALE = 1\n")
    sweep("executor.workers=2")
    Path("mine.py").write_text(f"# A comment.\n{LINE}")
    assert "1 skipped" in sweep()
    Path("slope.py").write_text("def of(voltage, resistance):\n    return 1 * voltage / resistance\n")
    Path("late.py").write_text("SCALE = 1.0\n")
    sweep("executor=serial")

    first, second = stored()
    assert_same_tables(first, second)
    assert all(first.setup.own_code[group] != second.setup.own_code[group] for group in ("model", "objective"))
    assert cli("report", "--figures", 0).status == 0
    summary = pd.read_csv("report/default/summary.csv")
    assert summary["model"].nunique() == 2 and set(summary["algorithm"]) == {"de"}
    assert (summary["target"] < 0).all() and (summary["success_rate"] > 0).all()
    assert not list(tmp_path.rglob("__pycache__"))


def test_config_files_name_the_parts_and_give_them_settings(run, module):
    own = module("""
import pvbench

def load(cells):
    return pvbench.load_dataset("pwp201" if cells == 36 else "rtc_france")

def limits(dataset, margin=1.0):
    return {"photocurrent": (0, margin * dataset.current.max())}

def flat(voltage, current, thermal_voltage, photocurrent):
    return photocurrent - current

class Scaled:
    def __init__(self, factor):
        self.factor = factor

    def __call__(self, measured, fitted):
        return self.factor * abs(measured - fitted).mean()
""")
    files = {"model": "flat\n_partial_: true", "dataset": "load\ncells: 36", "bounds": "limits\nmargin: 2"}
    for group, text in (files | {"objective": "Scaled\nfactor: 10"}).items():
        Path("conf", group).mkdir(parents=True)
        Path("conf", group, "ours.yaml").write_text(f"_target_: {own}.{text}\n")
    done = run("model=ours", "dataset=ours", "bounds=ours", "objective=ours", *SMALL, "executor=serial")
    assert "pwp201 · ours · ours · ours" in done.out, done.err
    (trial,) = stored()
    assert trial.setup.limits == {"photocurrent": [0, 2 * 1.0315]}
    assert trial.best["value"] == pytest.approx(10 * trial.best["current_mae"])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("model={}.leaky", "no limits for leak of the model leaky. Give them as 'bounds.leak=[lower,upper]'"),
        ("model={}.leeky", "has no function leeky"),
        ("model={}.leaky model.leak=1", "give it equal limits"),
        ("model={}.leaky bounds.leak=[0,1]", "line 2, in leaky\n    return lek - i"),
        ("objective={}.leaky", "The objective leaky is given (measured, fitted)"),
        ("dataset={}.leaky", "needs dataset.v=..."),
        ("model=nowhere.leaky", "There is no module nowhere"),
        ("model.diodes=2", "Unknown setting of single_diode: 'diodes'"),
    ],
)
def test_an_unusable_part_is_refused_before_any_work(cli, module, overrides, message):
    done = cli("run", *overrides.format(module("def leaky(v, i, vt, leak):\n    return lek - i\n")).split())
    assert done.status == 2 and message in done.err, done.err
    assert not Path("mlflow.db").exists()


def test_an_edit_counts_within_one_process_too(cli, module):
    own = module("class Own:\n    minimize = print\n    def __init__(self): print('first')\n")
    assert "first" in cli("run", f"algorithm={own}.Own", "--dry-run").err
    Path(f"{own}.py").write_text(Path(f"{own}.py").read_text().replace("first", "second"))
    assert "second" in cli("run", f"algorithm={own}.Own", "--dry-run").err
