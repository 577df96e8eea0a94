import math

import numpy as np
import pandas as pd
import pytest
from analysis.made_up import stuck
from scipy import stats

from pvbench.analysis.statistics import permutation
from pvbench.analysis.statistics.significance import (
    against_baseline,
    friedman,
    holm,
    rank_sum_test,
    ranks,
    signed_rank_p,
)
from pvbench.analysis.statistics.ties import merge_ties

RNG = np.random.default_rng(0)
SAMPLES = {name: RNG.normal(mean, 1, 20) for name, mean in {"a": 10, "b": 10.1, "c": 13, "d": 7}.items()}


def test_holm_matches_the_textbook():
    assert holm([0.01, 0.04, 0.03, 0.005]).tolist() == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.3, 0.01], test_count=6).tolist() == pytest.approx([1, 0.06])


def test_untied_tests_match_scipys_exact_ones():
    tests = against_baseline(SAMPLES, "a", chosen_after=True).set_index("against")
    assert list(tests.columns) == ["signed_rank_p", "signed_rank_holm", "rank_sum_p", "rank_sum_holm", "a12", "outcome"]
    assert tests["outcome"].to_dict() == {"b": "tie", "c": "win", "d": "loss"}
    for name, row in tests.iterrows():
        pair = SAMPLES["a"], SAMPLES[name]
        assert row["signed_rank_p"] == pytest.approx(stats.wilcoxon(*pair, method="exact").pvalue, abs=0)
        assert row["rank_sum_p"] == pytest.approx(stats.mannwhitneyu(*pair, method="exact").pvalue, rel=1e-9, abs=0)
        assert row["a12"] == pytest.approx(np.mean(SAMPLES["a"][:, None] < SAMPLES[name]))


def test_a_few_stuck_runs_are_no_win():
    row = against_baseline({"a": stuck(0), "b": stuck(4)}, "a", chosen_after=False).iloc[0]
    assert row["rank_sum_p"] == pytest.approx(2 * math.comb(30, 4) / math.comb(60, 4))  # 0.112
    assert row["outcome"] == "tie"
    assert signed_rank_p(stuck(0), stuck(5)) == signed_rank_p(np.ones(30), np.minimum(stuck(5), 2)) == 0.0625


