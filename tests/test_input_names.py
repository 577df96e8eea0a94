"""A message names an input as its caller spells it."""

import ast
import re

import numpy as np
import pytest
from helpers import ROOT

import pvbench

_FLAG_OR_KEY = re.compile(r"(?<![\w-])--[a-z]|\bdataset\.\w+=")
_CURVE = pvbench.load_dataset("pwp201")


def _rows(template):
    return "".join(template.format(v=v, i=i) + "\n" for v, i in zip(_CURVE.voltage, _CURVE.current, strict=True))


FILES = {
    "cells": "# Cells in series: 36\n# Cells in series: 72\n# Temperature: 45 C\nV,I\n" + _rows("{v},{i}"),
    "current_column": "Va,V 1,V 2,I\n" + _rows("{v},{v},{v},{i}"),
}


@pytest.mark.parametrize("option", FILES)
def test_each_caller_reads_its_own_spelling(cli, tmp_path, option):
    (tmp_path / "curve.csv").write_text(FILES[option])
    key, flag, keyword = rf"dataset\.{option}=", f"--{option.replace('_', '-')}", rf" {option}="
    of_run = cli("run", "dataset=file", "dataset.path=curve.csv").err
    of_fit = cli("fit", "curve.csv").err
    try:  # After the commands, which must leave no style behind.
        (reading,) = pvbench.read_curves("curve.csv")
        of_python = " ".join([reading.error or "", *reading.warnings])
    except pvbench.InputError as error:
        of_python = str(error)
    for message, wanted in ((of_run, key), (of_fit, flag), (of_python, keyword)):
        assert [form for form in (key, flag, keyword) if re.search(form, message)] == [wanted], message


def test_a_fit_names_the_function_that_takes_the_option(cli, tmp_path):
    voltage, current = np.r_[_CURVE.voltage, _CURVE.voltage[::-1]], np.r_[_CURVE.current, 0.9 * _CURVE.current[::-1]]
    np.savetxt(tmp_path / "loop.csv", np.c_[voltage, current], delimiter=",", header="V,I", comments="")
    assert "with --sweep forward or --sweep reverse" in cli("fit", "loop.csv").err
    warnings = pvbench.fit_curve(pvbench.Curve(voltage, current)).warnings
    assert "with read_curves(..., sweep='forward')" in " ".join(warnings)


def _literal_flags(source):
    """Texts that name a flag or a config key whoever calls, and spellings that are fixed on import."""
    tree, allowed = ast.parse(source), set()
    for node in ast.walk(tree):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        is_for_a_command = isinstance(node, ast.keyword) and node.arg in ("flags", "overrides")
        is_command_line = isinstance(node, ast.Assign | ast.AugAssign) and ast.unparse(node).startswith("command ")
        if is_docstring or is_for_a_command or is_command_line:
            allowed.update(ast.walk(node))
    texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in allowed]
    constants = [ast.unparse(node) for node in tree.body if isinstance(node, ast.Assign | ast.AnnAssign)]
    return [text for text in texts if isinstance(text, str) and _FLAG_OR_KEY.search(text)] + [
        line for line in constants if re.search(r"\b(option|argument|choice|by_caller)\(", line)
    ]


def test_the_search_for_flags_finds_them():
    assert _literal_flags("raise InputError(f'{name} needs --cells.')") == [" needs --cells."]
    assert _literal_flags("def f(): warn('Give dataset.cells=60.')") == ["Give dataset.cells=60."]
    assert _literal_flags("ADVICE = option('cells')") == ["ADVICE = option('cells')"]
    assert not _literal_flags("def f(): return by_caller(python='cells=', flags='--cells')")


def test_no_library_message_holds_a_literal_flag():
    package = ROOT / "pvbench"
    # Only commands read overrides, so the messages about them may name a command's flags.
    exempt = (package / "cli", package / "input_names.py", package / "harness" / "config" / "overrides.py")
    files = [path for path in package.rglob("*.py") if not any(map(path.is_relative_to, exempt))]
    assert len(files) > 100
    found = {path.name: flags for path in files if (flags := _literal_flags(path.read_text(encoding="utf-8")))}
    # The pages of a reproduction name the command's --quick and --data to their readers.
    assert not [
        (name, text) for name, texts in found.items() for text in texts if not re.search("--quick|--data ", text)
    ]
