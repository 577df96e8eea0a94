"""Neither compiled code nor a stored trial outlives an edit to the source that made it."""

import shutil

from helpers import ROOT
from sweeps import python

from pvbench import Problem
from pvbench.algorithms import DE
from pvbench.harness.plan import Plan
from pvbench.harness.runner import Failure, run_seed

CALLEE = "from pvbench.jit import leaf\n\n@leaf\ndef factor():\n    return {}\n"
CALLER = """
from callee import factor
from pvbench.jit import kernel

@kernel
def scale(x):
    return x * factor()
"""
PRINT_CODE_HASH = """
from pvbench import Problem, algorithms
from pvbench.harness.plan import Plan

print(Plan(Problem(), algorithms.DE()).setup.code_hash)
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

    def hash_after_editing(*files):
        for file in files:
            with (copy / file).open("a") as source:
                source.write("EDITED = True\n")
        return python(tmp_path, PRINT_CODE_HASH).strip()

    original = Plan(Problem(), DE()).setup.code_hash
    assert hash_after_editing("algorithms/pso.py", "analysis/report.py", "harness/store.py") == original
    assert hash_after_editing("physics/exponential.py") != original


def test_a_worker_with_other_code_refuses_the_run():
    task = Plan(Problem(), DE(), budget=10).task
    outcome = run_seed(task._replace(fingerprints=dict.fromkeys(task.fingerprints, "another")), 0)
    assert isinstance(outcome, Failure) and "another version of pvbench" in outcome.message
