"""A MATLAB program gets the problem in the form that it needs, or is refused. Each is one walk, written another way."""

import re
import shutil

import pytest
from helpers import ROOT

import pvbench
from pvbench.adapters import Matlab

pytestmark = pytest.mark.skipif(
    not shutil.which("octave-cli"), reason="GNU Octave is absent. Install it with: sudo apt install octave"
)

USUAL = "function f(N, T, lb, ub, dim, fobj)"
WALK = """
here = lb + (ub - lb) .* rand(1, dim); least = fobj(here);
for k = 1:T
  for j = 1:N
    x = min(max(here + (1 - k / (T + 1)) * 0.3 * (ub - lb) .* randn(1, dim), lb), ub); y = fobj(x);
    if y < least, least = y; here = x; end
  end
end
"""
ASKING = "[fobj, lb, ub, dim, budget] = pvbench_problem(); N = 10; T = budget / N;"


def program(folder, text, **settings):
    folder.mkdir(exist_ok=True)
    (folder / "f.m").write_text(text)
    return Matlab(folder / "f.m", **{"population": 10} | settings)


def trial_of(optimiser):
    return pvbench.run_trial(pvbench.Problem(), optimiser, runs=1, budget=200, workers=1)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return trial_of(program(tmp_path_factory.mktemp("plain"), USUAL + WALK)).runs.value[0]


@pytest.mark.parametrize(
    ("head", "said"),
    [
        (f"{USUAL}\nlb = lb * ones(1, dim); ub = ub * ones(1, dim);", "gets the unit cube"),
        (f"{USUAL}\nbox = [lb, ub]; lb = box(:, 1)'; ub = box(:, 2)';", "as columns"),
        ("function f(N, T, range, dim, fobj)\nlb = range(1, :); ub = range(2, :);", "range is both limits"),
        ("function f(N, T, range, dim, fobj)\nlb = range(:, 1)'; ub = range(:, 2)';", "as columns"),
        ("function f(fobj, Max_Gen, Max_FES, N, dim, lb, ub)\nT = Max_Gen;", "T = 20, which spends 200"),
        ("function f(herd, rounds, lb, ub, width, fobj)\nN = herd; T = rounds; dim = width;", "assumes that herd"),
        (f"{USUAL}\nassert(T > 12);", "T = 20"),
        (f"clear all;\n{ASKING}", "it is a script"),
        (f"function f(unused)\n{ASKING}", "is given no population"),
    ],
)
def test_each_form_makes_the_same_run(head, said, expected, tmp_path):
    optimiser = program(tmp_path, head + WALK)
    assert said in optimiser.prepare(5, 200).description
    trial = trial_of(optimiser)
    assert trial.runs.value[0] == pytest.approx(expected, rel=1e-9) and not trial.warnings


def test_a_script_may_ask_for_the_problem_inside_its_own_cost_function(expected, tmp_path):
    cost = "function y = wired(x)\n  cost = pvbench_problem();\n  y = cost(x);\nend\n"
    optimiser = program(tmp_path, f"% A script.\nclear all;\n{ASKING}{WALK.replace('fobj(', 'wired(')}{cost}")
    assert trial_of(optimiser).runs.value[0] == expected


def test_a_program_that_fails_only_later_with_rows_gets_scalars(tmp_path):
    clipping = "x = ub + rand(1, dim); x(x > ub) = ub; y = fobj(x); x(false) = lb;"
    text = f"{USUAL}\nfor k = 1:30, fobj(lb + (ub - lb) .* rand(1, dim)); end\n{clipping}"
    assert "unit cube" in program(tmp_path, text).prepare(5, 200).description
    with pytest.raises(pvbench.OptimiserError, match="nonconformant"):
        trial_of(program(tmp_path, text, limits="rows"))


@pytest.mark.parametrize("layout", ["X", "X'"])
def test_a_square_population_is_read_in_the_programs_own_layout(layout, tmp_path):
    check = f"costs = fobj({layout}); assert(costs(2), fobj(X(2, :)), -1e-12);"
    text = f"{USUAL}\nfor k = 1:T\nX = lb + (ub - lb) .* rand(N, dim); {check}\nend"
    runs = trial_of(program(tmp_path, text, population=5)).runs
    assert (runs.evaluations[0], runs.outside_limits[0]) == (200, 0)


