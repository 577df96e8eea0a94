"""Elementary functions for compiled code, in place of the C library's, whose last digit depends on the machine.

They make no calls, so they are also quicker. The exponentials take vectors as well as floats.
"""

import math

import numpy as np

from pvbench.arithmetic.vectors import Vector, at_least, at_most, exponent_from_low_bits, fma
from pvbench.jit import leaf

LARGEST_EXPONENT = 700.0
LN_2, LOG2_E = 0.6931471805599453, 1.4426950408889634

# ln 2 and π/2 in two parts, whose sums have twice the digits of a double (Cody and Waite).
_LN_2_REST, _HALF_PI, _HALF_PI_REST = 2.3190468138462996e-17, math.pi / 2, 6.123233995736766e-17
# Adding this rounds to a whole number k and leaves k + 1023, the exponent field of 2^k, in the low bits.
_ROUNDER = 1.5 * 2**52 + 1023
_BITS_OF_SQRT_HALF = 0x3FE6A09E667F3BCD
_LEAST_NORMAL = 2.2250738585072014e-308

# Chebyshev fits of (e^r − 1 − r)/r² for |r| ≤ ln(2)/2, and of (2^f − 1)/f for |f| ≤ 1/2, from mpmath's `chebyfit`.
_EXP_SERIES = (
    *(0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062, 0.0013888888917213717),
    *(0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06, 2.7620088445409746e-07),
    2.510038549551032e-08,
)
_EXP2_SERIES = (
    *(0.6931471805599462, 0.24022650695910075, 0.05550410866465167, 0.009618129107618665, 0.0013333558200794592),
    *(0.00015403530424776529, 1.5252672924850737e-05, 1.3215451633221434e-06, 1.0205905413765595e-07),
    7.070977866508138e-09,
)
# Taylor's series in x², of (atanh x − x)/x³, (sin x − x)/x³ and (cos x − 1)/x².
_ATANH_SERIES = tuple(1 / (2 * n + 3) for n in range(10))
_SIN_SERIES = tuple(-((-1) ** n) / math.factorial(2 * n + 3) for n in range(8))
_COS_SERIES = tuple(-((-1) ** n) / math.factorial(2 * n + 2) for n in range(8))


@leaf
def expm1(x: Vector) -> Vector:
    """e^x − 1 to 2 ulp. It saturates at ``LARGEST_EXPONENT``, so that zero times it is never NaN."""
    two_to_k, series = _split(x)
    return fma(two_to_k, series, two_to_k - 1.0)


@leaf
def exp(x: Vector) -> Vector:
    """e^x, likewise."""
    two_to_k, series = _split(x)
    return fma(two_to_k, series, two_to_k)


@leaf
def exp2(x: Vector) -> Vector:
    """2^x to 6 ulp, for the objectives' loops. The rounding of a diode's exponent costs more than that."""
    x = _within(x, LARGEST_EXPONENT * LOG2_E)
    rounded = x + _ROUNDER
    fraction = x - (rounded - _ROUNDER)
    return exponent_from_low_bits(rounded) * fma(fraction, _polynomial(fraction, _EXP2_SERIES), 1.0)


@leaf
def log(x: float) -> float:
    """ln x to 2 ulp."""
    if not 0.0 < x < math.inf:
        return -math.inf if x == 0.0 else x if x > 0.0 else math.nan
    lift = 54 if x < _LEAST_NORMAL else 0
    bits = np.float64(x * (1 << lift)).view(np.int64)
    # x = 2^k·(1 + f), with 1 + f between √½ and √2. Then ln(1 + f) = 2·atanh s, and 2s = f − s·f.
    exponent = (bits - _BITS_OF_SQRT_HALF) >> 52
    k, f = exponent - lift, np.int64(bits - (exponent << 52)).view(np.float64) - 1.0
    s = f / (2.0 + f)
    return fma(k, LN_2, f + fma(s, 2 * s * s * _polynomial(s * s, _ATANH_SERIES) - f, k * _LN_2_REST))


@leaf
def log1p(x: float) -> float:
    """ln(1 + x) to 2 ulp. The second term makes up for the rounding of the sum."""
    rounded = 1.0 + x
    return log(rounded) + ((x - (rounded - 1.0)) / rounded if 0.0 < rounded < math.inf else 0.0)


@leaf
def power(base: float, exponent: float) -> float:
    """For a base that is not negative. The error in ulp is about the size of the result's logarithm."""
    if exponent == 0.0 or (base == 0.0 and exponent > 0.0):
        return 1.0 if exponent == 0.0 else 0.0
    return exp(exponent * log(base))


@leaf
def sin(angle: float) -> float:
    """To 2 ulp, for an angle in radians of up to 10^12. Beyond that it is only some value from −1 to 1."""
    return _turned_sine(angle, 0)


@leaf
def cos(angle: float) -> float:
    """Likewise."""
    return _turned_sine(angle, 1)


@leaf
def _turned_sine(angle: float, quarter_turns: int) -> float:
    """sin(angle + quarter_turns·π/2)."""
    rounded = fma(angle, 1 / _HALF_PI, _ROUNDER + 1)
    k = rounded - (_ROUNDER + 1)
    r = _within(fma(-k, _HALF_PI_REST, fma(-k, _HALF_PI, angle)), 1.0)
    quadrant = np.float64(rounded).view(np.int64) + quarter_turns
    sine, cosine = fma(r * r * r, _polynomial(r * r, _SIN_SERIES), r), fma(r * r, _polynomial(r * r, _COS_SERIES), 1.0)
    value = cosine if quadrant & 1 else sine
    return -value if quadrant & 2 else value


@leaf
def _split(x: Vector) -> tuple[Vector, Vector]:
    """2^k and e^r − 1, such that e^x = 2^k·e^r."""
    x = _within(x, LARGEST_EXPONENT)
    rounded = fma(x, LOG2_E, _ROUNDER)
    k = rounded - _ROUNDER
    r = fma(k, -_LN_2_REST, fma(k, -LN_2, x))
    return exponent_from_low_bits(rounded), fma(r * r, _polynomial(r, _EXP_SERIES), r)


@leaf
def _within(x: Vector, limit: float) -> Vector:
    return at_least(at_most(x, limit), -limit)


@leaf
def _polynomial(x: Vector, coefficients: tuple[float, ...]) -> Vector:
    """Of an even number of coefficients, the constant first. Its even and odd terms do not wait for one another."""
    square = x * x
    even, odd = fma(square, coefficients[-2], coefficients[-4]), fma(square, coefficients[-1], coefficients[-3])
    for n in range(len(coefficients) - 6, -1, -2):
        even, odd = fma(square, even, coefficients[n]), fma(square, odd, coefficients[n + 1])
    return fma(x, odd, even)