@pytest.mark.parametrize("seed", range(6))
def test_tied_tests_match_scipys_enumeration(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(4, size=8) / 4, rng.integers(1, 5, size=5) / 4
    ranked = stats.rankdata(np.r_[first, second])
    side = "less" if ranked[:8].mean() <= ranked.mean() else "greater"
    oracle = stats.permutation_test((ranked[:8], ranked[8:]), lambda x, _, axis: x.sum(axis), alternative=side)
    assert rank_sum_test(first, second)[0] == pytest.approx(min(1, 2 * oracle.pvalue))
    assert rank_sum_test(second, first)[0] == pytest.approx(rank_sum_test(first, second)[0])
    oracle = stats.wilcoxon(first[:5], second, method=stats.PermutationMethod())
    assert signed_rank_p(first, second) == signed_rank_p(second, first) == pytest.approx(oracle.pvalue)


@pytest.mark.parametrize(
    ("ours", "theirs", "error"), [(20, 35, 1e-9), (260, 305, 1e-9), (600, 670, 1e-3), (500, 700, 1e-3)]
)
def test_large_samples_of_two_values_are_hypergeometric(ours, theirs, error):
    first, second = (np.minimum(stuck(count, 1500), 2) for count in (ours, theirs))
    oracle = stats.hypergeom.cdf(ours, 3000, ours + theirs, 1500)
    assert rank_sum_test(first, second)[0] == pytest.approx(2 * oracle, rel=error, abs=0)


@pytest.mark.parametrize(("ours", "theirs", "most"), [(260, 305, 1.01), (200, 400, 10)])
def test_many_pairs_of_two_values_are_binomial_or_safer(ours, theirs, most):
    first, second = (np.minimum(stuck(count, 1500), 2) for count in (ours, theirs))
    assert 0.999 < signed_rank_p(first, second[::-1]) / (2 * stats.binom.cdf(ours, ours + theirs, 0.5)) < most


@pytest.mark.parametrize("sizes", [(90, 90), (200, 60)])
@pytest.mark.parametrize("shift", [0, 0.4, -0.8])
@pytest.mark.parametrize(("digits", "most"), [(12, 1.001), (1, 1.15)])
def test_the_approximation_is_close_to_the_count_and_not_below_it(monkeypatch, sizes, shift, digits, most):
    rng = np.random.default_rng(0)
    pair = rng.normal(shift, 1, sizes[0]).round(digits), rng.normal(0, 1, sizes[1]).round(digits)
    approximate = rank_sum_test(*pair)[0]
    monkeypatch.setattr(permutation, "MOST_EXACT_WORK", math.inf)
    exact = rank_sum_test(*pair)[0]
    assert approximate != exact and 0.999 < approximate / exact < most


@pytest.mark.parametrize("sizes", [(300, 300), (6, 5000), (400, 20)])
def test_large_samples_that_do_not_overlap(sizes):
    first, second = np.arange(sizes[0]), sizes[0] + np.arange(sizes[1])
    assert rank_sum_test(first, second)[0] == pytest.approx(2 / math.comb(sum(sizes), sizes[0]), rel=0.25, abs=0)


def test_wins_are_decided_by_the_corrected_p_value():
    values = {"a": stuck(0), "b": stuck(7), "c": stuck(0), "d": stuck(0)}
    named, chosen = (against_baseline(values, "a", chosen_after=after).iloc[0] for after in (False, True))
    p = 2 * math.comb(30, 7) / math.comb(60, 7)  # 0.0105
    assert (named["rank_sum_holm"], named["outcome"]) == (pytest.approx(3 * p), "win")
    assert (chosen["rank_sum_holm"], chosen["outcome"]) == (pytest.approx(6 * p), "tie")
    assert chosen["signed_rank_holm"] == 6 * 2 / 2**7


def test_rounding_noise_is_a_tie():
    values = {"a": 1e-3 * (1 + RNG.uniform(0, 1e-13, 30)), "b": 1e-3 * (1 + RNG.uniform(2e-13, 3e-13, 30))}
    assert stats.mannwhitneyu(*values.values()).pvalue < 1e-9
    row = against_baseline(values, "a", chosen_after=False).iloc[0]
    assert (row["signed_rank_holm"], row["rank_sum_holm"], row["a12"], row["outcome"]) == (1, 1, 0.5, "tie")
    assert merge_ties(np.array([1e-16, 3e-15, 1e-3, 1.0001e-3])).tolist() == [1e-16, 1e-16, 1e-3, 1.0001e-3]


def test_ties_are_relative_and_do_not_chain():
    values = 1e3 * np.array([1 + 1.2e-8, 1, 1 + 0.6e-8, 1 + 1.8e-8])
    assert merge_ties(values).tolist() == values[[0, 1, 1, 0]].tolist()
    assert merge_ties(-values[1:3]).tolist() == [-values[2]] * 2
    assert merge_ties(np.array([0, 0.9e-13, 1.1e-13])).tolist() == [0, 0, 1.1e-13]


def test_infinity_ties_only_with_itself():
    values = np.array([1, 2, np.inf, -np.inf, np.nan, np.inf])
    np.testing.assert_array_equal(merge_ties(values), values)
    row = against_baseline({"a": np.r_[np.ones(7), np.inf], "b": np.full(8, np.inf)}, "a", chosen_after=False).iloc[0]
    assert (row["signed_rank_p"], row["outcome"]) == (2 / 2**7, "win")


def test_ranks_ignore_rounding_noise():
    scores = pd.DataFrame({"a": [1 + 1e-12], "b": [1.0], "c": [np.inf], "d": [1.1]}, index=["cell"])
    assert ranks(scores).to_dict("index") == {"cell": {"a": 1.5, "b": 1.5, "c": 4, "d": 3}}


def test_friedman_matches_scipy_and_demsar():
    scores = np.random.default_rng(0).integers(6, size=(14, 4))
    test = friedman(ranks(pd.DataFrame(scores)))
    assert test.statistic == pytest.approx(stats.friedmanchisquare(*scores.T).statistic)
    assert test.critical_difference == pytest.approx(1.25, abs=0.005)  # Demšar 2006, section 3.2.2
    assert friedman(ranks(pd.DataFrame(scores[::-1, ::-1]))) == test
    all_tied = friedman(ranks(pd.DataFrame(np.ones((3, 3)))))
    assert (all_tied.statistic, all_tied.p_value) == (0, 1)


def test_friedmans_p_value_is_that_of_all_orders():
    ranked = pd.DataFrame([[1, 2, 3], [1, 2, 3], [1.5, 1.5, 3], [2, 1, 3]])
    oracle = stats.permutation_test(
        ranked.to_numpy().T,
        lambda *columns, axis: sum(column.sum(axis) ** 2 for column in columns),
        permutation_type="samples",
        alternative="greater",
    ).pvalue
    assert friedman(ranked).p_value == pytest.approx(oracle, abs=3 * math.sqrt(oracle / permutation.SHUFFLES))
    assert friedman(pd.DataFrame([[1, 2, 3]] * 20)).p_value == 1 / 20_000


def test_no_p_value_is_above_one():
    assert signed_rank_p(stuck(0), stuck(0)) == rank_sum_test(stuck(3), stuck(3))[0] == 1
