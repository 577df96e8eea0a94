"""No edit to a user's code is missed, no changed value is served from a cache, and a label shows what differs."""

import subprocess
import sys
import types
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sweeps import environment, python

from pvbench import Curve, Problem, algorithms, load_dataset, run_trial, write_report
from pvbench.harness.config.composer import Composer
from pvbench.harness.config.folders import UserFolders
from pvbench.problems.problem import objective_of
from pvbench.results.labels import algorithm_labels, labels_beside_defaults, part_labels

POINT = {"photocurrent": 0.76, "saturation_current": 3e-7, "ideality": 1.5}
POINT |= {"resistance_series": 0.04, "resistance_shunt": 50}
# Each defines scale(), which is VALUE.
HELPERS = {
    "global": "FACTOR = VALUE\ndef scale(): return FACTOR",
    "class attribute": "class Settings:\n  factor = VALUE\ndef scale(): return Settings.factor",
    "static method": "class Tools:\n  @staticmethod\n  def factor(): return VALUE\ndef scale(): return Tools.factor()",
    "property": "class T:\n  @property\n  def factor(self): return VALUE\nt = T()\ndef scale(): return t.factor",
    "cache": "import functools\n@functools.cache\ndef scale(): return VALUE",
    "numba": "import numba\n@numba.njit\ndef scale(): return VALUE",
    "dataclass": "from dataclasses import *\n@dataclass\nclass S:\n  f: float = VALUE\ndef scale(): return S().f",
    "set": "FACTORS = {'a', 'b', VALUE}\ndef scale(): return sum(each for each in FACTORS if each not in ('a', 'b'))",
}
LOSS = "\nimport numpy as np\ndef loss(measured, fitted): return scale() * np.abs(measured - fitted).mean()\n"
SAMPLER = """
class Sampler:
    def __init__(self, step=None):
        self.held = step
    def minimize(self, search, rng):
        search.evaluate(search.upper)
"""


def plan(folder, *overrides):
    return Composer(UserFolders.at(folder)).sweep(overrides).plans[0]


def mean_error():
    return Problem(objective="current_mae").cost(POINT)


@pytest.mark.parametrize("helper", HELPERS.values(), ids=HELPERS)
def test_a_function_typed_in_a_notebook_is_known_by_what_it_refers_to(helper):
    def problem(value):
        exec(helper.replace("VALUE", repr(value)) + LOSS, namespace := {"__name__": "__main__"})
        return Problem(objective=namespace["loss"])

    for value in (1.0, 1000.0):
        assert problem(value).cost(POINT) == pytest.approx(value * mean_error())


def test_an_edit_to_a_file_makes_a_new_trial_and_a_new_process_does_not(tmp_path):
    code = (
        "from pvbench.usercode.identity import identify\nimport importlib\n"
        f"for k in range({len(HELPERS)}): print(identify(importlib.import_module(f'own{{k}}').loss).hash)"
    )

    def hashes(value, seed):
        for k, helper in enumerate(HELPERS.values()):
            (tmp_path / f"own{k}.py").write_text(helper.replace("VALUE", value) + LOSS)
        return python(tmp_path, code, PYTHONHASHSEED=seed, PYTHONDONTWRITEBYTECODE="1").split()

    first = hashes("1.0", "1")
    assert hashes("1.0", "2") == first and not set(hashes("2.0", "1")) & set(first)


@pytest.mark.parametrize("decorator", ["", "@functools.cache", "@numba.njit"])
def test_a_problem_has_the_values_of_the_moment_when_it_was_made(tmp_path, monkeypatch, decorator):
    settings = types.ModuleType("settings_under_test")
    monkeypatch.setitem(sys.modules, settings.__name__, settings)
    namespace = {"__name__": "__main__", "settings": settings}
    exec(f"import functools, numba\n{decorator}\ndef scale(): return settings.SCALE{LOSS}", namespace)
    problems = {}
    for settings.SCALE in (1.0, 1000.0, 3.0):
        namespace["scale"]()  # The user's own caches are filled.
        problems[settings.SCALE] = Problem(objective=namespace["loss"])
    for scale, problem in problems.items():
        assert objective_of(problem).compiled == ("cache" not in decorator)
        assert problem.cost(POINT) == pytest.approx(scale * mean_error())


