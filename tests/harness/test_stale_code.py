"""Neither compiled code nor a stored trial outlives an edit to the source that made it."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT
from sweeps import SMALL, python, stored

from pvbench import Problem, fingerprints
from pvbench.algorithms import DE
from pvbench.harness.execution.plan import Plan
from pvbench.harness.execution.runner import Failure, run_seed
from pvbench.harness.execution.targets import target_code_hash

CALLEE = "from pvbench.jit import leaf\n\n@leaf\ndef factor():\n    return {}\n"
CALLER = """
from callee import factor
from pvbench.jit import kernel

@kernel
def scale(x):
    return x * factor()
"""
PRINT_CODE_HASHES = """
from pvbench import Problem, algorithms
from pvbench.harness.execution import targets
from pvbench.harness.execution.plan import Plan

print(Plan(Problem(), algorithms.DE()).setup.code_hash, targets.target_code_hash())
"""


def test_an_edit_to_a_callee_in_another_file_recompiles_its_caller(tmp_path):
    def result_and_cache_hits():
        code = "from caller import scale; print(scale(10), len(scale.stats.cache_hits))"
        return python(tmp_path, code, PYTHONDONTWRITEBYTECODE="1").split()

    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert result_and_cache_hits() == ["20", "0"]
    assert result_and_cache_hits() == ["20", "1"]
    (tmp_path / "callee.py").write_text(CALLEE.format(3))
    assert result_and_cache_hits() == ["30", "0"]


def test_a_trials_code_hash_follows_what_computes_it_and_nothing_else(tmp_path):
    copy = shutil.copytree(ROOT / "pvbench", tmp_path / "pvbench", ignore=shutil.ignore_patterns("__pycache__"))

    def hashes_after_editing(*files):
        """Of the trial, and of its target."""
        for file in files:
            (copy / file).write_text((copy / file).read_text() + "EDITED = True\n")
        return python(tmp_path, PRINT_CODE_HASHES).split()

    trial, target = Plan(Problem(), DE()).setup.code_hash, target_code_hash()
    solver = copy / "physics/diode.py"
    solver.write_text(solver.read_text().replace('"""The', '"""\n\nOur') + "# A comment.\n")
    unrelated = ("algorithms/pso.py", "analysis/report.py", "harness/store/study.py", "data/reader/notation/units.py")
    assert hashes_after_editing(*unrelated) == [trial, target]
    for file in ("fitting/proof/bound.py", "fitting/curve/descent.py"):
        same_trial, new_target = hashes_after_editing(file)
        assert same_trial == trial and new_target != target
        target = new_target
    assert hashes_after_editing("arithmetic/elementary.py")[0] != trial


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("x = 1", "x = 1.0"),
        ("x = None", "x = ''"),
        ("if a:\n  b\nc", "if a:\n  b\n  c"),
        ("x[1:]", "x[:1]"),
        ("{**a, b: c}", "{b: a, **c}"),
    ],
)
def test_the_least_change_of_meaning_changes_the_hash(one, other):
    assert fingerprints.hash_of_code(one) != fingerprints.hash_of_code(other)


def test_a_mended_proof_renews_stored_targets_and_runs_nothing(run):
    run(*SMALL, "runs=5")
    (before,), header = stored(), next(Path("mlartifacts").rglob("trial.json"))
    unsound = {"target": {"best_value": 1.0, "lower_bound": 1.0}, "target_code_hash": "of another proof"}
    header.write_text(json.dumps(json.loads(header.read_text()) | unsound))
    done = run(*SMALL)
    assert "1 skipped" in done.err and f"{before.target.lower_bound:.9e}" in done.out
    (after,) = stored()
    assert after.target == before.target and after.runs.equals(before.runs)


def test_a_worker_with_other_code_refuses_the_run():
    task = Plan(Problem(), DE(), budget=10).task
    outcome = run_seed(task._replace(fingerprints=dict.fromkeys(task.fingerprints, "another")), 0)
    assert isinstance(outcome, Failure) and "another version of pvbench" in outcome.message
