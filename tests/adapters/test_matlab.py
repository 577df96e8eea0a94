"""MATLAB functions in a real GNU Octave."""

import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from helpers import ROOT
from sweeps import has_ended, stored

import pvbench
from pvbench.adapters import Matlab

pytestmark = pytest.mark.skipif(
    not shutil.which("octave-cli"), reason="GNU Octave is absent. Install it with: sudo apt install octave"
)

PROGRAMS = Path(__file__).with_name("programs")
PROBLEM = pvbench.Problem("rtc_france")
USUAL = "function f(N, T, lb, ub, dim, fobj)\n"


def run(optimiser, runs=2, budget=600, **options):
    return pvbench.run_trial(PROBLEM, optimiser, runs=runs, budget=budget, workers=1, **options)


def write(folder, body, name="f.m", head=USUAL):
    (folder / name).write_text(f"{head}{body}\nend\n")
    return folder / name


def octaves_of(process):
    return [child for child in process.children(recursive=True) if "octave" in child.name()]


@pytest.mark.parametrize("name", ["GWO.m", "evolve.m", "climb.m"])
def test_each_style_spends_the_budget_and_repeats_from_its_seed(name):
    first, again, other = (run(Matlab(PROGRAMS / name, population=10), seed=seed).runs for seed in (0, 0, 1))
    assert list(first.evaluations) == [600, 600]
    assert list(first.value) == list(again.value)
    assert len({*first.value, *other.value}) == 4


@pytest.mark.parametrize(
    ("name", "budget", "iterations"), [("GWO.m", 600, 60), ("GWO.m", 601, 61), ("evolve.m", 600, 59)]
)
def test_the_iterations_are_the_fewest_that_spend_the_budget(name, budget, iterations):
    said = Matlab(PROGRAMS / name, population=10).prepare(5, budget).description
    assert f"N = 10 and T = {iterations}, which spends {budget} evaluations" in said


@pytest.mark.parametrize("points", ["X(1, :); X(2, :)", "X(1, :)'; X(2, :)'", "X", "X'"])
def test_the_best_point_is_pvbenchs_own_however_points_are_passed(points, tmp_path):
    calls = "".join(f"fobj({each});" for each in points.split("; "))
    path = write(tmp_path, f"X = lb + [0.1 0.2 0.3 0.4 0.5; 0.7 0.3 0.1 0.6 0.8] .* (ub - lb); {calls}")

    class Same:
        def minimize(self, search, rng):
            shares = np.array([[0.1, 0.2, 0.3, 0.4, 0.5], [0.7, 0.3, 0.1, 0.6, 0.8]])
            search.evaluate(search.lower + shares * (search.upper - search.lower))

    ours, expected = run(Matlab(path, iterations=1)).runs, run(Same()).runs
    assert list(ours.evaluations) == [2, 2]
    assert list(ours.value) == pytest.approx(list(expected.value), rel=1e-14)


def test_a_population_gets_the_costs_of_its_members_in_its_own_shape(tmp_path):
    body = """X = lb + rand(3, dim) .* (ub - lb);
        each = [fobj(X(1, :)); fobj(X(2, :)); fobj(X(3, :))];
        assert(fobj(X), each, -1e-12); assert(fobj(X'), each', -1e-12);"""
    assert list(run(Matlab(write(tmp_path, body), iterations=1)).runs.evaluations) == [9, 9]


def test_a_program_that_catches_every_error_still_ends_with_the_budget(tmp_path):
    path = write(tmp_path, "while true, try, fobj(lb + rand(1, dim) .* (ub - lb)); end, end")
    assert list(run(Matlab(path, iterations=1), budget=50).runs.evaluations) == [50, 50]


def test_runs_share_a_process_but_no_state(cli, tmp_path):
    fresh = "persistent calls; global seen; assert(isempty(calls) && isempty(seen)); calls = 1; seen = 1;"
    write(tmp_path, f"{fresh} [~] = mkdir(sprintf('{tmp_path}/process_%d', getpid())); fobj(ub);")
    outcome = cli("run", "algorithm=matlab", "algorithm.path=f.m", "runs=3", "budget=10", "executor=serial")
    assert outcome.status == 0, outcome.err
    assert len(list(tmp_path.glob("process_*"))) == 1