@pytest.mark.parametrize("step", ["class Step:\n  size = VALUE", "def Step(): return [VALUE]"])
def test_an_edit_to_an_optimisers_nested_target_makes_a_new_trial(tmp_path, step):
    def key(value):
        (tmp_path / "steps.py").write_text(step.replace("VALUE", value))
        return plan(tmp_path, "algorithm=sampler.Sampler", "algorithm.step={_target_:steps.Step}").setup.key

    (tmp_path / "sampler.py").write_text(SAMPLER)
    assert key("1") == key("1") != key("22")


def test_an_optimiser_with_a_generator_of_its_own_is_still_found_again(tmp_path):
    (tmp_path / "sampler.py").write_text("import numpy\n" + SAMPLER.replace("= step", "= numpy.random.default_rng()"))
    assert len({plan(tmp_path, "algorithm=sampler.Sampler").setup.key for _ in range(2)}) == 1


def test_labels_show_settings_and_sources_before_any_hash(tmp_path):
    for name in ("first", "second"):
        (tmp_path / f"{name}.py").write_text(SAMPLER + "def loss(measured, fitted, power=1): return power * fitted[0]")
    setups = [plan(tmp_path, f"algorithm={name}.Sampler").setup for name in ("first", "second")]
    assert algorithm_labels(setups) == ["Sampler (source=first.Sampler)", "Sampler (source=second.Sampler)"]
    setups = [plan(tmp_path, "objective=first.loss", *words).setup for words in ([], ["objective.power=2"])]
    assert part_labels(setups, "objective") == ["loss (power=1)", "loss (power=2)"]

    setups = [plan(tmp_path, *words).setup for words in (["algorithm.mutation=0.05"], ["algorithm=pso"])]
    (tmp_path / "conf/algorithm").mkdir(parents=True)
    (tmp_path / "conf/algorithm/gwo.yaml").write_text("_target_: first.Sampler")
    setups.append(plan(tmp_path, "algorithm=gwo").setup)
    assert labels_beside_defaults(setups) == ["de (mutation=0.05)", "pso", "gwo (source=first.Sampler)"]


def test_only_bundled_data_and_optimisers_are_cited(tmp_path):
    class de(algorithms.DE):
        pass

    bundled = load_dataset("mitsubishi", curve=300)
    names = ("mitsubishi roof.csv", "cell A.csv", "cell B.csv")
    own = [
        Curve(bundled.voltage, k * bundled.current, cells=36, temperature=25, name=name)
        for k, name in enumerate(names, 2)
    ]
    run = partial(run_trial, runs=1, budget=60, workers=1)
    write_report([run(Problem(curve), de()) for curve in own], tmp_path / "own", figures=0)
    methods = (tmp_path / "own/methods.tex").read_text()
    assert all(name in methods for name in names) and "cite" not in methods
    write_report([run(Problem(bundled.per_cell()), algorithms.DE())], tmp_path / "bundled", figures=0)
    assert (tmp_path / "bundled/methods.tex").read_text().count(r"\cite") == 2


def test_an_overflow_in_python_costs_infinity():
    def steep(voltage, current, thermal_voltage, photocurrent):
        return float(pd.Series(10.0).item()) ** (500 * float(photocurrent)) * 0 + photocurrent - current

    problem = Problem(model=steep)
    assert np.isfinite(problem.cost({"photocurrent": 0.5})) and problem.cost({"photocurrent": 0.9}) == np.inf


@pytest.mark.slow
def test_bundled_options_import_nothing_from_the_working_directory(tmp_path):
    for name in ("pvlib", "cma", "joblib", "numpy", "mlflow"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w')")
    words = "run dataset=sandia objective=six_equation_cost algorithm=cma_es runs=2 budget=50 executor.workers=2"
    done = subprocess.run([sys.executable, "-m", "pvbench", *words.split()], cwd=tmp_path, env=environment())
    assert done.returncode == 0 and not Path(tmp_path, "imported").exists()
