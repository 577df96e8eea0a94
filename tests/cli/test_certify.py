import json

import pytest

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
        ("9.8600e-4", "unattainable"),
        ("0.001", "attainable"),
        ("9.86021877e-4", "undecided"),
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


@pytest.mark.parametrize("override", ["objective=current_rmse", "model=ideal_diode"])
def test_without_a_proof_nothing_is_certified(certify, override):
    result = certify(override, "--claim", "1e-5")
    assert result["lower_bound"] is None
    assert result["best_value"] > 7e-4
    assert result["verdict"] == "undecided"
    assert "not certified" in result["note"]


def test_prints_text_and_stores_nothing(cli, tmp_path):
    outcome = cli("certify", "dataset=pwp201", "--claim", "2.131e-3")
    assert "2.425074868e-03" in outcome.out
    assert "The claim is unattainable" in outcome.out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--claim", "low"], "no number"),
        (["--claim", "nan"], "no number"),
        (["--claim", "0e400"], "no number"),
        (["--claim", "0"], "zero"),
        (["--claim=-1e-3"], "negative"),
        (["--parameters", DET], "--claim"),
        (["--claim", "1e-3", "--parameters", "photocurrent=0.76"], "also needs saturation_current"),
        (["--claim", "1e-3", "--parameters", "iph=0.76"], "Unknown parameter"),
        (["--gap", "2"], "below 1"),
    ],
)
def test_bad_input(cli, words, cause):
    outcome = cli("certify", *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
