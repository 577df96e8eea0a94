import numpy as np
import pandas as pd
import pytest
import scikit_posthocs
from scipy import stats

from pvbench.analysis.significance import against_baseline, friedman, holm, ranks
from pvbench.analysis.summary import expected_evaluations
from pvbench.analysis.ties import merge_ties
from pvbench.analysis.verdicts import by_digits, by_runs, by_statistic, unless_unattainable
from pvbench.printed import Printed

RNG = np.random.default_rng(0)
SAMPLES = {name: RNG.normal(mean, 1, 20) for name, mean in {"a": 10, "b": 10.1, "c": 13, "d": 7}.items()}


def test_holm_matches_the_textbook():
    assert holm([0.01, 0.04, 0.03, 0.005]).tolist() == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_tests_match_scipy_and_scikit_posthocs():
    tests = against_baseline(SAMPLES, "a", chosen_after=True).set_index("against")
    assert tests["outcome"].to_dict() == {"b": "tie", "c": "win", "d": "loss"}
    all_pairs = scikit_posthocs.posthoc_mannwhitney(list(SAMPLES.values()), p_adjust="holm").to_numpy()
    for column, name in enumerate("bcd", start=1):
        row = tests.loc[name]
        assert row["signed_rank_p"] == pytest.approx(stats.wilcoxon(SAMPLES["a"], SAMPLES[name]).pvalue)
        assert row["a12"] == pytest.approx(np.mean(SAMPLES["a"][:, None] < SAMPLES[name]))
        assert row["rank_sum_p"] <= all_pairs[0, column] <= row["rank_sum_holm"] * (1 + 1e-12)


def test_rounding_noise_is_a_tie():
    values = {"a": 1e-3 * (1 + RNG.uniform(0, 1e-13, 30)), "b": 1e-3 * (1 + RNG.uniform(2e-13, 3e-13, 30))}
    assert stats.mannwhitneyu(*values.values()).pvalue < 1e-9
    row = against_baseline(values, "a", chosen_after=False).iloc[0]
    assert (row["signed_rank_holm"], row["rank_sum_holm"], row["a12"], row["outcome"]) == (1, 1, 0.5, "tie")
    assert merge_ties(np.array([1e-16, 3e-15, 1e-3, 1.0001e-3])).tolist() == [1e-16, 1e-16, 1e-3, 1.0001e-3]


def test_friedman_matches_scipy_and_demsar():
    medians = pd.DataFrame(RNG.uniform(1, 2, (14, 4)))
    test = friedman(ranks(medians))
    assert test.p_value == pytest.approx(stats.friedmanchisquare(*medians.to_numpy().T).pvalue)
    assert test.critical_difference == pytest.approx(1.25, abs=0.005)  # Demšar 2006, section 3.2.2
    assert friedman(ranks(pd.DataFrame(np.ones((3, 3))))).p_value == 1


def test_expected_evaluations_count_failed_runs():
    assert expected_evaluations(np.array([100, np.inf, 300]), np.full(3, 1000)) == 700
    assert expected_evaluations(np.array([np.inf]), np.array([1000])) == np.inf


def test_verdict_rules():
    assert by_digits(Printed("0.23"), 0.234).verdict == "reproduced"
    assert "cut off" in by_digits(Printed("0.23"), 0.238).reason
    assert by_digits(Printed("0.230"), 0.234).verdict == "differs"
    assert by_digits(Printed("0.23"), 0.23, stand_in="no data").verdict == "not_comparable"
    assert by_runs(Printed("11.0"), 8, SAMPLES["a"]).verdict == "reproduced"
    assert by_runs(Printed("14.0"), 8, SAMPLES["a"]).verdict == "differs"
    assert by_statistic(Printed("10.0"), SAMPLES["a"], "mean").verdict == "reproduced"
    assert by_statistic(Printed("11.0"), SAMPLES["a"], "mean").verdict == "differs"
    differs = by_digits(Printed("9"), 10)
    assert unless_unattainable(Printed("9"), differs, 9.6, "").verdict == "unattainable"
    assert unless_unattainable(Printed("9"), differs, 9.4, "").verdict == "differs"
