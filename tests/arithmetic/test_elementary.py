import math

import mpmath
import numpy as np

from pvbench.arithmetic.elementary import expm1


def test_is_within_two_ulp_of_mpmath():
    rng = np.random.default_rng(0)
    tiny = rng.choice([-1, 1], 2000) * 10 ** rng.uniform(-300, 0, 2000)
    with mpmath.workdps(40):
        for x in [*rng.uniform(-700, 700, 5000), *rng.uniform(-2, 2, 5000), *tiny]:
            exact = mpmath.expm1(mpmath.mpf(x))
            assert abs(expm1(x) - exact) <= 2 * math.ulp(float(exact))


def test_saturates_instead_of_overflowing():
    assert expm1(math.inf) == expm1(700.0) < math.inf
    assert expm1(-math.inf) == -1
    assert expm1(0.0) == 0
