"""CPU time an evaluation on RTC France, for each compiled optimiser and for its counterpart in mealpy."""

import argparse
import time

import numpy as np
from peers import PAIRS, Mealpy, ask_mealpy

from pvbench import Problem, algorithms
from pvbench.algorithms.base import name_of
from pvbench.physics.constants import thermal_voltage
from pvbench.problems.problem import start_search

RUNS, BUDGET = 30, 50_000
# mealpy's time an evaluation does not fall with the budget, so a shorter run spares minutes.
MEALPY_RUNS, MEALPY_BUDGET = 3, 5_000
PARAMETERS = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "ideality")
# This one is another kind of annealing, so only its speed is comparable. It evaluates one point an epoch.
COUNTERPARTS = {"sa": Mealpy("OriginalSA", 0.5)} | {
    name_of(optimiser): peers[0] for optimiser, peers in PAIRS if isinstance(peers[0], Mealpy)
}
# mealpy's chaos PSO is this version, so the default one has no counterpart.
SHRINKING_CPSO = algorithms.CPSO(version="shrinking_box")


def seconds_an_evaluation(optimiser, problem, runs, budget):
    optimiser.minimize(start_search(problem, 1), np.random.default_rng(0))  # Compiles.
    began = time.process_time()
    for seed in range(runs):
        optimiser.minimize(start_search(problem, budget), np.random.default_rng(seed))
    return (time.process_time() - began) / (runs * budget)


def time_mealpy(python, peer, population, problem):
    curve = problem.dataset
    lower, upper = zip(*(problem.limits[name] for name in PARAMETERS), strict=True)
    job = peer.job(population, MEALPY_BUDGET, MEALPY_RUNS) | {
        "voltage": curve.voltage.tolist(),
        "current": curve.current.tolist(),
        "thermal_voltage": thermal_voltage(curve.temperature, curve.cells),
        "lower": lower,
        "upper": upper,
    }
    return ask_mealpy(python, "speed", [job])[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mealpy_python", help="the Python of an environment with mealpy")
    python, problem, total = parser.parse_args().mealpy_python, Problem("rtc_france"), 0.0

    print("| Optimiser | ns | mealpy, ns | Ratio | Ratio if mealpy's objective were free |\n|---|--:|--:|--:|--:|")
    optimisers = [getattr(algorithms, name)() for name in algorithms.__all__] + [SHRINKING_CPSO]
    for optimiser in sorted((each for each in optimisers if each.compiled), key=name_of):
        ours = seconds_an_evaluation(optimiser, problem, RUNS, BUDGET)
        total += ours * RUNS * BUDGET
        beside = "| |"
        label = f"`{name_of(optimiser)}`" + (", `version=shrinking_box`" if optimiser == SHRINKING_CPSO else "")
        if optimiser != algorithms.CPSO() and (peer := COUNTERPARTS.get(name_of(optimiser))):
            population = 2 if name_of(optimiser) == "sa" else optimiser.population or 90
            theirs = time_mealpy(python, peer, population, problem)
            whole, own = theirs["total"], theirs["own"]
            beside = f"{round(whole * 1e9, -2):,.0f} | {whole / ours:.0f} | {own / ours:.0f}"
        print(f"| {label} | {ours * 1e9:.0f} | {beside} |", flush=True)
    print(f"\nAll of them × {RUNS} seeds × {BUDGET:,} evaluations: {total:.1f} s")

    two_diodes = Problem("rtc_france", model="double_diode")
    for optimiser in (algorithms.IGWO(population=400), algorithms.AHA(population=400)):
        ours = seconds_an_evaluation(optimiser, two_diodes, 3, 320_000)
        print(f"{name_of(optimiser)} with 400 members and two diodes: {ours * 1e9:.0f} ns")


if __name__ == "__main__":
    main()
