import json
from pathlib import Path

import pandas as pd
import pytest
from helpers import OUTSIDE, needs_outside_data

from pvbench.fitting.proof import certificate

DET = "photocurrent=0.751,saturation_current=0.315e-6,ideality=1.487,resistance_series=0.036,resistance_shunt=54.532"
ROUNDED_OPTIMUM = (
    "photocurrent=0.7608,saturation_current=3.23e-7,ideality=1.481,resistance_series=0.0364,resistance_shunt=53.72"
)


@pytest.fixture
def certify(cli):
    def run(*words):
        outcome = cli("certify", "--json", *words)
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out, parse_constant=pytest.fail)

    return run


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("9.3e-4", "unattainable"),
        ("9.8601e-4", "unattainable"),
        ("9.8602e-4", "attainable"),
        ("9.86e-4", "attainable"),
        ("9.8600e-4", "attainable"),  # 9.86e-4 in a spreadsheet with four decimals
        ("9.8500e-4", "unattainable"),
        ("0.001", "attainable"),
        ("9.86021877e-4", "attainable"),
        ("9.86021876e-4", "undecided"),
        ("9.8602187787e-4", "undecided"),
        ("9.8602 × 10⁻⁴", "attainable"),
    ],
)
def test_verdicts_allow_for_the_printed_digits(certify, claim, verdict):
    assert certify("--claim", claim)["verdict"] == verdict


def test_points_out_the_other_rmse(certify):
    assert "matches the RMSE of the solved current" in " ".join(certify("--claim", "7.7301e-4")["findings"])
    assert "also below" in " ".join(certify("--claim", "5e-4")["findings"])


def test_rescores_parameters(certify):
    wrong = certify("--claim", "9.3e-4", "--parameters", DET)
    assert wrong["rescoring"]["residual_rmse"] == pytest.approx(2.4e-2, rel=0.03)
    assert wrong["rescoring"]["ranges"]["residual_rmse"][0] > 1e-3
    assert "cannot explain" in wrong["findings"][-2]

    rounded = certify("--claim", "9.8602e-4", "--parameters", ROUNDED_OPTIMUM, "bounds.resistance_shunt=[0,50]")
    assert rounded["rescoring"]["residual_rmse"] > 1e-3
    assert rounded["rescoring"]["outside_limits"] == ["resistance_shunt"]
    assert "can explain" in rounded["findings"][-2]


@pytest.mark.parametrize("override", ["objective=current_mae", "model=ideal_diode"])
def test_without_a_proof_nothing_is_certified(certify, override):
    result = certify(override, "--claim", "1e-5")
    assert result["lower_bound"] is None
    assert result["best_value"] > 5e-4
    assert result["verdict"] == "undecided"
    assert "not certified" in result["note"] and "there is no proof" in result["summary"]


