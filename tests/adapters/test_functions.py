"""Plain Python functions, in the forms that papers publish."""

import os

import numpy as np
import pytest
from helpers import ROOT
from sweeps import stored

import pvbench
from pvbench.adapters import Function


def walk(objf, lb, ub, dim, N, T):
    here, width = np.random.uniform(lb, ub, dim), np.subtract(ub, lb)  # noqa: NPY002
    least = objf(here)
    for step in np.random.normal(0, 0.1, (N * T, dim)):  # noqa: NPY002
        x = np.clip(here + step * width, lb, ub)
        if (cost := objf(x)) < least:
            here, least = x, cost


def with_scalars(objf, lb, ub, dim, N, T):
    walk(objf, [float(lb)] * dim, [float(ub)] * dim, dim, N, T)


def with_arrays(func, lower, upper, pop_size, max_iter, F=0.5):
    assert F == 0.5
    walk(func, lower, upper, lower.size, pop_size, max_iter)


def with_pairs(fun, bounds, *, n_particles=30, iterations=100, verbose=True):
    assert not verbose
    walk(fun, *zip(*bounds, strict=True), len(bounds), n_particles, iterations)


def with_odd_names(objf, lb, ub, dim, otters, rounds):
    walk(objf, lb, ub, dim, otters, rounds)


def with_a_rate(objf, rate, lb, ub, T):
    walk(objf, lb, ub, len(lb), round(30 * rate), T)


def runs_of(optimiser):
    trial = pvbench.run_trial(pvbench.Problem(), optimiser, runs=2, budget=301, workers=1)
    assert list(trial.runs.evaluations) == [301, 301] and not trial.warnings
    return list(trial.runs.value)


@pytest.mark.parametrize("function", [with_scalars, with_arrays, with_pairs, with_odd_names])
def test_each_form_makes_the_same_runs(function):
    assert runs_of(function) == pytest.approx(runs_of(walk), rel=1e-9)


def test_an_unknown_argument_is_refused_until_a_setting_or_a_call_gives_it():
    with pytest.raises(pvbench.InputError, match=r"with_a_rate\(objf=fobj, rate=<rate>, lb=lb, ub=ub, T=T\)"):
        Function(with_a_rate)
    with pytest.raises(pvbench.InputError, match=r"'rat'.*rate"):
        Function(with_a_rate, rat=1)
    called = Function(with_a_rate, call="with_a_rate(fobj, N / 30, lb, ub, T)")
    assert runs_of(Function(with_a_rate, rate=1)) == runs_of(called) == runs_of(walk)


def test_workers_do_not_calibrate_again(tmp_path):
    def noting_its_process(objf, lb, ub, dim, N, T):
        is_real = min(ub) < 1e-3  # the limit of the saturation current
        (tmp_path / f"{'run' if is_real else 'calibration'}-{os.getpid()}").touch()
        for x in np.random.uniform(lb, ub, (N * T, dim)):  # noqa: NPY002
            objf(x)

    pvbench.run_trial(pvbench.Problem(), noting_its_process, runs=2, budget=300, workers=2)
    runs = {path.name for path in tmp_path.glob("run-*")}
    assert runs and f"run-{os.getpid()}" not in runs
    assert [path.name for path in tmp_path.glob("calibration-*")] == [f"calibration-{os.getpid()}"]


def test_the_function_of_the_docs_runs_on_workers_and_is_known_by_its_code(cli, tmp_path):
    page = (ROOT / "docs" / "add-an-optimiser.md").read_text(encoding="utf-8")
    source = page.partition("# rao.py\n")[2].partition("```")[0]
    for count, text in enumerate((source, source.replace("best - worst", "worst - best")), start=1):
        (tmp_path / "rao.py").write_text(text)
        outcome = cli("run", "algorithm=rao.Rao1", "algorithm.population=20", "runs=2", "budget=300")
        assert outcome.status == 0 and "N = 20 and T = 14, which spends 300" in outcome.err, outcome.err
        assert len({trial.runs.value.iloc[0] for trial in stored()}) == count
