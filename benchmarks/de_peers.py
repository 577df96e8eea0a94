"""One run of DE/rand/1/bin on RTC France in each library: its CPU seconds, evaluations and final RMSE."""

import time

import numpy as np
import pygmo
from scipy.optimize import differential_evolution

from pvbench import Problem, run_trial
from pvbench.algorithms import DE
from pvbench.jit import reduction
from pvbench.physics.constants import thermal_voltage

PROBLEM = Problem("rtc_france")
VOLTAGE, CURRENT = PROBLEM.dataset.voltage, PROBLEM.dataset.current
THERMAL_VOLTAGE = thermal_voltage(PROBLEM.dataset.temperature, 1)
PARAMETERS = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "ideality")
LOWER, UPPER = np.array([PROBLEM.limits[name] for name in PARAMETERS]).T


def pvbench_de(population, budget, mutation, crossover, seed):
    optimiser = DE(population=population, mutation=mutation, crossover=crossover)
    run = run_trial(PROBLEM, optimiser, runs=1, budget=budget, seed=seed, workers=1).best
    return run["seconds"], int(run["evaluations"]), run["value"]


@reduction
def compiled_rmse(x):
    total = 0.0
    for k in range(VOLTAGE.size):
        junction = VOLTAGE[k] + CURRENT[k] * x[2]
        diode = x[1] * (np.exp(junction / (x[4] * THERMAL_VOLTAGE)) - 1)
        total += (x[0] - diode - junction / x[3] - CURRENT[k]) ** 2
    return np.sqrt(total / VOLTAGE.size)


class PygmoProblem:
    def fitness(self, x):
        return (compiled_rmse(x),)

    def get_bounds(self):
        return LOWER, UPPER


def pygmo_de(population, budget, mutation, crossover, seed):
    generations = budget // population - 1
    method = pygmo.de(generations, F=mutation, CR=crossover, variant=7, ftol=0, xtol=0, seed=seed)
    began = time.thread_time()
    last = pygmo.algorithm(method).evolve(pygmo.population(PygmoProblem(), population, seed=seed))
    return time.thread_time() - began, last.problem.get_fevals(), last.champion_f[0]


def scipy_de(population, budget, mutation, crossover, seed):
    voltage, current, evaluations = VOLTAGE[:, None], CURRENT[:, None], 0

    def rmse(x):  # a member in each column
        nonlocal evaluations
        evaluations += x.shape[1]
        junction = voltage + current * x[2]
        diode = x[1] * (np.exp(junction / (x[4] * THERMAL_VOLTAGE)) - 1)
        return np.sqrt(np.mean((x[0] - diode - junction / x[3] - current) ** 2, axis=0))

    began = time.thread_time()
    result = differential_evolution(
        rmse,
        list(zip(LOWER, UPPER, strict=True)),
        strategy="rand1bin",
        maxiter=budget // population - 1,
        popsize=population // len(PARAMETERS),
        mutation=mutation,
        recombination=crossover,
        init="random",
        tol=0,
        polish=False,
        updating="deferred",
        vectorized=True,
        rng=seed,
    )
    return time.thread_time() - began, evaluations, result.fun
