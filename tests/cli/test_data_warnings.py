"""What the reader says of a file reaches every answer that rests on it."""

import json
from pathlib import Path

import pytest

from pvbench import load_dataset, load_study

FILE = ("dataset=file", "dataset.path=cell.csv", "dataset.cells=1", "dataset.temperature=33")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_cell(first_lines, skipped):
    curve = load_dataset("rtc_france")
    points = [f"{v},{i}" for v, i in zip(curve.voltage, curve.current, strict=True)]
    Path("cell.csv").write_text("\n".join(["V,I", *first_lines, *points[skipped:]]))


def test_certify_gives_no_verdict_while_a_point_may_be_lost(cli):
    write_cell(["-0.2057;0.764"], 1)
    outcome = cli("certify", *FILE, "--claim", "9.3e-4")
    assert (outcome.status, outcome.out) == (2, "")
    assert "no verdict" in outcome.err and "line 2" in outcome.err


def test_certify_shows_the_warning_beside_its_answer(cli):
    write_cell([], 3)
    assert "Warning: This is the benchmark curve rtc_france" in cli("certify", *FILE).out
    assert "23 of the 26" in json.loads(cli("certify", *FILE, "--json").out)["warnings"][0]


def test_a_trial_stores_the_warning_until_the_file_is_mended(cli):
    for faults in (["0.1,oops"], []):
        write_cell(faults, 0)
        outcome = cli("run", *FILE, "runs=2", "budget=300", "study=own")
        (trial,) = load_study("own")
        assert ("line 2" in outcome.out) == ("data" in trial.warnings) == bool(faults)


def test_a_ranking_shows_the_warning_once(cli):
    write_cell(["0.1,oops"], 0)
    Path("conf/suite").mkdir(parents=True)
    Path("conf/suite/own.yaml").write_text(
        json.dumps({"name": "own", "overrides": ["runs=2", "budget=200"], "problems": {"cell": FILE}})
    )
    outcome = cli("rank", "suite=own", "--rivals", "de,pso", "--out", "out")
    assert outcome.err.count("The data of cell: 1 line") == 1
    assert "left out: line 2" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("separator", "encoding"), [("\t", "utf-16"), ("|", "utf-8"), (",", "cp1252")])
def test_a_table_of_claims_is_read_like_any_other(cli, separator, encoding):
    rows = [["source", "diodes", "rmse_kind", "claim"], ["Müller; a; b", "1.0", "residual", "9.9e-4"]]
    rows.append(['"two\nor\nmore lines"', "", "residual", "9.3e-4"])
    Path("claims.txt").write_text("\n".join(map(separator.join, rows)), encoding=encoding)
    results = json.loads(cli("certify", "--claims", "claims.txt", "--json").out)
    assert [(each["labels"]["source"], each["verdict"]) for each in results] == [
        ("Müller; a; b", "attainable"),
        ("two or more lines", "unattainable"),
    ]
