import numpy as np
import pytest
from algorithms.landscapes import stream
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pvbench.algorithms.adaptation import draw_crossover, draw_mutation
from pvbench.algorithms.ranking import insert_in_order, ranked, refresh_leaders


@given(st.lists(st.sampled_from([-1.0, 0.0, 2.0, np.inf]) | st.floats(allow_nan=False), max_size=70))
def test_ranked_is_a_stable_sort(costs):
    assert ranked(np.array(costs, float)).tolist() == np.argsort(costs, kind="stable").tolist()


def test_insert_in_order_keeps_the_best():
    arrivals, members, costs = np.random.default_rng(0).random(50), np.zeros((5, 1)), np.full(5, np.inf)
    for cost in arrivals:
        insert_in_order(np.array([-cost]), cost, members, costs)
    assert costs.tolist() == (-members[:, 0]).tolist() == sorted(arrivals)[:5]


def test_a_displaced_leader_is_dropped_and_a_tie_takes_no_rank():
    leaders, leader_costs, costs = np.zeros((3, 1)), np.array([2.0, 4.0, 6.0]), np.array([1.0, 4.0, 5.0])
    refresh_leaders(np.array([[10.0], [40.0], [50.0]]), costs, leaders, leader_costs)
    assert leader_costs.tolist() == [1, 4, 5]
    assert leaders[:, 0].tolist() == [10, 0, 50]


def test_f_is_a_positive_cauchy_cut_off_at_one_and_cr_is_normal():
    rng, law = stream(), stats.cauchy(0.5, 0.1)
    f = np.array([draw_mutation(rng, 0.5) for _ in range(5000)])
    assert np.mean(f == 1) == pytest.approx(law.sf(1) / law.sf(0), rel=0.2)
    assert stats.kstest(f[f < 1], lambda x: (law.cdf(x) - law.cdf(0)) / (law.cdf(1) - law.cdf(0))).pvalue > 0.001
    assert stats.kstest([draw_crossover(rng, 0.5) for _ in range(2000)], stats.norm(0.5, 0.1).cdf).pvalue > 0.001
