"""A class in the user's folder is run like a bundled optimiser."""

import re
import shlex
from pathlib import Path

import numba
import numpy as np
import pytest
from helpers import ROOT
from sweeps import SMALL, assert_same, assert_same_tables, pvbench, stored

from pvbench import Problem
from pvbench.harness.execution import timing
from pvbench.harness.execution.plan import Plan

SAMPLER = """
class Sampler:
    def __init__(self, members=7):
        self.members = members

    def minimize(self, search, rng):
        while True:
            search.evaluate(rng.uniform(search.lower, search.upper, (self.members, search.dimension)))
"""


def test_it_gets_the_same_budget_and_seeds_for_points_and_populations(run, module):
    own = f"algorithm={module(SAMPLER)}.Sampler"
    assert run("-m", own, "algorithm.members=1,7,1000", *SMALL).status == 0
    first, *others = stored()
    assert first.runs["evaluations"].tolist() == [600] * 3 and len(set(first.values)) == 3
    assert [trial.setup.settings for trial in others] == [{"members": 7}, {"members": 1000}]
    for trial in others:
        assert_same_tables(trial, first)


@pytest.mark.parametrize("name", ["mine", "mine_0.5"])
def test_a_config_file_names_it(run, cli, module, name):
    Path("conf/algorithm").mkdir(parents=True)
    Path(f"conf/algorithm/{name}.yaml").write_text(f"_target_: {module(SAMPLER)}.Sampler\nmembers: 9\n")
    assert run("-m", f"algorithm={name},de", *SMALL).status == 0
    assert (stored()[0].setup.algorithm, stored()[0].setup.settings) == (name, {"members": 9})
    assert cli("report", "--figures", 0).status == 0
    assert name in Path("report/default/summary.csv").read_text()


def test_global_generators_and_leftover_state_do_not_depend_on_the_workers(run, module):
    careless = module("""
import random
import numpy as np

calls = []

class Careless:
    seen = []

    def minimize(self, search, rng):
        calls.append(1)
        self.seen.append(1)
        search.note(calls=len(calls) + len(self.seen), drawn=random.random())
        search.evaluate(np.random.uniform(search.lower, search.upper, (search.budget, search.dimension)))
""")
    for workers in (1, 2):
        run(f"algorithm={careless}.Careless", *SMALL, f"executor.workers={workers}", f"study={workers}")
    (trial,) = stored(study="1")
    assert_same([trial], stored(study="2"))
    assert set(trial.notes["calls"]) == {2} and trial.notes["drawn"].nunique() == 3


def test_its_runs_go_on_in_two_processes_at_once(run, module, tmp_path):
    meeting = module(f"""
import os, pathlib, time

class Meeting:
    def minimize(self, search, rng):
        folder, deadline = pathlib.Path({str(tmp_path)!r}), time.monotonic() + 200
        (folder / f"here-{{os.getpid()}}").touch()
        while len(list(folder.glob("here-*"))) < 2:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        search.evaluate((search.lower + search.upper) / 2)
""")
    assert run(f"algorithm={meeting}.Meeting", "runs=2", "executor.workers=2").status == 0


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("line", "error"),
    [("np.ones(2) @ np.ones(3)", "ValueError"), ("search.evaluate([0])", "takes shape"), ("exit(0)", "SystemExit")],
)
def test_an_error_points_at_the_users_line_and_the_sweep_goes_on(run, module, line, error, workers):
    bad = module(
        f"from sys import exit\nimport numpy as np\nclass Bad:\n  def minimize(self, search, rng):\n    {line}"
    )
    done = run("-m", f"algorithm={bad}.Bad,de", *SMALL, f"executor.workers={workers}")
    assert done.status == 1 and "1 stored, 0 skipped, 1 failed" in done.err
    assert error in done.err and f'{bad}.py", line 5, in minimize\n    {line}' in done.err
    assert [trial.setup.algorithm for trial in stored()] == ["de"]


def test_one_that_evaluates_nothing_fails(run, module):
    idle = module("class Idle:\n    def minimize(self, search, rng):\n        return 0.0\n")
    done = run(f"algorithm={idle}.Idle", *SMALL)
    assert done.status == 1 and "no finite cost in 0 evaluations" in done.err


def test_a_subclass_of_a_bundled_optimiser_is_the_users_own(run, module):
    tuned = module("from pvbench.algorithms import DE\nclass Tuned(DE):\n    pass\n")
    run("-m", f"algorithm={tuned}.Tuned,de", "algorithm.mutation=0.5", *SMALL)
    assert_same_tables(*stored())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def broken(:\n", "SyntaxError"),
        ("import no_such_library\n", "line 1, in <module>\n    import no_such_library"),
        ("Own = 3\n", "has no class Own"),
        ("class Own:\n    pass\n", "needs a method minimize"),
        ("class Own:\n  minimize = print\n  def __init__(self):\n    1 / 0\n", "line 4, in __init__"),
        ("import threading\nclass Own:\n  minimize = print\n  lock = threading.Lock()\n", "cannot be sent"),
    ],
)
def test_an_unusable_class_is_refused_before_any_work(cli, module, source, message):
    done = cli("run", "-m", f"algorithm=de,{module(source)}.Own")
    assert done.status == 2 and message in done.err
    assert not Path("mlflow.db").exists()


