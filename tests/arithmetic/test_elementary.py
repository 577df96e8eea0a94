import math

import mpmath
import numpy as np
import pytest

from pvbench.arithmetic.elementary import cos, exp, exp2, expm1, log, log1p, power, sin

RNG = np.random.default_rng(0)
TINY = RNG.choice([-1, 1], 1000) * 10 ** RNG.uniform(-300, 0, 1000)
EXPONENTS = np.r_[RNG.uniform(-700, 700, 5000), RNG.uniform(-2, 2, 5000), TINY]
POSITIVE = np.r_[10 ** RNG.uniform(-323, 308, 2000), RNG.uniform(0, 3, 4000), 1 + TINY, 5e-324, 0.5**0.5, 2**0.5]
ANGLES = np.r_[RNG.uniform(-10, 10, 4000), RNG.uniform(-1e12, 1e12, 500), TINY, np.arange(-20, 20) * math.pi / 4]


def error_in_ulp(value, exact):
    return float(abs(value - exact) / math.ulp(float(exact)))


@pytest.mark.parametrize(
    ("function", "oracle", "arguments", "ulp"),
    [
        (expm1, mpmath.expm1, EXPONENTS, 2),
        (exp, mpmath.exp, EXPONENTS, 1),
        (exp2, lambda x: 2**x, EXPONENTS, 6),
        (log, mpmath.log, POSITIVE, 2),
        (log1p, mpmath.log1p, np.r_[POSITIVE, POSITIVE[2000:6000] - 1, TINY], 2),
        (sin, mpmath.sin, ANGLES, 2),
        (cos, mpmath.cos, ANGLES, 2),
    ],
    ids=["expm1", "exp", "exp2", "log", "log1p", "sin", "cos"],
)
def test_agrees_with_mpmath(function, oracle, arguments, ulp):
    with mpmath.workdps(40):
        assert max(error_in_ulp(function(x), oracle(mpmath.mpf(x))) for x in arguments) <= ulp
    assert math.isnan(function(math.nan))


def test_a_power_loses_no_more_than_its_logarithm_does():
    with mpmath.workdps(40):
        for base, exponent in zip(10 ** RNG.uniform(-16, 3, 2000), RNG.uniform(-8, 8, 2000), strict=True):
            exact = mpmath.mpf(base) ** exponent
            assert error_in_ulp(power(base, exponent), exact) <= 1 + 3 * abs(mpmath.log(exact))
    assert [power(0.0, 2.5), power(0.0, 0.0), power(1.0, 7.0), power(math.inf, 0.0)] == [0, 1, 1, 1]


def test_exponentials_saturate_instead_of_overflowing():
    assert expm1(math.inf) == expm1(700.0) < math.inf
    assert 0 < exp2(-math.inf) < 1e-300 < 1e300 < exp2(math.inf) < math.inf
    assert expm1(-math.inf) == -1
    assert (expm1(0.0), exp(0.0), exp2(0.0), exp2(-3.0)) == (0, 1, 1, 0.125)


def test_the_ends_of_the_logarithm_and_the_sine():
    assert (log(0.0), log(1.0), log(math.inf)) == (log1p(-1.0), log1p(0.0), log1p(math.inf)) == (-math.inf, 0, math.inf)
    assert math.isnan(log(-1e-300)) and math.isnan(log1p(-2.0))
    assert all(abs(wave(angle)) <= 1 for wave in (sin, cos) for angle in 10 ** np.linspace(12, 308, 300))
