"""Independent implementations, each with the settings that make it the same algorithm as ours."""

import contextlib
import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from functions import DIMENSION, FUNCTIONS, LIMIT, Counted, Spent

from pvbench import Optimiser
from pvbench import algorithms as ours

POPULATION = 30
BUDGET = 3030


@dataclass(frozen=True)
class Mealpy:
    name: str
    passes: float = 1  # evaluations of each member in an epoch
    settings: dict = field(default_factory=dict)

    @property
    def label(self):
        return "mealpy, aligned" if self.name.startswith("Aligned") else f"mealpy {self.name}"

    def job(self, population, budget, runs):
        sizes = {"population": population, "evaluations_an_epoch": self.passes * population}
        return {"peer": self.name, "settings": self.settings, "budget": budget, "runs": runs} | sizes


def ask_mealpy(python, task, jobs):
    command = [python, Path(__file__).with_name("mealpy_side.py"), task]
    answer = subprocess.run(command, input=json.dumps(jobs), stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(answer.stdout)


@dataclass(frozen=True)
class Local:
    """A peer in this environment. It starts again, with a new seed, if it stops with budget left."""

    label: str
    solve: Callable

    def spread(self, runs):
        return {name: [self._best(f, seed) for seed in range(runs)] for name, f in FUNCTIONS.items()}

    def _best(self, function, seed):
        counted, rng = Counted(function, BUDGET), np.random.default_rng(seed)
        with contextlib.suppress(Spent):
            while True:
                self.solve(counted, int(rng.integers(2**31)))
        return counted.best


class _PygmoProblem:
    def __init__(self, counted):
        self.fitness = lambda x: [counted(x)]  # pygmo copies a problem, but not what a function refers to.

    def get_bounds(self):
        return [-LIMIT] * DIMENSION, [LIMIT] * DIMENSION


def pygmo(name, population=POPULATION, seeded=True, **settings):
    def solve(counted, seed):
        import pygmo

        algorithm = getattr(pygmo, name)(**settings, **({"seed": seed} if seeded else {}))
        pygmo.algorithm(algorithm).evolve(pygmo.population(_PygmoProblem(counted), population, seed=seed))

    return Local(f"pygmo {name}", solve)


def _scipy_de(counted, seed):
    from scipy.optimize import differential_evolution

    settings = {"strategy": "rand1bin", "mutation": 0.7, "recombination": 0.9, "updating": "deferred"}
    start = {"popsize": POPULATION // DIMENSION, "init": "random", "rng": seed}
    differential_evolution(counted, [(-LIMIT, LIMIT)] * DIMENSION, tol=0, polish=False, **settings, **start)


N, GENERATIONS = POPULATION, BUDGET // POPULATION - 1
PAIRS: list[tuple[Optimiser, list[Mealpy | Local]]] = [
    (ours.AVOA(population=N), [Mealpy("OriginalAVOA")]),
    (
        ours.CMAES(population=N, growth=1),
        [pygmo("cmaes", gen=GENERATIONS, sigma0=0.3, ftol=1e-11, xtol=1e-11, force_bounds=True)],
    ),
    (ours.CPSO(population=N, version="shrinking_box"), [Mealpy("C_PSO", 1.8)]),
    (ours.CS(population=N), [Mealpy("OriginalCSA", 1.25, {"p_a": 0.25})]),
    (
        ours.DE(population=N),
        [
            Mealpy("OriginalDE", 1, {"wf": 0.7}),
            pygmo("de", gen=GENERATIONS, F=0.7, CR=0.9, variant=7, ftol=0, xtol=0),
            Local("SciPy", _scipy_de),
        ],
    ),
    (
        # mealpy mutates every child, and we a fifth of them.
        ours.GA(population=N, selection="tournament", mutation_rate=0.25),
        [Mealpy("BaseGA", 1, {"pc": 0.8, "pm": 0.05, "k_way": 0.14})],
    ),
    (ours.GTO(population=N), [Mealpy("OriginalAGTO", 2)]),
    (
        ours.GWO(population=N),
        [
            Mealpy("OriginalGWO"),
            pygmo("gwo", gen=GENERATIONS),
            # One generation longer, so that the budget ends before a = 0.
            replace(pygmo("gwo", gen=GENERATIONS + 1), label="pygmo, aligned"),
        ],
    ),
    (
        ours.HS(population=N),
        [
            Mealpy("OriginalHS", 1, {"c_r": 0.9, "pa_r": 0.3}),
            pygmo("ihs", gen=BUDGET, phmcr=0.9, ppar_min=0.3, ppar_max=0.3, bw_min=0.01, bw_max=0.01),
        ],
    ),
    (ours.LSHADE(population=N), [Mealpy("L_SHADE"), Mealpy("AlignedLSHADE", 4 / N, {"budget": BUDGET})]),
    (ours.MFO(population=N), [Mealpy("OriginalMFO"), Mealpy("AlignedMFO")]),
    (ours.MVO(population=N), [Mealpy("OriginalMVO"), Mealpy("AlignedMVO")]),
    (ours.NGO(population=N), [Mealpy("OriginalNGO", 2)]),
    (
        ours.PatternSearch(expansion=1),
        [pygmo("compass_search", 1, seeded=False, max_fevals=BUDGET, start_range=0.25, stop_range=1e-9)],
    ),
    (ours.POA(population=N), [Mealpy("OriginalPOA", 2)]),
    (
        ours.PSO(population=N, boundary="clip"),
        [
            Mealpy("OriginalPSO", 1, {"w": 0.7298, "c1": 1.49618, "c2": 1.49618}),
            pygmo("pso_gen", gen=GENERATIONS, eta1=1.49618, eta2=1.49618, max_vel=1, variant=1, neighb_type=1),
        ],
    ),
    (ours.SA(), [pygmo("simulated_annealing", 1, Ts=1.0, Tf=1e-8, n_T_adj=30, n_range_adj=1, bin_size=20)]),
    (ours.Salp(population=N), [Mealpy("OriginalSSO"), Mealpy("AlignedSalp")]),
    (ours.SCA(population=N), [Mealpy("OriginalSCA"), Mealpy("AlignedSCA")]),
    (ours.Sparrow(population=N), [Mealpy("OriginalSSA", 1.9)]),
]
