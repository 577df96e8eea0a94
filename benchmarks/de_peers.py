"""One run of DE/rand/1/bin for one diode in each library: its CPU seconds, evaluations and final RMSE."""

import time
from functools import cache

import numba
import numpy as np
import pvlib
import pygmo
from scipy.optimize import differential_evolution

from pvbench import run_trial
from pvbench.algorithms import DE
from pvbench.arithmetic.elementary import exp2
from pvbench.arithmetic.vectors import LANES, load, spread, total
from pvbench.physics.constants import thermal_voltage

POPULATION, MUTATION, CROSSOVER = 150, 0.7, 0.9
PARAMETERS = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "ideality")


def pvbench_de(problem, budget, seed):
    optimiser = DE(population=POPULATION, mutation=MUTATION, crossover=CROSSOVER)
    run = run_trial(problem, optimiser, runs=1, budget=budget, seed=seed, workers=1).best
    return run["seconds"], int(run["evaluations"]), run["value"]


def exponentials_alone(problem, budget, seed):
    """The floor: one of pvbench's exponentials for each measured point, and nothing else."""
    exponents = np.linspace(0, 20, 1024)
    began = time.thread_time()
    value = add_exponentials(exponents, budget * problem.dataset.voltage.size)
    return time.thread_time() - began, budget, value


@numba.njit
def add_exponentials(exponents, count):
    sums = spread(0.0)
    for j in range(0, count, LANES):
        sums += exp2(load(exponents, j & (exponents.size - 1)))
    return total(sums)


def data_of(problem):
    curve = problem.dataset
    return curve.voltage, curve.current, thermal_voltage(curve.temperature, curve.cells)


@cache
def compiled_rmse(problem):
    """A lean objective: it takes one argument, with the data compiled in."""
    (voltage, current, volts), solved = data_of(problem), problem.objective == "current_rmse"

    @numba.njit(error_model="numpy", fastmath={"contract", "reassoc", "nsz"})
    def rmse(x):
        squares = 0.0
        for k in range(voltage.size):
            guess = current[k]
            for _ in range(1000 if solved else 1):  # Newton's method, from the measured current
                junction = voltage[k] + guess * x[2]
                growth = x[1] * np.exp(junction / (x[4] * volts))
                step = x[0] - growth + x[1] - junction / x[3] - guess
                if solved:
                    step /= 1 + x[2] * (growth / (x[4] * volts) + 1 / x[3])
                guess += step
                if not abs(step) > 1e-7:  # The next step would be about its square.
                    break
            squares += (guess - current[k]) ** 2
        return np.sqrt(squares / voltage.size) if squares < np.inf else np.inf

    return rmse


def pygmo_de(problem, budget, seed):
    rmse = compiled_rmse(problem)

    class Wrapped:
        def fitness(self, x):
            return (rmse(x),)

        def get_bounds(self):
            return tuple(np.array([problem.limits[name] for name in PARAMETERS]).T)

    method = pygmo.de(budget // POPULATION - 1, F=MUTATION, CR=CROSSOVER, variant=7, ftol=0, xtol=0, seed=seed)
    began = time.thread_time()
    last = pygmo.algorithm(method).evolve(pygmo.population(Wrapped(), POPULATION, seed=seed))
    return time.thread_time() - began, last.problem.get_fevals(), last.champion_f[0]


def scipy_de(problem, budget, seed):
    voltage, current, volts = data_of(problem)
    voltage, current, evaluations = voltage[:, None], current[:, None], 0

    def rmse(x):  # a member in each column
        nonlocal evaluations
        evaluations += x.shape[1]
        if problem.objective == "current_rmse":
            errors = pvlib.pvsystem.i_from_v(voltage, *x[:4], x[4] * volts) - current
            return np.nan_to_num(np.sqrt(np.mean(errors**2, axis=0)), nan=np.inf)
        junction = voltage + current * x[2]
        diode = x[1] * (np.exp(junction / (x[4] * volts)) - 1)
        return np.sqrt(np.mean((x[0] - diode - junction / x[3] - current) ** 2, axis=0))

    began = time.thread_time()
    with np.errstate(all="ignore"):
        result = differential_evolution(
            rmse,
            [problem.limits[name] for name in PARAMETERS],
            strategy="rand1bin",
            maxiter=budget // POPULATION - 1,
            popsize=POPULATION // len(PARAMETERS),
            mutation=MUTATION,
            recombination=CROSSOVER,
            init="random",
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
            rng=seed,
        )
    return time.thread_time() - began, evaluations, result.fun