def test_a_call_settles_any_other_signature(tmp_path):
    path = write(tmp_path, "for k = 1:p.steps, p.cost(p.box(2, :) * share); end", head="function f(p, share)\n")
    with pytest.raises(pvbench.InputError, match="cannot tell what to pass for p, share"):
        Matlab(path)
    call = "f(struct('steps', T, 'cost', fobj, 'box', [lb; ub]), 0.5)"
    assert list(run(Matlab(path, call=call), budget=40).runs.evaluations) == [40, 40]


def test_helper_files_count_in_the_identity_and_other_files_do_not(cli, tmp_path):
    shutil.copytree(PROGRAMS, tmp_path / "my code")
    helper = tmp_path / "my code" / "scatter_agents.m"

    def trials_after_a_run():
        outcome = cli(
            "run", "algorithm=matlab", "algorithm.path=my code/GWO.m", "runs=2", "budget=300", "executor=serial"
        )
        assert outcome.status == 0, outcome.err
        return len(stored())

    assert trials_after_a_run() == 1
    (tmp_path / "my code" / "evolve.m").write_text("nonsense")
    helper.write_text(helper.read_text() + "% a remark\n")
    assert trials_after_a_run() == 1
    helper.write_text(helper.read_text().replace("lb + rand", "lb + 0.5 * rand"))
    assert trials_after_a_run() == 2


def test_an_error_shows_the_users_line_and_the_sweep_goes_on(cli, tmp_path):
    write(tmp_path, "fobj(ub);\nstep(lb);", "bad.m")
    write(tmp_path, "y = x(99);", "step.m", "function step(x)\n")
    write(tmp_path, "fobj(ub);", "good.m")
    outcome = cli(
        "run", "-m", "algorithm=matlab", "algorithm.path=bad.m,good.m", "runs=2", "budget=50", "executor=serial"
    )
    assert outcome.status != 0
    assert f'File "{tmp_path / "step.m"}", line 2\n    y = x(99);' in outcome.err
    assert [trial.setup.algorithm for trial in stored()] == ["good.m"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("particleswarm(fobj, dim);", "(?s)'particleswarm' is not defined.*toolbox"),
        ("fobj([1 2]);", "fobj takes a point of 5 numbers, but was given 2"),
        ("x = [1 2;", "(?s)parse error.*f.m"),
        ("groups{1, :} = rand(2);", "may be a difference between Octave and MATLAB"),
        ("x = fobj(ub + 1); assert(ub(2) > 0.1 || x < Inf);", "It had been given an infinite cost"),
        ("exit(3);", "ended while it ran f.m"),
    ],
)
def test_a_failure_is_named(body, message, tmp_path):
    with pytest.raises(pvbench.OptimiserError, match=message):
        run(Matlab(write(tmp_path, body)))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_octave_is_left_behind(ending, tmp_path):
    # It hangs only on the real problem, whose limit of the saturation current is tiny, and so only in the workers.
    write(tmp_path, f"fobj(ub); if any(ub < 1e-3), mkdir('{tmp_path}/began'); while true, end, end")
    words = ["run", "algorithm=matlab", "algorithm.path=f.m", "algorithm.iterations=1", "runs=4"]
    command = subprocess.Popen([sys.executable, "-m", "pvbench", *words], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while not (tmp_path / "began").exists():
        assert command.poll() is None
        time.sleep(0.05)
    octaves = octaves_of(psutil.Process(command.pid))
    command.send_signal(ending)
    command.wait()
    alive = octaves
    deadline = time.monotonic() + 60
    while (alive := [each for each in alive if not has_ended(each)]) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert octaves and not alive


def test_the_example_of_the_docs_is_ranked(cli, tmp_path):
    page = (ROOT / "docs" / "add-an-optimiser.md").read_text(encoding="utf-8")
    (tmp_path / "Rao1.m").write_text(page.partition("```matlab\n")[2].partition("```")[0])
    outcome = cli("rank", "Rao1.m", "suite=classic", "--rivals", "de", "runs=2", "budget=300", "executor=serial")
    assert outcome.status == 0, outcome.err
    assert "Rao1.m" in outcome.out
    assert "Rao1.m: nPop is the population, MaxIt is the iterations" in outcome.err
