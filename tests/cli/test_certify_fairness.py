"""An honest author is never accused, and a reviewer's own table is read. Each allowance has a control that fails."""

import json
from pathlib import Path

import pytest
from helpers import OUTSIDE, needs_outside_data

PWP201_SOLVED = ("dataset=pwp201", "objective=current_rmse")
# PWP201's optimum, with Rs and Rsh for one of its 36 cells.
PER_CELL = "Iph=1.030514,I0_uA=3.482263,n=1.351190,Rs=0.03336864,Rsh=27.27728"


@pytest.fixture
def certify(cli):
    return lambda *words: json.loads(cli("certify", "--json", *words).out)


@pytest.fixture
def review(certify):
    def run(text):
        Path("claims.csv").write_text(text, encoding="utf-8")
        return certify("--claims", "claims.csv", "--gap", "1e-2")

    return run


@pytest.mark.parametrize(
    ("problem", "claim", "verdict", "words"),
    [
        (PWP201_SOLVED, "2.0529E-03", "attainable", "cut off instead of rounded"),
        (PWP201_SOLVED, "2.0528E-03", "unattainable", "below the proven bound"),
        (PWP201_SOLVED, "2.0500E-03", "attainable", "filled up with zeros"),
        (PWP201_SOLVED, "2.0510E-03", "unattainable", "below the proven bound"),
        ((), "2.5278e-5", "attainable", "matches the sum of the squared errors (SSE)"),
        ((), "2.9e-5", "undecided", "may be the sum of the squared errors (SSE)"),
        ((), "1.45e-5", "unattainable", "below the proven bound"),
        ((), "9.7224e-7", "attainable", "matches the mean squared error (MSE)"),
        ((), "0.98602", "attainable", "matches the RMSE in mA"),
        ((), "9.8602e-5", "attainable", "misprinted power of ten"),
        ((), "9.7e-5", "unattainable", "below the proven bound"),
    ],
)
def test_the_first_line_gives_the_way_of_printing_that_fits(certify, problem, claim, verdict, words):
    result = certify(*problem, "--claim", claim)
    assert result["verdict"] == verdict and words in result["summary"]


def test_a_table_explains_as_much_as_a_single_claim(cli):
    single = cli("certify", *PWP201_SOLVED, "--claim", "2.0529E-03").out.split("\n\n")[0]
    Path("claims.csv").write_text("claim\n2.0529E-03\n")
    table = cli("certify", *PWP201_SOLVED, "--claims", "claims.csv").out
    assert len(single.splitlines()) > 1 and all(line.strip() in table for line in single.splitlines())


def test_resistances_of_one_cell_are_recognised(certify):
    summary = certify("dataset=pwp201", "--claim", "2.425075e-3", "--parameters", PER_CELL)["summary"]
    assert "Rs and Rsh for one cell" in summary and "do not give" not in summary
    wrong = PER_CELL.replace("Rs=0.03336864", "Rs=0.03036864")
    assert "do not give" in certify("dataset=pwp201", "--claim", "2.425075e-3", "--parameters", wrong)["summary"]


@needs_outside_data
def test_the_usual_record_of_stm6_is_given_by_its_parameters(certify):
    curve = "dataset=stm6_40_36", f"dataset.path={OUTSIDE / 'curves' / 'stm6_40_36.csv'}"
    printed = "Iph=1.6639,I0_uA=1.7387,n=1.5203,Rs=0.0043,Rsh=15.9283"
    result = certify(*curve, "--claim", "1.7298e-3", "--parameters", printed)
    assert result["verdict"] == "attainable" and "Rs and Rsh for one cell" in result["summary"]
    assert "do not give" not in result["summary"]


def test_rounded_parameters_are_given_their_printed_score(certify):
    rounded = "Iph=0.76,I0_uA=0.32,n=1.48,Rs=0.036,Rsh=54"
    assert "As printed, the parameters score" in certify("--claim", "9.8602e-4", "--parameters", rounded)["summary"]


def test_without_a_close_bound_the_best_value_is_not_called_the_optimum(certify):
    summary = certify("bounds.ideality=[0,2]", "--claim", "9.8602e-4", "--seconds", "1")["summary"]
    assert "best known value" in summary and "the optimum" not in summary


REVIEWERS_TABLE = """Paper,Device,Model,RMSE type,RMSE,Limits,Iph,I0,n,Rser,Rsh
,,,,A,,A,µA,-,Ω,Ω
A [3],R.T.C. France cell,SDM,not stated,7.7301e-4,none given,0.76079,0.31068,1.47727,0.036547,52.8898
B,Photowatt-PWP201,SDM,residual (eq. 5),2.42507e-3 (best of 30),"n 1-60; Rs [0,2] (Table 2)",n/a,-,-,,
C,RTC,DDM,residual,9.7e-4*,not reported,,,,,
D,RTC,DDM,residual,9.7e-4,n 1-2,,,,,
E,RTC,1.0,?,5.0e-4,—,,,,,
F,RTC,SDM/DDM,residual,1e-3,,,,,,
G,RTC,SDM,the usual (see text,1e-3,,,,,,
"""


def test_a_reviewers_table_is_read_and_each_gap_is_stated(review):
    a, b, c, d, e, f, g = review(REVIEWERS_TABLE)
    assert (a["verdict"], a["objective"], a["labels"]) == ("attainable", "current_rmse", {"Paper": "A [3]"})
    assert "both are tried" in a["assumed"][0] and "usual ones are assumed" in a["assumed"][1]
    assert "do not give" not in a["summary"]
    assert (b["verdict"], b["assumed"], b["limits"]["ideality"]) == ("attainable", [], [1 / 36, 60 / 36])
    assert b["limits"]["resistance_series"] == [0, 2]
    assert c["verdict"] == "attainable" and "wide ones are assumed" in c["assumed"][0]
    assert d["verdict"] == e["verdict"] == "unattainable"
    assert "could be single_diode or double_diode" in f["error"]
    assert "the usual (see text" in g["error"] and "residual_rmse" in g["error"]


@pytest.mark.parametrize("cell", ["33 °C", "33 (assumed)", "33"])
def test_a_setting_may_have_a_unit_or_a_note(review, cell):
    assert review(f"claim,dataset.temperature\n9.8602e-4,{cell}\n")[0]["verdict"] == "attainable"


@pytest.mark.parametrize("cell", ["about 33 or so", "33]", "a=b", "'"])
def test_a_setting_that_is_not_understood_is_named_in_our_own_words(review, cell):
    error = review(f"claim,dataset.temperature\n9.8602e-4,{cell}\n")[0]["error"]
    assert cell in error and "temperature" in error and "EOF" not in error


@pytest.mark.parametrize("separator", ["\t", "|", ";"])
def test_other_separators_leave_the_limits_whole(review, separator):
    rows = [("source", "claim", "objective", "limits"), ("Paper A", "9.3e-4", "residual", '"n 1-2; Rs 0-0.4"')]
    (row,) = review("\n".join(map(separator.join, rows)))
    assert (row["verdict"], row["limits"]["resistance_series"]) == ("unattainable", [0, 0.4])
