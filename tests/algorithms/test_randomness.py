import math

import numpy as np
import pytest
from algorithms.landscapes import stream
from scipy import stats

from pvbench.algorithms import randomness
from pvbench.algorithms.randomness import cauchy, levy, normal, random, stream_of
from pvbench.jit import kernel


def sample(draw, size):
    @kernel
    def fill(rng, values):
        for i in range(values.size):
            values[i] = draw(rng)

    values = np.empty(size)
    fill(stream(), values)
    return values


def test_the_stream_is_splitmix64():
    rng = stream()
    rng["counter"] = 1234567
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431]
    assert [random(rng) for _ in published] == [(bits >> 11) / 2**53 for bits in published]


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937])
def test_any_generator_seeds_a_new_stream_each_time(kind):
    rng = np.random.Generator(kind(0))
    assert random(stream_of(rng)) == random(stream_of(np.random.Generator(kind(0)))) != random(stream_of(rng))


@pytest.mark.parametrize(("draw", "law"), [(random, stats.uniform), (normal, stats.norm), (cauchy, stats.cauchy)])
def test_a_million_draws_follow_their_law_into_its_tails(draw, law):
    tail = np.array([1e-5, 1e-4, 1e-3])
    edges = np.r_[0, tail, np.linspace(0.01, 0.99, 99), 1 - tail[::-1], 1]
    counts, _ = np.histogram(law.cdf(sample(draw, 10**6)), edges)
    assert stats.chisquare(counts, 10**6 * np.diff(edges)).pvalue > 0.001


def test_levy_steps_have_the_tail_of_the_stable_law():
    assert np.mean(np.abs(sample(levy, 40_000)) > 10) == pytest.approx(2 * stats.levy_stable.sf(10, 1.5, 0), rel=0.2)
    sigma = (math.gamma(2.5) * math.sin(0.75 * math.pi) / (math.gamma(1.25) * 1.5 * 2**0.25)) ** (1 / 1.5)
    assert pytest.approx(sigma, rel=1e-14) == randomness._LEVY_SIGMA
