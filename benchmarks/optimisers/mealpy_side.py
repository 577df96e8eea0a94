"""Runs mealpy in its own environment: jobs as JSON on standard input, results on standard output.

A class here undoes the departures of mealpy's from the published algorithm, to test whether they explain
a disagreement.
"""

import contextlib
import json
import math
import sys
import time
from types import SimpleNamespace

import mealpy
import numpy as np
from functions import DIMENSION, FUNCTIONS, LIMIT, Counted, Spent

SHIPPED = mealpy.get_all_optimizers(verbose=False)


class AlwaysMoves:
    """Without the greedy selection that mealpy adds, and with clipping at the limits."""

    def amend_solution(self, solution):
        return np.clip(solution, self.problem.lb, self.problem.ub)

    def evolve(self, epoch):
        self.get_better_agent = lambda a, b, _: b if any(a is member for member in self.pop) else a
        super().evolve(epoch)
        del self.get_better_agent


class AlignedSCA(AlwaysMoves, SHIPPED["OriginalSCA"]):
    pass


class AlignedSalp(AlwaysMoves, SHIPPED["OriginalSSO"]):
    """Also leaves the chain in its order."""

    def before_main_loop(self):
        self.sort_flag = False


class AlignedMVO(AlwaysMoves, SHIPPED["OriginalMVO"]):
    """Also normalises the costs, for which mealpy substitutes random numbers."""

    def normalize__(self, costs):
        return costs / np.linalg.norm(costs)


class AlignedMFO(AlwaysMoves, SHIPPED["OriginalMFO"]):
    """Also keeps its flames across iterations, and draws the spiral's t for each coordinate."""

    flames = ()

    def evolve(self, epoch):
        self.flames = self.get_sorted_and_trimmed_population([*self.flames, *self.pop], self.pop_size)
        self.get_sorted_population = lambda *_: self.flames
        rng = self.generator
        self.generator = SimpleNamespace(uniform=lambda: rng.random(self.problem.n_dims))
        super().evolve(epoch)
        self.generator = rng
        del self.get_sorted_population


class AlignedLSHADE(SHIPPED["L_SHADE"]):
    """With a population that shrinks."""

    def __init__(self, budget, **settings):
        super().__init__(**settings)
        self.budget, self.first_size = budget, self.pop_size

    def evolve(self, epoch):
        super().evolve(epoch)
        size = round(self.first_size + (4 - self.first_size) * self.nfe_counter / self.budget)
        self.pop_size = self.dyn_pop_size = size
        self.pop = self.get_sorted_and_trimmed_population(self.pop, size)


def solve(job, function, lower, upper, seed):
    """The best value within the budget. The epochs follow from it, so that schedules end with it."""
    epochs = math.ceil((job["budget"] - job["population"]) / job["evaluations_an_epoch"])
    kind = SHIPPED.get(job["peer"]) or globals()[job["peer"]]
    optimiser = kind(epoch=epochs, pop_size=job["population"], **job["settings"])
    counted = Counted(function, job["budget"])
    problem = {"obj_func": counted, "bounds": mealpy.FloatVar(lower, upper), "minmax": "min", "log_to": None}
    np.random.seed(seed)  # noqa: NPY002 (L_SHADE draws from the global generator)
    with contextlib.suppress(Spent), np.errstate(all="ignore"):
        optimiser.solve(problem, seed=seed)
    return counted.best, job["budget"] - counted.left


def spread(job):
    lower, upper = [-LIMIT] * DIMENSION, [LIMIT] * DIMENSION
    return {
        name: [solve(job, function, lower, upper, seed)[0] for seed in range(job["runs"])]
        for name, function in FUNCTIONS.items()
    }


def speed(job):
    """CPU seconds an evaluation on a curve: in all, and outside the objective."""
    voltage, current = np.array(job["voltage"]), np.array(job["current"])

    def residual_rmse(x):
        photocurrent, saturation, series, shunt, ideality = x
        junction = voltage + current * series
        diode = saturation * np.expm1(junction / (ideality * job["thermal_voltage"]))
        value = math.sqrt(np.mean((photocurrent - diode - junction / shunt - current) ** 2))
        return value if value < 1e100 else 1e100

    began = time.process_time()
    for x in np.random.default_rng(0).uniform(job["lower"], job["upper"], (2000, 5)):
        residual_rmse(x)
    inside = (time.process_time() - began) / 2000

    times = []
    for seed in range(job["runs"]):
        began = time.process_time()
        evaluations = solve(job, residual_rmse, job["lower"], job["upper"], seed)[1]
        times.append((time.process_time() - began) / evaluations)
    return {"total": min(times), "own": min(times) - inside}


if __name__ == "__main__":
    task = {"spread": spread, "speed": speed}[sys.argv[1]]
    json.dump([task(job) for job in json.load(sys.stdin)], sys.stdout)