def test_siblings_travel_with_it_edits_count_and_prints_stay_out_of_the_results(run, tmp_path):
    Path("tools").mkdir()
    Path("early.py").write_text("VALUE = 1\n")
    Path("tools/late.py").write_text("VALUE = 10\n")
    Path("mine.py").write_text("""
import early
print("[loaded]")

class Mine:
    def minimize(self, search, rng):
        from tools import late
        print("[searching]")
        search.note(total=early.VALUE + late.VALUE)
        search.evaluate((search.lower + search.upper) / 2)
""")

    def sweep(workers):
        done = pvbench(tmp_path, "run", "algorithm=mine.Mine", *SMALL, f"executor.workers={workers}")
        assert done.returncode == 0, done.stderr
        assert "[loaded]" in done.stderr and "[loaded]" not in done.stdout and "[searching]" not in done.stdout
        return done.stderr

    assert sweep(2).count("[searching]") == 3
    assert "1 skipped" in sweep(2)
    Path("tools/late.py").write_text("VALUE = 20\n")
    assert sweep(1).count("[searching]") == 3
    Path("mine.py").write_text(Path("mine.py").read_text().replace("+ late", "- late"))
    sweep(1)
    assert [trial.notes["total"][0] for trial in stored()] == [11, 21, -19]
    assert not list(tmp_path.rglob("__pycache__"))


def test_the_examples_of_the_manual(run):
    # tests/adapters runs the rest of the page.
    page = (ROOT / "docs/add-an-optimiser.md").read_text(encoding="utf-8").partition("## A MATLAB")[0]
    for source, name in re.findall(r"```python\n(# (\w+\.py)\n.*?)```", page, re.DOTALL):
        Path(name).write_text(source, encoding="utf-8")
    Path("conf/algorithm").mkdir(parents=True)
    Path("conf/algorithm/jaya.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    for command in re.findall(r"^pvbench run (.*)", page, re.MULTILINE):
        assert run(*shlex.split(command), "runs=2", "budget=20000").status == 0

    trials = {trial.setup.algorithm: trial for trial in stored()}
    for name in ("Jaya", "jaya"):
        assert trials[name].runs["evaluations"].tolist() == [20_000] * 2
        assert trials[name].runs["outside_limits"].sum() == 0
        assert trials[name].values.min() < 2 * 9.86e-4


@pytest.mark.parametrize(
    ("method", "line", "executor"),
    [
        ("__init__", "sys.exit(0)", "executor=serial"),
        ("__init__", "os._exit(0)", "executor=serial"),
        ("__init__", "raise Stop", "executor=serial"),
        ("minimize", "raise Stop", "executor=serial"),
        ("minimize", "os._exit(0)", "executor=serial"),
        ("minimize", "ctypes.CDLL(None).exit(0)", "executor.workers=1"),
    ],
)
def test_one_that_tries_to_end_the_program_fails_alone(run, module, tmp_path, method, line, executor):
    own = module(
        "import ctypes, os, sys\nclass Stop(BaseException): pass\n"
        f"class Quitter:\n  minimize = print\n  def {method}(self, *arguments):\n    {line}"
    )
    done = pvbench(tmp_path, "run", "-m", f"algorithm={own}.Quitter,de", *SMALL, executor)
    assert done.returncode == 1 and "1 stored, 0 skipped, 1 failed" in done.stderr
    assert "Traceback" not in done.stderr
    assert [trial.setup.algorithm for trial in stored()] == ["de"]


def test_its_own_compilation_is_not_timed(monkeypatch):
    """The clock here advances by 100 while Numba compiles, and by 1 outside."""
    ticks = []
    monkeypatch.setattr(timing, "_clock", lambda: float(sum(ticks)))

    def traced(x):
        raise NotImplementedError

    @numba.extending.overload(traced)
    def compile_traced(x):
        ticks.append(100)
        return lambda x: x

    def search():
        numba.njit(lambda x: traced(x))(1.0)
        ticks.append(1)

    assert timing.seconds_of(search, may_compile=True) == 1 and 100 in ticks


class Walk:
    def __init__(self, steps, count=1):
        self._scale, self.count = steps, count

    def minimize(self, search, rng):
        search.evaluate(search.upper)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"steps": (0.5, 0.9)}, {"steps": (0.001, 0.05)}),
        ({"steps": 1, "count": np.int64(3)}, {"steps": 1, "count": np.int64(4)}),
        ({"steps": np.zeros(5000)}, {"steps": np.r_[np.zeros(2500), 1, np.zeros(2499)]}),
        ({"steps": lambda x: x}, {"steps": lambda x: -x}),
        ({"steps": {(1, 2): 3}}, {"steps": {(1, 2): 4}}),
    ],
)
def test_instances_that_differ_in_any_way_are_different_trials(one, other):
    def key(settings):
        return Plan(Problem(), Walk(**settings)).setup.key

    assert key(one) == key(one) != key(other)
