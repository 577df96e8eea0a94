"""Reading a MATLAB file, which needs no Octave."""

import pytest

from pvbench import InputError
from pvbench.adapters import Matlab
from pvbench.adapters.matlab_bridge.call import read_call
from pvbench.adapters.matlab_bridge.program import read_program


def call_of(tmp_path, text, name="F.m", encoding="utf-8", given=None):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_call(read_program(tmp_path / name), given).text


@pytest.mark.parametrize(
    ("arguments", "roles"),
    [
        ("SearchAgents_no,Max_iter,lb,ub,dim,fobj", "N, T, lb, ub, dim, fobj"),
        ("CostFunction, nVar, Low, Up, MaxIt, nPop", "fobj, dim, lb, ub, T, N"),
        ("Max_iteration, PopSize, UB, LB, Dim, ObjFun", "T, N, ub, lb, dim, fobj"),
        ("Salp_no, M, lowerbound, upperbound, dimension, fitness, varargin", "N, T, lb, ub, dim, fobj"),
        ("fhd, D, NP, Max_FES, Xmin, Xmax", "fobj, dim, N, budget, lb, ub"),
        ("FOBJ, lu, nfevalMAX, Run_no, show_plot", "fobj, bounds, budget, runs, verbose"),
    ],
)
def test_arguments_are_told_by_their_names(arguments, roles, tmp_path):
    assert call_of(tmp_path, f"function [a, b] = F({arguments})\nend") == f"F({roles})"


@pytest.mark.parametrize(
    ("arguments", "roles", "assumed"),
    [
        ("otters, rounds, lb, ub, dim, BenFun", "N, T, lb, ub, dim, fobj", "otters rounds BenFun"),
        ("pop, M, c, d, dim, fobj", "N, T, lb, ub, dim, fobj", "c d"),
        ("ObjFun, LB, UB, dim, walkers, MaxIter", "fobj, lb, ub, dim, N, T", "walkers"),
        ("Bench, Low, Up, Dim, MaxIt, nPop", "fobj, lb, ub, dim, T, N", "Bench"),
    ],
)
def test_other_arguments_are_told_by_their_places_and_said_to_be_assumed(arguments, roles, assumed, tmp_path):
    (tmp_path / "F.m").write_text(f"function F({arguments})\nend")
    call = read_call(read_program(tmp_path / "F.m"), None)
    assert call.text == f"F({roles})" and list(call.assumed.values()) == assumed.split()
    assert all(f"{name} is" in call.explanation.partition("assumes that")[2] for name in assumed.split())


def test_the_number_of_a_test_function_needs_no_value(tmp_path):
    assert call_of(tmp_path, "function F(fhd, lb, ub, number)\nfeval(fhd, lb, number);") == "F(fobj, lb, ub, [])"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_file_is_read_however_it_was_saved(encoding, tmp_path):
    text = (
        "% 灰狼 function x = old(a)\r\n%{\r\nx = 1;\r\n%}\r\nfunction [a,... one\r\n b]=Other(f,lb,... two\r\n ub)\r\n"
    )
    assert call_of(tmp_path, text, encoding=encoding) == "F(fobj, lb, ub)"


def test_a_file_whose_name_is_no_identifier_can_be_called(tmp_path):
    found = call_of(tmp_path, "function GWO(f, x)", "GWO (1).m", given="GWO(fobj, lb)")
    assert found == "pvbench_program(fobj, lb)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("clc; clear;\nfunction F(f, lb, ub)", r"(?s)F.m is a script, not a function.*= pvbench_problem\(\);"),
        ("classdef F < ALGORITHM\nend", r"(?s)F.m is a class. Write a script.*= pvbench_problem\(\);"),
        ("function F(N, T, lb, ub)", r"(?s)nothing takes the cost.*= pvbench_problem\(\);"),
        ("function F(fobj, rate, ub, lb, T)\nx = rate;", r"pass for rate.*F\(fobj, <rate>, ub, lb, T\)"),
        ("function F(fobj, NP, nPop, lb, ub)\nx = NP + nPop;", "cannot tell what to pass for NP, nPop"),
        (
            "function F(task, rules)\ntask.CostFunction(task.VarMin + rules.beta * task.VarMax);",
            r"F\(struct\('CostFunction', fobj, 'VarMin', lb, 'VarMax', ub\), struct\('beta', <beta>\)\)",
        ),
    ],
)
def test_what_cannot_be_called_is_refused(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        call_of(tmp_path, text)


def test_a_missing_octave_gets_the_command_that_installs_it(tmp_path, monkeypatch):
    (tmp_path / "F.m").write_text("function F(f, lb, ub)")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="apt install octave"):
        Matlab(tmp_path / "F.m")
