"""The rules for a claim. A certificate with chosen values stands in for the proof, which has its own tests."""

import pytest

from pvbench import Bounds, InputError, Problem
from pvbench.claims import judgement
from pvbench.fitting.proof.certificate import Certificate
from pvbench.printed import Printed

OPTIMUM = 9.860218779e-4
ROUNDED = {
    "photocurrent": "0.7608",
    "saturation_current": "3.23e-7",
    "ideality": "1.481",
    "resistance_series": "0.0364",
    "resistance_shunt": "53.72",
}


@pytest.fixture
def check(monkeypatch):
    real = judgement.certify_from

    def run(claim, parameters=None, *, best=OPTIMUM, bound=9.8e-4, problem=None, **effort):
        def certify(certified, reference_fit, gap, seconds):
            asked = {"gap": gap, "seconds": seconds}
            if certified.objective != (problem or Problem()).objective:
                return real(certified, reference_fit, **asked)
            run.asked = asked | {"problem": certified}
            return Certificate(parameters=reference_fit, best_value=best, lower_bound=bound)

        monkeypatch.setattr(judgement, "certify_from", certify)
        return judgement.check_claim(problem or Problem(), claim, parameters, **effort)

    return run


def rescore(problem=None, **changes):
    return judgement.rescore(problem or Problem(), {name: Printed(text) for name, text in (ROUNDED | changes).items()})


@pytest.mark.parametrize(
    ("best", "bound", "verdict", "reason"),
    [
        (2.5, 2.0, "attainable", "at most 2.5, and a point inside the limits reaches that"),
        (2.99, 2.9, "attainable", "if they are cut off instead of rounded"),
        (3.1, 2.99, "undecided", "not proven impossible"),
        (3.1, None, "undecided", "not proven impossible"),
        (3.1, 3.0, "unattainable", "at most 3, even if digits were cut off. That is below the proven bound"),
    ],
)
def test_the_verdict_is_for_the_most_that_the_digits_stand_for(check, best, bound, verdict, reason):
    result = check("2", best=best, bound=bound)
    assert (result.verdict, result.certificate.best_value, result.rescoring) == (verdict, best, None)
    assert reason in result.findings[0]
    assert result.summary.startswith(f"The claim is {verdict}: 2 ")


@pytest.mark.parametrize(
    ("text", "ceiling"),
    [
        ("2", 3),
        ("2.0", 2.1),
        ("2.00", 2.05),
        ("2.43", 2.44),
        ("2.430", 2.435),
        ("2.4300e-3", 2.435e-3),
        ("2.403", 2.404),
    ],
)
def test_the_most_that_any_ordinary_way_of_printing_allows(text, ceiling):
    assert Printed(text).ceiling == pytest.approx(ceiling, rel=1e-12)


def test_the_gap_narrows_only_for_a_claim_just_below_the_best(check):
    problem = Problem()
    for claim, gap in (("9.8601e-4", (1 - 9.8602e-4 / OPTIMUM) / 2), ("9.0e-4", 1e-4), ("9.9e-4", 1e-4)):
        check(claim, problem=problem, seconds=7)
        assert check.asked == {"gap": pytest.approx(gap, rel=1e-3), "seconds": 7, "problem": problem}


@pytest.mark.parametrize(
    ("claim", "words"), [("7.71e-4", "also below"), ("7.73e-4", "It matches"), ("7.74e-4", "is within reach of")]
)
def test_the_other_rmse_is_pointed_out(check, claim, words):
    assert words in check(claim).findings[-1]
    assert "7.73006" in check(claim).findings[-1]


def test_the_other_rmse_is_that_of_the_same_model_and_limits(check):
    assert "7.73006" not in check("1e-4", problem=Problem(model="double_diode")).findings[-1]
    narrow = Problem(bounds=Bounds(limits={"ideality": (1, 1.3)}))
    assert "7.73006" not in check("1e-4", problem=narrow).findings[-1]


def test_a_claim_must_be_positive(check):
    with pytest.raises(InputError, match=r"negative or zero, but is 0\.0"):
        check("0.0")


def test_rescoring_spans_all_that_rounds_to_the_parameters():
    rescoring, values = rescore(), {name: float(text) for name, text in ROUNDED.items()}
    for objective, optimum in (("residual_rmse", OPTIMUM), ("current_rmse", 7.73006e-4)):
        problem, (least, most) = Problem(objective=objective), rescoring.ranges[objective]
        assert getattr(rescoring, objective) == problem.cost(values)
        assert optimum * (1 - 1e-9) <= least < 1.01 * optimum
        assert problem.cost(values | {"ideality": 1.4805, "saturation_current": 3.235e-7}) < most < 5e-3
    assert rescoring.outside_limits == []
    with pytest.raises(InputError, match=r"parameter of single_diode.*iph.*photocurrent"):
        rescore(iph="1")


def test_a_printed_zero_rounds_to_nothing_negative():
    least, most = rescore(resistance_series="0.0").ranges["residual_rmse"]
    assert least < 0.01 < most


@pytest.mark.parametrize(
    ("limits", "outside"), [((40, 53.5), False), ((54.5, 60), False), ((40, 53.4), True), ((54.6, 60), True)]
)
def test_a_parameter_is_outside_the_limits_only_however_it_was_rounded(limits, outside):
    problem = Problem(bounds=Bounds(limits={"resistance_shunt": limits}))
    assert rescore(problem, resistance_shunt="54").outside_limits == ["resistance_shunt"] * outside


def test_the_findings_say_which_rmse_explains_the_claim(check):
    result = check("8.0e-4", ROUNDED)
    scores, limits, own, other = result.findings[-4:]
    assert f"{result.rescoring.residual_rmse:.4e} A as residual_rmse" in scores
    assert limits == "They lie inside the limits."
    assert "residual_rmse" in own and "cannot explain" in own
    assert "current_rmse" in other and "can explain" in other
    assert "Outside the limits: resistance_shunt." in check("1e-3", ROUNDED | {"resistance_shunt": "500"}).findings
    assert "So few digits" in check("1e-3", ROUNDED | {"ideality": "1"}).findings[-1]
