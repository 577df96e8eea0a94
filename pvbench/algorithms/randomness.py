"""Random numbers for the compiled optimisers.

They come from SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). Compiled code can inline it, whereas a NumPy
``Generator`` costs a call for each number, and may give other numbers in another version of NumPy.
"""

from typing import Any

import numpy as np
from numpy.random import Generator

from pvbench.arithmetic.elementary import log, power
from pvbench.arrays import Ints
from pvbench.jit import leaf

Stream = Any  # a record of the generator's state
_STATE = np.dtype([("counter", np.uint64)])
_INCREMENT, _FIRST_MIXER, _SECOND_MIXER = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))

_LEVY_EXPONENT = 1.5
_LEVY_SIGMA = 0.6965745025576968  # Mantegna's eq. 12 for that exponent


def stream_of(rng: Generator) -> Stream:
    """A stream that NumPy's generator seeds."""
    return np.array([(rng.bit_generator.random_raw(),)], _STATE)[0]


@leaf
def random(rng: Stream) -> float:
    """Uniform in [0, 1)."""
    rng.counter += _INCREMENT
    bits = (rng.counter ^ (rng.counter >> 30)) * _FIRST_MIXER
    bits = (bits ^ (bits >> 27)) * _SECOND_MIXER
    return np.int64((bits ^ (bits >> 31)) >> 11) * 2.0**-53


@leaf
def uniform(rng: Stream, least: float, most: float) -> float:
    return min(least + random(rng) * (most - least), most)


@leaf
def signed(rng: Stream) -> float:
    """2u − 1: uniform between −1 and 1."""
    return 2 * random(rng) - 1


@leaf
def sign(rng: Stream) -> float:
    """−1 or 1, evenly."""
    return 1.0 if random(rng) < 0.5 else -1.0


@leaf
def normal(rng: Stream) -> float:
    """A standard normal number, as a ratio of uniform ones (Leva, ACM Trans. Math. Softw. 18, 1992)."""
    while True:
        u, v = 1 - random(rng), 0.8578 * signed(rng)
        # Two ellipses enclose the border of the accepted region, so that few draws need the logarithm.
        x, y = u - 0.449871, abs(v) + 0.386595
        ellipse = x * x + y * (0.196 * y - 0.25472 * x)
        if ellipse < 0.27597 or (ellipse <= 0.27846 and v * v <= -4 * u * u * log(u)):
            return v / u


@leaf
def cauchy(rng: Stream) -> float:
    """A standard Cauchy number: the tangent of the angle of a uniform point in a half disc."""
    while True:
        u, v = 1 - random(rng), signed(rng)
        if u * u + v * v <= 1:
            return v / u


@leaf
def levy(rng: Stream) -> float:
    """A Lévy step of exponent 1.5, by Mantegna's method (Phys. Rev. E 49, 1994)."""
    return _LEVY_SIGMA * normal(rng) / power(abs(normal(rng)), 1 / _LEVY_EXPONENT)


@leaf
def pick(rng: Stream, count: int) -> int:
    """A uniform index below ``count``."""
    return int(random(rng) * count)


@leaf
def pick_other(rng: Stream, count: int, first: int, second: int = -1, third: int = -1) -> int:
    """A uniform index below ``count`` that is none of those given."""
    while True:
        index = pick(rng, count)
        if index != first and index != second and index != third:
            return index


@leaf
def shuffle(rng: Stream, order: Ints) -> None:
    for i in range(order.size - 1, 0, -1):
        j = pick(rng, i + 1)
        order[i], order[j] = order[j], order[i]