def test_prints_text_and_stores_nothing(cli, tmp_path):
    outcome = cli("certify", "dataset=pwp201", "--claim", "2.131e-3")
    assert "2.425074868e-03" in outcome.out
    assert "The claim is unattainable" in outcome.out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--claim", "low"], "not a number"),
        (["--claim", "nan"], "not a number"),
        (["--claim", "0e400"], "not a number"),
        (["--claim", "0"], "zero"),
        (["--claim=-1e-3"], "negative"),
        (["--parameters", DET], "--claim"),
        (["--claim", "1e-3", "--parameters", "photocurrent=0.76"], "also needs saturation_current"),
        (["--claim", "1e-3", "--parameters", "ihp=0.76"], "Unknown parameter"),
        (["--claim", "1e-3", "--parameters", "Iph=0,76"], "decimal points, not '76'"),
        (["--claim", "1e-3", "--parameters", "Rs_mA=3"], "wrong unit"),
        (["--claims", "absent.csv"], "absent.csv"),
        (["--gap", "2"], "below 1"),
    ],
)
def test_bad_input(cli, words, cause):
    outcome = cli("certify", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_the_lowest_printed_record_for_the_solved_current_is_unattainable(certify, cli):
    result = certify("objective=current_rmse", "--claim", "7.729857e-4")
    assert result["verdicts"] == {"current_rmse": "unattainable", "residual_rmse": "unattainable"}
    assert certify("objective=current_rmse")["gap"] <= 1e-5
    assert "certified: the limits allow" in cli("run", "objective=current_rmse", "runs=1", "budget=50").out


@pytest.mark.parametrize(
    ("words", "first_line", "hints_at_a_mix_up"),
    [
        (["--claim", "9.86021877891476e-4"], "attainable: 9.86021877891476e-4 matches the optimum", False),
        (["--claim", "9.86021877e-4"], "cut off instead of rounded", False),
        (["--claim", "9.9e-4", "objective=current_rmse"], "As the residual RMSE it matches", True),
        (["--claim", "9.5e-4", "objective=current_rmse"], "As the residual RMSE it is unattainable", False),
        (["--claim", "7.7301e-4"], "unattainable: 7.7301e-4 is 22 % below", True),
        (["--claim", "9.9e-4", "--parameters", DET], "parameters do not give the claimed value: they score 2.", False),
    ],
)
def test_the_first_line_says_the_outcome(cli, words, first_line, hints_at_a_mix_up):
    out = cli("certify", *words).out
    assert first_line in out.splitlines()[0] and ("mixed up" in out) == hints_at_a_mix_up


def test_parameters_computed_with_older_constants_are_not_called_wrong(certify):
    """These are the optimum with k and q of 1998, where the ideality is lower by one in a million."""
    older = "Iph=0.760775530,I0_uA=0.32302082,Rs=0.036377093,Rsh=53.7185244,n=1.48118359"
    result = certify("--claim", "9.8602187789e-4", "--parameters", older)
    assert "do not give" not in result["summary"] and "with k = 1.3806503e-23" in " ".join(result["findings"])
    wrong = certify("--claim", "9.8602187789e-4", "--parameters", older.replace("1.48118359", "1.48118000"))
    assert "do not give" in wrong["summary"]


@pytest.mark.parametrize(
    ("words", "finding"),
    [
        (["dataset=pwp201", "--claim", "2.426663e-3"], "best residual_rmse of the curve's known variant with a 26th"),
        (["dataset=pwp201", "objective=current_rmse", "--claim", "2.039992e-3"], "26th point"),
        (["dataset=pwp201", "model=double_diode", "--claim", "1.6187e-3"], "Wider limits would allow it"),
        (["model=double_diode", "--claim", "9.7e-4"], "Wider limits would allow it: 9.57"),
    ],
)
def test_innocent_causes_are_pointed_out(certify, words, finding):
    assert finding in " ".join(certify(*words)["findings"])


def test_no_cause_is_offered_where_none_fits(certify):
    findings = " ".join(certify("dataset=pwp201", "--claim", "2.0e-4")["findings"])
    assert "Wider" not in findings and "variant" not in findings


@needs_outside_data
@pytest.mark.parametrize(
    ("name", "temperature", "claim"), [("stm6_40_36", 51, "1.772275e-3"), ("stp6_120_36", 55, "1.548382e-2")]
)
def test_the_two_modules_are_known_without_their_end_points(certify, name, temperature, claim):
    curve = (f"dataset.path={OUTSIDE / 'curves' / name}.csv", "dataset.cells=36", f"dataset.temperature={temperature}")
    assert "without its two end points" in " ".join(certify("dataset=file", *curve, "--claim", claim)["findings"])


TABLE = """Records from a review

source,dataset,diodes,objective,claim,limits,Iph (A),I0 (µA),n,Rs,Rsh
=A1,rtc_france,1,residual,9.8602e-4,,0.76078,0.32302,1.48119,0.036377,53.7185
B,rtc_france,single,solved current,7.729857e-4,Iph 0-1 A; I0 0-1 uA
C,rtc_france,1,residual,low
D,nowhere,1,residual,1e-3
E,pwp201,1,residual,2.42507e-3,module n 1-50,1.030514,3.48226,48.6429,1.201271,981.98
F,rtc_france,1,residual,9.3e-4,Rs from nothing
G,rtc_france,1,residual,9.3e-4,literature
H,rtc_france,1,current_mae,1e-5,
"""


def test_a_table_has_one_proof_for_each_problem_and_outlasts_bad_rows(cli, monkeypatch):
    def counted(curve, *arguments, prove=certificate.prove, **options):
        proofs.append((curve.name, options["objective"]))
        return prove(curve, *arguments, **options)

    proofs = []
    monkeypatch.setattr(certificate, "prove", counted)
    Path("claims.csv").write_text(TABLE, encoding="utf-8")
    done = cli("certify", "--claims", "claims.csv", "--json")
    rows = json.loads(done.out)
    assert done.status == 2 and [(row["row"], row["labels"]["source"]) for row in rows][:2] == [(4, "=A1"), (5, "B")]
    assert [row.get("verdict") for row in rows] == [
        *("attainable", "unattainable", None, None, "attainable", None, "unattainable", "undecided")
    ]
    assert (
        "not a number" in rows[2]["error"] and "Unknown dataset" in rows[3]["error"] and "Rs from" in rows[5]["error"]
    )
    assert rows[4]["limits"]["ideality"] == [1 / 36, 50 / 36]
    assert "do not give" not in rows[0]["summary"] + rows[4]["summary"] and rows[4]["rescoring"]["outside_limits"] == []
    assert sorted(proofs) == [
        ("pwp201", "residual_rmse"),
        ("rtc_france", "current_rmse"),
        ("rtc_france", "residual_rmse"),
    ]
    assert cli("certify", "--claims", "claims.csv").out.startswith(
        "Claims: 8. 2 attainable, 2 unattainable, 1 undecided"
    )


def test_a_table_from_a_spreadsheet_keeps_its_digits(cli):
    text = "RMSE (A);bounds.ideality;objective\r\n9,80E-04;[1,2];residual\r\n9,8E-04;;residual\r\n"
    Path("claims.csv").write_text(text, encoding="utf-16")
    rows = json.loads(cli("certify", "--claims", "claims.csv", "--json").out)
    assert [(row["verdict"], row["bounds"]) for row in rows] == [
        ("unattainable", "custom"),
        ("attainable", "literature"),
    ]


@needs_outside_data
def test_a_real_table_of_claims(certify):
    rows = certify("--claims", OUTSIDE / "claims.csv", "--gap", "1e-2")
    assert [row["verdict"] for row in rows] == ["attainable"] * 67
    assert "matches the optimum" in rows[0]["summary"] and "do not give" not in rows[0]["summary"]


@pytest.mark.parametrize(
    "row",
    [
        {"dataset": "shutil.copyfile", "dataset.src": "claims.csv", "dataset.dst": "copied"},
        {"dataset._target_": "shutil.copyfile", "dataset.src": "claims.csv", "dataset.dst": "copied"},
        {"dataset.temperature": "{_target_: shutil.copyfile, src: claims.csv, dst: copied}"},
        {"bounds.ideality": "[{_target_: shutil.copyfile, src: claims.csv, dst: copied}]"},
        {"dataset.temperature": "${oc.env:SECRET}"},
        {"dataset": "file", "dataset.path": "${oc.env:SECRET}"},
        {"objective": "planted.loss"},
        {"objective.name": "planted.loss"},
    ],
)
def test_a_table_runs_no_code_and_reads_no_environment(cli, monkeypatch, row):
    monkeypatch.setenv("SECRET", "31.4159")
    Path("planted.py").write_text("open('copied', 'w')")
    pd.DataFrame([{"claim": "1e-3"} | row]).to_csv("claims.csv", index=False)
    done = cli("certify", "--claims", "claims.csv", "--json")
    assert done.status == 2 and "error" in json.loads(done.out)[0]
    assert not Path("copied").exists() and "31.4159" not in done.out + done.err


def test_each_row_is_judged_as_if_it_were_alone(certify):
    Path("scaled.py").write_text(
        "def loss(measured, fitted, factor=1.0):\n    return factor * abs(measured - fitted).max()"
    )
    Path("conf/objective").mkdir(parents=True)
    Path("conf/objective/worst.yaml").write_text("_target_: scaled.loss")
    Path("claims.csv").write_text("claim,objective,objective.factor\n5e-3,worst,1.0\n5e-3,worst,100.0\n")
    small, large = certify("--claims", "claims.csv")
    assert (small["verdict"], large["verdict"]) == ("attainable", "undecided")
    assert large["best_value"] == pytest.approx(100 * small["best_value"], rel=1e-3)


def test_a_table_shows_its_progress_and_has_a_limit(cli):
    Path("claims.csv").write_text("claim\n1e-3\nlow\n2e-3\n")
    assert "3/3 claims" in cli("certify", "--claims", "claims.csv").err
    Path("claims.csv").write_text("claim\n" + "1e-3\n" * 10_001)
    done = cli("certify", "--claims", "claims.csv")
    assert done.status == 2 and "at most 10,000" in done.err
