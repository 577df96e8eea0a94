"""Test functions, in plain Python that Numba also compiles, so that both sides minimise the same code.

Their optima are off the origin and off the box's diagonal, which several metaheuristics favour.
"""

import math

DIMENSION = 5
LIMIT = 5.0


def sphere(x, data=None):
    total = 0.0
    for d in range(len(x)):
        total += (x[d] - 2.5 * math.cos(d + 1.0)) ** 2
    return total


def rosenbrock(x, data=None):
    total = 0.0
    for d in range(len(x) - 1):
        here, after = x[d] - math.cos(d + 1.0), x[d + 1] - math.cos(d + 2.0)
        total += 100 * (after - here**2) ** 2 + (1 - here) ** 2
    return total


def rastrigin(x, data=None):
    total = 0.0
    for d in range(len(x)):
        y = x[d] - 2.5 * math.cos(d + 1.0)
        total += y**2 + 10 * (1 - math.cos(2 * math.pi * y))
    return total


FUNCTIONS = {function.__name__: function for function in (sphere, rosenbrock, rastrigin)}


class Spent(Exception):
    """Stops a peer at its budget."""


class Counted:
    """A function that keeps its best value, and raises ``Spent`` once the budget is used."""

    def __init__(self, function, budget):
        self.function, self.left, self.best = function, budget, math.inf

    def __call__(self, x):
        if not self.left:
            raise Spent
        self.left -= 1
        value = self.function(x)
        self.best = min(self.best, value)
        return value
