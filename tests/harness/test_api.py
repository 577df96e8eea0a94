"""`run_trial`: the right answers, whoever computes them, and no side effects."""

import numpy as np
import pvlib
import pytest
from sweeps import SMALL, assert_same, assert_same_tables, python, stored

from pvbench import Bounds, InputError, OptimiserError, Problem, algorithms, run_trial


@pytest.mark.parametrize(
    ("dataset", "objective", "published"),
    [
        ("rtc_france", "residual_rmse", 9.860218779e-4),
        ("pwp201", "residual_rmse", 2.425074868e-3),
        ("rtc_france", "current_rmse", 7.730062690e-4),
        ("pwp201", "current_rmse", 2.052960641e-3),
    ],
)
def test_de_reaches_the_best_known_fit_in_nearly_every_run(dataset, objective, published):
    trial = run_trial(Problem(dataset, objective=objective), algorithms.DE())
    assert np.isclose(trial.values, published, rtol=1e-9, atol=0).sum() >= 28
    assert trial.values.min() == pytest.approx(published, rel=1e-9)
    assert trial.target.best_value == pytest.approx(published, rel=1e-9)


def test_reported_errors_agree_with_pvlib():
    problem = Problem("pwp201")
    trial, curve = run_trial(problem, algorithms.DE(), runs=3, budget=3000), problem.dataset
    names = ["photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "nNsVth"]
    for _, row in trial.runs.iterrows():
        error = np.abs(pvlib.pvsystem.i_from_v(curve.voltage, *row[names]) - curve.current)
        assert row["current_rmse"] == pytest.approx(np.sqrt(np.mean(error**2)))
        assert (row["iae_total"], row["iae_max"]) == pytest.approx((error.sum(), error.max()))
        assert row["re_mean"] == pytest.approx(np.mean(error / np.abs(curve.current)))
        assert row["residual_rmse"] == pytest.approx(row["value"])


@pytest.mark.parametrize(("name", "kind"), [("lshade", "LSHADE"), ("quasi_newton", "QuasiNewton")])
def test_results_are_the_same_for_any_workers_and_for_the_command(run, name, kind):
    run(*SMALL, "seed=7", f"algorithm={name}")
    for workers in (1, 2):
        trial = run_trial(Problem(), getattr(algorithms, kind)(), runs=3, budget=600, seed=7, workers=workers)
        assert_same([trial], stored())


def test_a_run_depends_only_on_the_seed_and_its_number():
    def trial(**choices):
        return run_trial(Problem(), algorithms.PSO(), budget=500, **choices)

    assert_same_tables(trial(runs=9, workers=5), trial(runs=9, workers=1))
    assert trial(runs=9).values[:4].tolist() == trial(runs=4).values.tolist()
    assert len({*trial(runs=9).values, *trial(runs=9, seed=1).values}) == 18


@pytest.mark.parametrize("budget", [1, 49, 50, 51, 1237])
def test_budgets_are_exact(budget):
    trial = run_trial(Problem(), algorithms.DE(), runs=2, budget=budget)
    assert trial.runs["evaluations"].tolist() == [budget, budget]
    assert trial.traces["evaluations"].max() <= budget


@pytest.mark.parametrize("choice", [{"runs": 0}, {"runs": 10**9}, {"budget": 1e15}, {"seed": -1}, {"workers": 0}])
def test_absurd_counts_are_refused(choice):
    with pytest.raises(InputError, match=f"{next(iter(choice))} must be a whole number"):
        run_trial(Problem(), algorithms.DE(), **choice)


def test_a_class_is_no_optimiser():
    with pytest.raises(InputError, match="Give an instance"):
        run_trial(Problem(), algorithms.DE)


def test_an_error_names_the_callers_line():
    class Faulty:
        def minimize(self, search, rng):
            search.evaluate([1, 2])

    with pytest.raises(OptimiserError, match=r"takes shape[\s\S]*test_api.py[\s\S]*evaluate\(\[1, 2\]\)"):
        run_trial(Problem(), Faulty(), runs=1, workers=1)


def test_the_api_changes_no_global_state(run, tmp_path):
    run(*SMALL)
    code = """
import logging, os, random, signal, sys
import joblib, polars  # Importing each sets a variable of its own. MLflow imports polars if it is installed.
import numpy as np
import pvbench

WIDTH = 1.0

class Own:
    def minimize(self, search, rng):
        search.note(width=WIDTH)
        search.evaluate(search.lower + random.random() * np.random.rand(5) * (search.upper - search.lower))

def state():
    root, own = logging.getLogger(), logging.getLogger("pvbench")
    return (
        dict(os.environ), os.getcwd(), os.listdir(), list(sys.path), sys.stdout, sys.dont_write_bytecode,
        random.getstate(), np.random.get_state()[1].tolist(), np.geterr(), signal.getsignal(signal.SIGINT),
        root.level, list(root.handlers), own.level, list(own.handlers), Own.minimize,
    )

before = state()
pvbench.run_trial(pvbench.Problem(), pvbench.algorithms.DE(), runs=2, budget=100)
pvbench.run_trial(pvbench.Problem(), Own(), runs=2, workers=1)
assert "mlflow" not in sys.modules and "hydra" not in sys.modules
pvbench.load_study()
assert state() == before, [pair for pair in zip(before, state()) if pair[0] != pair[1]]
WIDTH = 2.0  # as in a notebook
print(pvbench.run_trial(pvbench.Problem(), Own(), runs=1, workers=1).notes["width"][0])
"""
    assert python(tmp_path, code) == "2.0\n"


@pytest.mark.parametrize("limits", [{"ideality_1": 2, "ideality_2": 1}, {"saturation_current_1": (0, 1e-12)}, {}])
def test_reported_parameters_stay_inside_their_limits(limits):
    problem = Problem(model="double_diode", bounds=Bounds(limits=limits))
    runs = run_trial(problem, algorithms.DE(), runs=12, budget=300).runs
    for name, (least, most) in problem.limits.items():
        assert runs[name].between(least, most).all()
    assert (runs["ideality_1"] <= runs["ideality_2"]).all() == (not limits)
