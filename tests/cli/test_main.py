import os
import subprocess
from importlib.metadata import version
from pathlib import Path

import pytest
from sweeps import PVBENCH, pvbench, python

COMMANDS = ("run", "report", "ui", "list", "fit", "datasheet", "reproduce", "certify")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_examples(cli, command):
    done = cli(command, "--help")
    assert done.status == 0 and f"examples:\n  pvbench {command}" in done.out
    assert f"\n    {command}" in cli().out


def test_help_imports_nothing_heavy(tmp_path):
    code = """
import contextlib, sys
from pvbench.cli.main import main
for words in (["--help"], ["run", "--help"], ["list"]):
    with contextlib.suppress(SystemExit):
        main(words)
print(*sys.modules)
"""
    imported = set(python(tmp_path, code).splitlines()[-1].split())
    assert "pvbench.cli.run" in imported
    assert not imported & {"numpy", "numba", "scipy", "pandas", "mlflow", "hydra", "matplotlib", "rich"}


def test_version(cli):
    assert cli("--version").out == f"pvbench {version('pvbench')}\n"


@pytest.mark.parametrize("words", [["sweep"], ["run", "--forse"], ["ui", "--port", "high"]])
def test_wrong_usage_exits_with_2(cli, words):
    done = cli(*words)
    assert done.status == 2 and words[-1] in done.err and done.out == ""


def test_a_reader_that_has_gone_causes_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*PVBENCH, "list", "model"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_reader_that_has_gone_costs_no_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    sheet = "--isc 8.21 --voc 32.9 --imp 7.61 --vmp 26.3 --alpha-isc 0.00318 --beta-voc -0.123 --cells 54"
    done = subprocess.run([*PVBENCH, "datasheet", *sheet.split(), "--out", tmp_path, "--plots", "0"], stdout=writing)
    os.close(writing)
    assert done.returncode == 0 and (tmp_path / "datasheets.csv").exists()


def test_a_terminal_without_unicode_still_gets_the_output(tmp_path):
    Path(tmp_path, "conf/bounds").mkdir(parents=True)
    Path(tmp_path, "conf/bounds/own.yaml").write_text("# Up to 5 Ω.\n", encoding="utf-8")
    done = pvbench(tmp_path, "list", "bounds", PYTHONIOENCODING="ascii")
    assert done.returncode == 0 and "Up to 5 " in done.stdout