@pytest.mark.parametrize(
    ("head", "doubted"),
    [
        ("function f(rate, T, lb, ub, dim, fobj)\nN = 10 + 0 * rate;", "rate is the population"),
        ("function f(N, rate, lb, ub, dim, fobj)\nT = 5 + 0 * rate;", "rate is the iterations"),
        ("function f(N, T, lb, ub, rate, fobj)\ndim = numel(lb) + 0 * rate;", "rate is the dimension"),
        ("function f(N, T, lb, ub, dim, number)\nfobj = @(x) sum(x) + number;", "number is the cost"),
    ],
)
def test_a_wrong_assumption_is_refused(head, doubted, tmp_path):
    with pytest.raises(pvbench.OptimiserError, match=f"assumed that {doubted}, but short runs do not confirm"):
        trial_of(program(tmp_path, head + WALK))


def test_a_program_that_takes_its_first_members_is_not_given_their_number(cli, tmp_path):
    text = """function f(population, fobj, lb, ub, T)
      X = min(max(population, lb), ub); [count, width] = size(population);
      for k = 1:T
        for j = 1:count, fobj(min(max(X(j, :) + randn(1, width) .* (ub - lb), lb), ub)); end
      end
    """
    (tmp_path / "f.m").write_text(text)
    words = "run", "algorithm=matlab", "algorithm.path=f.m", "runs=1", "budget=600"
    refused = cli(*words)
    assert refused.status == 1 and "takes its first members" in refused.err
    called = cli(*words, re.search(r"'(algorithm\.call=.*T\))'", refused.err)[1])
    assert called.status == 0 and "T = 20, which spends 600" in called.err


@pytest.mark.parametrize("start", ["for j = 1:N, fobj(ub); end", "N = 5;"], ids=["a memory", "its own N"])
def test_one_evaluation_in_each_iteration_is_no_fault(start, tmp_path):
    text = f"{USUAL}\n{start}\nfor k = 1:T, fobj(lb + (ub - lb) .* rand(1, dim)); end"
    assert trial_of(program(tmp_path, text)).runs.evaluations[0] == 200


def test_a_point_with_nan_costs_infinity_and_the_run_goes_on(tmp_path):
    trial = trial_of(program(tmp_path, f"{USUAL}\nassert(fobj(NaN(1, dim)), Inf);{WALK}"))
    assert trial.runs.evaluations[0] == 200 and "NaN in 1 of the points" in trial.warnings["nan"]


def test_a_helper_is_found_through_addpath(expected, tmp_path):
    (tmp_path / "step.m").write_text("function y = step(n)\ny = randn(1, n);")
    text = f"{USUAL}\naddpath('..');{WALK.replace('randn(1, dim)', 'step(dim)')}"
    assert trial_of(program(tmp_path / "below", text)).runs.value[0] == expected


def test_toolbox_functions_give_the_values_that_their_manuals_define(tmp_path):
    checks = """
        assert(normr([3 4; 0 2]), [0.6 0.8; 0 1], 1e-15); assert(normc([3; 4]), [0.6; 0.8], 1e-15);
        assert(tansig(0.5), 2 / (1 + exp(-1)) - 1, 1e-15); assert(logsig(log(3)), 0.75, 1e-15);
        assert(pdist2([0 0; 3 0], [3 4]), [5; 4]); assert(minmax([1 5 3; 4 2 0]), [1 5; 0 4]);
        assert(size(unifrnd(lb, ub)), size(lb)); assert(size(normrnd(0, 1, 2, 3)), [2 3]);
        assert(unique(unidrnd(3, [1 200])), 1:3); assert(mean(exprnd(2, 1, 1e4)), 2, 0.2);
        assert(random('Normal', 7, 0, 2, 3), 7 * ones(2, 3)); assert(random('unif', 2, 2), 2);
    """
    assert trial_of(program(tmp_path, f"{USUAL}{checks}{WALK}")).runs.evaluations[0] == 200


def test_the_script_of_the_docs_fits_a_cell(tmp_path):
    page = (ROOT / "docs" / "add-an-optimiser.md").read_text(encoding="utf-8")
    optimiser = program(tmp_path, page.partition("% pv_de.m\n")[2].partition("```")[0])
    trial = pvbench.run_trial(pvbench.Problem(), optimiser, runs=1, budget=3000, workers=1)
    assert trial.runs.value[0] < 2e-3 and not trial.warnings
