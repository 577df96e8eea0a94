from fractions import Fraction

import numpy as np
import pytest

from pvbench.arithmetic.regression import least_squares
from pvbench.arithmetic.vectors import LANES, all_below, at_least, at_most, fma, load, magnitude, store, total
from pvbench.jit import kernel

RNG = np.random.default_rng(0)


@kernel
def apply_each(a, b, results):
    x, y = load(a, 1), load(b, 0)
    for row, vector in enumerate((x + y, x - 2, 3.0 * y, x / y, -x, magnitude(x), at_most(x, y), at_least(x, 0.0))):
        store(vector, results[row], 0)


@kernel
def fused_and_plain(a, b, c, results):
    store(fma(load(a, 0), load(b, 0), load(c, 0)), results[0], 0)
    store(load(a, 0) * load(b, 0) + load(c, 0), results[1], 0)


@kernel
def reduced(a, limit):
    return total(load(a, 0)), all_below(load(a, 0), limit)


def test_each_lane_has_the_arithmetic_of_a_float():
    a, y, results = np.r_[RNG.normal(size=LANES), np.nan], RNG.normal(size=LANES), np.empty((8, LANES))
    apply_each(a, y, results)
    x = a[1:]
    np.testing.assert_array_equal(results, [x + y, x - 2, 3 * y, x / y, -x, abs(x), np.minimum(x, y), np.maximum(x, 0)])


def test_only_fma_is_fused():
    (a, b), results = RNG.normal(size=(2, LANES)), np.empty((2, LANES))
    fused_and_plain(a, b, -a * b, results)
    rounding_errors = [float(Fraction(x) * Fraction(y) - Fraction(x * y)) for x, y in zip(a, b, strict=True)]
    assert results.tolist() == [rounding_errors, [0] * LANES] and all(rounding_errors)


def test_lanes_are_added_in_one_order():
    for x in RNG.normal(size=(50, LANES)):
        assert reduced(x, 0.0)[0] == ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))


@pytest.mark.parametrize("value", [1.0, np.nan])
def test_any_one_lane_can_fail_to_be_below(value):
    assert reduced(np.zeros(LANES), 1.0)[1]
    assert not any(reduced(np.where(lane, value, 0.0), 1.0)[1] for lane in np.eye(LANES))


def test_least_squares_agrees_with_lapack_on_nearly_dependent_terms():
    terms, values = np.vander(np.linspace(20, 21, 12), 4), RNG.normal(size=12)
    assert least_squares(terms, values) == pytest.approx(np.linalg.lstsq(terms, values)[0], rel=1e-7)
