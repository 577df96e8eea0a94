"""Linear least squares for a few terms, without BLAS, whose kernels round differently on each processor."""

import math

import numpy as np

from pvbench.arrays import Floats


def least_squares(terms: Floats, values: Floats) -> Floats:
    """The coefficients of independent terms, one in each column, by modified Gram–Schmidt (Björck, BIT 7, 1967)."""
    columns, count = np.vstack([terms.T, values]), terms.shape[1]
    shares = np.zeros((count, count + 1))  # of column k in each later one
    for k in range(count):
        for later in range(k + 1, count + 1):
            shares[k, later] = math.fsum(columns[k] * columns[later]) / math.fsum(columns[k] * columns[k])
            columns[later] -= shares[k, later] * columns[k]
    coefficients = np.zeros(count)
    for k in reversed(range(count)):
        coefficients[k] = shares[k, -1] - math.fsum(shares[k, :-1] * coefficients)
    return coefficients
