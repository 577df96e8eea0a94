"""``exp`` and ``expm1`` without calls or branches, which LLVM can vectorise. libm's are up to six times slower."""

import math

import numpy as np

from pvbench.jit import leaf

LARGEST_EXPONENT = 700.0

_LOG2_E = 1 / math.log(2)
# ln 2 in two parts, the first short enough that k times it is exact (Cody and Waite).
_LN2_HIGH = 0.693147180369123816490
_LN2_LOW = 1.90821492927058770002e-10
# Adding this rounds to a whole number k and leaves k + 1023, the exponent field of 2^k, in the low bits.
_ROUNDER = 1.5 * 2**52 + 1023
_C2, _C3, _C4, _C5, _C6, _C7, _C8, _C9, _C10, _C11, _C12, _C13 = (1 / math.factorial(n) for n in range(2, 14))


@leaf
def expm1(x: float) -> float:
    """e^x − 1 to 2 ulp. It saturates at ``LARGEST_EXPONENT``, so that zero times it is never NaN."""
    two_to_k, series = _split(x)
    return two_to_k * series + (two_to_k - 1.0)


@leaf
def exp(x: float) -> float:
    """e^x, likewise."""
    two_to_k, series = _split(x)
    return two_to_k * series + two_to_k


@leaf
def _split(x: float) -> tuple[float, float]:
    """2^k and e^r − 1, such that e^x = 2^k·e^r."""
    x = LARGEST_EXPONENT if x > LARGEST_EXPONENT else x
    x = -LARGEST_EXPONENT if x < -LARGEST_EXPONENT else x

    # x = k·ln 2 + r, with |r| ≤ ln(2)/2.
    rounded = x * _LOG2_E + _ROUNDER
    k = rounded - _ROUNDER
    r = (x - k * _LN2_HIGH) - k * _LN2_LOW
    two_to_k = np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)

    # Taylor's series of e^r − 1 in Estrin's order, whose terms do not wait for one another.
    r2 = r * r
    r4 = r2 * r2
    low = (_C2 + _C3 * r) + r2 * (_C4 + _C5 * r)
    middle = (_C6 + _C7 * r) + r2 * (_C8 + _C9 * r)
    high = (_C10 + _C11 * r) + r2 * (_C12 + _C13 * r)
    return two_to_k, r + r2 * (low + r4 * (middle + r4 * high))
